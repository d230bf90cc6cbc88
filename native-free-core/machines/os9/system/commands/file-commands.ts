import { count, inColumns } from '../../../../common/format';
import { LONG_HEADING, longRow } from '../../../../disks/rbf/describe/files';
import { Bitmap } from '../../../../disks/rbf/volume/bitmap';
import { encodeEntry, ENTRY_SIZE, PARENT } from '../../../../formats/rbf/directory';
import { BASIC_SECTOR_SIZE, readIdentification } from '../../../../formats/rbf/identification';
import { NAME_LIMIT, requireGoodName } from '../../../../formats/rbf/names';
import { MAX_DEPTH } from '../../../../disks/rbf/volume/tree';
import {
  Attribute,
  changeAttributes,
  DIRECTORY_ATTRIBUTES,
  formatAttributes,
  isDirectory,
} from '../../../../formats/os9/attributes';
import { formatDate } from '../../../../formats/os9/dates';
import { Os9Error } from '../../../../formats/os9/errors';
import { about } from '../../kernel/io/devices';
import { addPath, StandardPath } from '../../kernel/io/path-table';
import { parsePathlist } from '../../kernel/io/pathlist';
import type { DirectoryRef } from '../../kernel/process';
import type { GuestFiles } from '../guest-files';
import { sayLines, type Form, type Step } from '../steps';
import { parseWords, type BuiltInCommand, type Commands } from './command';

/** With no file, it takes standard input. */
const sender = (usage: string, form: Form): BuiltInCommand => ({
  usage,
  run({ words }) {
    const { operands } = parseWords(words, '');
    if (operands.length === 0)
      return [{ kind: 'pump', from: StandardPath.input, to: StandardPath.output, form, offset: 0 }];
    return operands.map((file): Step => ({ kind: 'send', file, form }));
  },
});

function remove({ kernel, process }: GuestFiles, path: string, base = 0): void {
  const pathlist = parsePathlist(path);
  about(pathlist, () => kernel.devices.files.delete(process, pathlist, base));
}

function removeTree(files: GuestFiles, path: string, depth: number): void {
  const location = files.locate(path);
  if (isDirectory(files.describe(location))) {
    if (/^\.+$/.test(location.entry.name)) throw new Os9Error('FNA', `${path}: name the directory itself`);
    if (depth > MAX_DEPTH) throw new Os9Error('BPNam', `${path}: directories nest too deep`);
    location.mount.medium.requireWritable();
    for (const { name } of files.directory(path).children) removeTree(files, `${path}/${name}`, depth + 1);
    files.withOpen(path, Attribute.directory | Attribute.write, (directory) =>
      directory.setAttributes(files.process, Attribute.write),
    );
  }
  remove(files, path);
}

/** Climbs by `..`, and finds each directory's name in the one above. */
function pathOfDirectory(directory: DirectoryRef | undefined, files: GuestFiles, base: number): Step[] {
  if (!directory) throw new Os9Error('PNNF', 'there is no such directory');
  const { medium, name: device } = directory.mount;
  const names: string[] = [];
  for (let { id } = directory, above = PARENT; id !== medium.root && names.length <= MAX_DEPTH; above += `/${PARENT}`) {
    const entry = files.directory(above, base).children.find((child) => child.id === id);
    if (!entry) throw new Os9Error('PNNF', 'the directory has been deleted');
    names.unshift(entry.name);
    id = files.locate(above, base).entry.id;
  }
  return [sayLines([['', device, ...names].join('/')])];
}

export const FILE_COMMANDS: Commands = {
  list: sender('list FILE...: print text files', 'lines'),
  merge: sender('merge FILE...: write files, one after another, to standard output', 'bytes'),
  dump: sender('dump [FILE...]: print files in hexadecimal', 'hex'),

  dir: {
    usage: 'dir [e] [x] [DIRECTORY]: list a directory; e in full, x the execution directory',
    run({ words, files }) {
      const { flags, operands, base } = parseWords(words, 'ex', 0, true);
      return (operands.length > 0 ? operands : ['.']).map((path) => {
        const { mount } = files.locate(path, base);
        const { children } = files.directory(path, base);
        const long = (): string[] =>
          children.map((entry) => {
            const file = files.describe({ mount, entry });
            return longRow({ ...file, name: entry.name, sector: entry.id, modified: formatDate(file.modified) });
          });
        const rows = flags.has('e')
          ? [...LONG_HEADING, ...long()]
          : inColumns(
              children.map(({ name }) => name),
              files.kernel.setup.port.screenSize().columns,
            );
        return sayLines(['', ` Directory of ${path}`, ...rows]);
      });
    },
  },

  copy: {
    usage: 'copy [-r] FROM TO: copy a file, with its attributes and dates; -r replaces',
    run({ words, files }) {
      const { flags, operands } = parseWords(words, 'r', 2);
      const { process, kernel } = files;
      const [from, named] = operands;
      const [source, existing] = [files.tryLocate(from), files.tryLocate(named)];
      const to =
        source && existing && isDirectory(files.describe(existing))
          ? `${named.replace(/\/$/, '')}/${source.entry.name}`
          : named;
      const device = parsePathlist(to).device;
      if (!source || (device !== undefined && !kernel.devices.mount(device))) {
        // A terminal, pipe or printer is copied as a stream.
        const input = addPath(process, () => kernel.devices.open(process, parsePathlist(from), Attribute.read));
        const output = addPath(process, () =>
          kernel.devices.create(process, parsePathlist(to), Attribute.write, Attribute.read | Attribute.write),
        );
        return [{ kind: 'pump', from: input, to: output, form: 'lines', offset: 0 }];
      }
      if (files.tryLocate(to) && (!flags.has('r') || files.isSameFile(from, to)))
        throw new Os9Error('CEF', `${to}: it already exists`);
      const descriptor = source.mount.medium.descriptorBytes(source.entry.id);
      const { attributes } = files.describe(source);
      files.write(to, files.read(from), attributes | Attribute.write);
      files.withOpen(to, Attribute.write, (file) => {
        file.setDescriptor(process, descriptor);
        file.setAttributes(process, attributes);
      });
    },
  },

  del: {
    usage: 'del [-x] FILE...: delete files; -x in the execution directory',
    run({ words, files }) {
      const { operands, base } = parseWords(words, 'x', 1);
      for (const path of operands) remove(files, path, base);
    },
  },

  makdir: {
    usage: 'makdir DIRECTORY...: make directories',
    run({ words, files: { kernel, process } }) {
      for (const pathlist of parseWords(words, '', 1).operands.map(parsePathlist)) {
        about(pathlist, () => kernel.devices.files.makeDirectory(process, pathlist, DIRECTORY_ATTRIBUTES));
      }
    },
  },

  deldir: {
    usage: 'deldir DIRECTORY...: delete directories and all that is in them',
    run({ words, files }) {
      for (const path of parseWords(words, 'q', 1).operands) {
        files.directory(path);
        removeTree(files, path, 0);
      }
    },
  },

  rename: {
    usage: 'rename FILE NAME: give a file another name',
    run({ words, files }) {
      const [path, name] = parseWords(words, '', 2).operands;
      const { mount, parent, entry } = files.locate(path);
      requireGoodName(name, NAME_LIMIT['6809']);
      if (/^(\.+|@)$/.test(entry.name)) throw new Os9Error('FNA', `${path}: that cannot be renamed`);
      if ((mount.medium.lookUp(parent, name) ?? entry).slot !== entry.slot)
        throw new Os9Error('CEF', `${name}: it already exists`);
      files.withOpen(
        path,
        Attribute.write | (files.describe({ mount, entry }).attributes & Attribute.directory),
        () => undefined,
      );
      mount.medium.write(parent, entry.slot * ENTRY_SIZE, encodeEntry(name, entry.id));
    },
  },

  attr: {
    usage:
      'attr FILE [r w e pr pw pe s]: show attributes, or set them; a minus before one takes it away, and -a prints nothing',
    run({ words, files }) {
      const [path] = parseWords(words.slice(0, 1), '', 1).operands;
      const changes = words
        .slice(1)
        .filter((word) => word !== '-a')
        .map((word) => word.replace('-', 'n'));
      const { attributes } = files.describe(files.locate(path));
      const changed = changeAttributes(attributes, changes);
      if (changed !== attributes)
        files.withOpen(path, attributes & Attribute.directory, (file) => file.setAttributes(files.process, changed));
      return words.includes('-a') ? [] : [sayLines([formatAttributes(changed)])];
    },
  },

  pwd: {
    usage: 'pwd: print the data directory',
    run: ({ files }) => pathOfDirectory(files.process.dataDirectory, files, 0),
  },
  pxd: {
    usage: 'pxd: print the execution directory',
    run: ({ files }) => pathOfDirectory(files.process.executionDirectory, files, Attribute.execute),
  },

  free: {
    usage: 'free [DEVICE]: show the free space on a disk',
    run({ words, files }) {
      const { name } = files.locate(parseWords(words, '').operands.at(0) ?? '.').mount;
      if (!files.tryLocate(`/${name}@`))
        return [sayLines([`/${name} is a folder of the host, and has whatever room the host's disk has.`])];
      return files.withOpen(`/${name}@`, Attribute.read, ({ medium, id: raw }) => {
        const first = readIdentification(medium.read(raw, 0, BASIC_SECTOR_SIZE), BASIC_SECTOR_SIZE);
        const sectorSize = medium.status(raw).size / first.DD_TOT;
        const id = readIdentification(medium.read(raw, 0, BASIC_SECTOR_SIZE), sectorSize);
        const runs = new Bitmap({ sector: (lsn) => medium.read(raw, lsn * sectorSize, sectorSize), write() {} }, id)
          .freeRuns()
          .map((run) => run.count * id.DD_BIT);
        return [
          sayLines([
            `"${id.name}" created on: ${formatDate(id.formatted.subarray(0, 3))}`,
            `Capacity: ${count(id.DD_TOT, 'sector')} (${id.DD_BIT}-sector clusters)`,
            `${count(
              runs.reduce((sum, run) => sum + run, 0),
              'free sector',
            )}, largest block ${count(
              runs.reduce((most, run) => Math.max(most, run), 0),
              'sector',
            )}`,
          ]),
        ];
      });
    },
  },
};
