// The built-in commands that work on files and directories, after OS-9's own `dir`, `copy`, `del` and the rest. They go
// through the kernel's file manager, so they obey the same permissions as a 6809 program. command.ts has the contract.
import { count, inColumns } from '../../../../common/format';
import { parsePathlist } from '../../../../formats/os9/pathlist';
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
import type { FilePath } from '../../kernel/io/file-path';
import { addPath, StandardPath } from '../../kernel/io/path-table';
import type { DirectoryRef } from '../../kernel/process';
import type { GuestFiles } from '../guest-files';
import { sayLines, type CopyFormat, type Step } from '../steps';
import { parseWords, type Commands, type Invocation } from './command';

/** A date without its time is a year, a month and a day. */
const DATE_BYTES = 3;

export const FILE_COMMANDS: Commands = {
  list: { usage: 'list FILE...: print text files', run: ({ words }) => printFiles(words, 'lines') },
  merge: {
    usage: 'merge FILE...: write files, one after another, to standard output',
    run: ({ words }) => printFiles(words, 'bytes'),
  },
  dump: { usage: 'dump [FILE...]: print files in hexadecimal', run: ({ words }) => printFiles(words, 'hex') },
  dir: { usage: 'dir [e] [x] [DIRECTORY]: list a directory; e in full, x the execution directory', run: dir },
  copy: { usage: 'copy [-r] FROM TO: copy a file, with its attributes and dates; -r replaces', run: copy },
  del: { usage: 'del [-x] FILE...: delete files; -x in the execution directory', run: del },
  makdir: { usage: 'makdir DIRECTORY...: make directories', run: makdir },
  deldir: { usage: 'deldir DIRECTORY...: delete directories and all that is in them', run: deldir },
  rename: { usage: 'rename FILE NAME: give a file another name', run: rename },
  attr: {
    usage:
      'attr FILE [r w e pr pw pe s]: show attributes, or set them; a minus before one takes it away, and -a prints nothing',
    run: attr,
  },
  pwd: {
    usage: 'pwd: print the data directory',
    run: ({ files }) => printDirectoryPath(files.process.dataDirectory, files, 0),
  },
  pxd: {
    usage: 'pxd: print the execution directory',
    run: ({ files }) => printDirectoryPath(files.process.executionDirectory, files, Attribute.execute),
  },
  free: { usage: 'free [DEVICE]: show the free space on a disk', run: free },
};

/** Copies each named file to standard output, or standard input if none is named. */
function printFiles(words: readonly string[], format: CopyFormat): Step[] {
  const { operands } = parseWords(words);
  if (operands.length === 0)
    return [{ kind: 'copy', from: StandardPath.input, to: StandardPath.output, format, offset: 0 }];
  return operands.map((file): Step => ({ kind: 'printFile', file, format }));
}

function dir({ words, files }: Invocation): Step[] {
  const { flags, operands, base } = parseWords(words, { options: 'ex', allowsBareOptions: true });
  const paths = operands.length > 0 ? operands : ['.'];
  return paths.map((path) => {
    const rows = flags.has('e') ? longListing(files, path, base) : shortListing(files, path, base);
    return sayLines(['', ` Directory of ${path}`, ...rows]);
  });
}

function shortListing(files: GuestFiles, path: string, base: number): string[] {
  const names = files.directory(path, base).children.map(({ name }) => name);
  return inColumns(names, files.kernel.setup.port.screenSize().columns);
}

function longListing(files: GuestFiles, path: string, base: number): string[] {
  const { mount } = files.locate(path, base);
  const rows = files.directory(path, base).children.map((entry) => {
    const file = files.describe({ mount, entry });
    return longRow({ ...file, name: entry.name, sector: entry.id, modified: formatDate(file.modified) });
  });
  return [...LONG_HEADING, ...rows];
}

function copy({ words, files }: Invocation): Step[] {
  const { flags, operands } = parseWords(words, { options: 'r', minOperands: 2 });
  const [from, destination] = operands;
  const source = files.tryLocate(from);
  const existing = files.tryLocate(destination);
  const goesIntoDirectory = source && existing && isDirectory(files.describe(existing));
  const to = goesIntoDirectory ? `${destination.replace(/\/$/, '')}/${source.entry.name}` : destination;

  const { device } = parsePathlist(to);
  const goesToCharacterDevice = device !== undefined && !files.kernel.devices.mount(device);
  if (!source || goesToCharacterDevice) return [copyAsStream(files, from, to)];

  if (files.tryLocate(to) && (!flags.has('r') || files.isSameFile(from, to)))
    throw new Os9Error('CEF', `${to}: it already exists`);
  const descriptor = source.mount.medium.descriptorBytes(source.entry.id);
  const { attributes } = files.describe(source);
  // The copy has to be writable until its dates have been set.
  files.write(to, files.read(from), attributes | Attribute.write);
  files.withOpen(to, Attribute.write, (file) => {
    file.setDescriptor(files.process, descriptor);
    file.setAttributes(files.process, attributes);
  });
  return [];
}

/** A terminal, pipe or printer may block, so it is copied from or to a line at a time. */
function copyAsStream({ process, kernel: { devices } }: GuestFiles, from: string, to: string): Step {
  const attributes = Attribute.read | Attribute.write;
  const input = addPath(process, () => devices.open(process, parsePathlist(from), Attribute.read));
  const output = addPath(process, () => devices.create(process, parsePathlist(to), Attribute.write, attributes));
  return { kind: 'copy', from: input, to: output, format: 'lines', offset: 0 };
}

function del({ words, files }: Invocation): void {
  const { operands, base } = parseWords(words, { options: 'x', minOperands: 1 });
  for (const path of operands) deleteFile(files, path, base);
}

function deleteFile({ kernel, process }: GuestFiles, path: string, base = 0): void {
  const pathlist = parsePathlist(path);
  kernel.devices.delete(process, pathlist, base);
}

function makdir({ words, files: { kernel, process } }: Invocation): void {
  const pathlists = parseWords(words, { minOperands: 1 }).operands.map(parsePathlist);
  for (const pathlist of pathlists) kernel.devices.makeDirectory(process, pathlist, DIRECTORY_ATTRIBUTES);
}

function deldir({ words, files }: Invocation): void {
  // Scripts pass -q so as not to be asked for confirmation, which this command never asks for.
  const { operands } = parseWords(words, { options: 'q', minOperands: 1 });
  for (const path of operands) {
    // Reading the directory first refuses a plain file.
    files.directory(path);
    deleteTree(files, path, 0);
  }
}

function deleteTree(files: GuestFiles, path: string, depth: number): void {
  const location = files.locate(path);
  if (isDirectory(files.describe(location))) {
    if (/^\.+$/.test(location.entry.name)) throw new Os9Error('FNA', `${path}: name the directory itself`);
    if (depth > MAX_DEPTH) throw new Os9Error('BPNam', `${path}: directories nest too deep`);
    location.mount.medium.requireWritable();
    for (const { name } of files.directory(path).children) deleteTree(files, `${path}/${name}`, depth + 1);
    // OS-9 deletes only files, so the emptied directory first loses its directory attribute.
    files.withOpen(path, Attribute.directory | Attribute.write, (directory) =>
      directory.setAttributes(files.process, Attribute.write),
    );
  }
  deleteFile(files, path);
}

/** OS-9 has no request to rename a file, so the new name is written into its directory entry. */
function rename({ words, files }: Invocation): void {
  const [path, name] = parseWords(words, { minOperands: 2 }).operands;
  const { mount, parent, entry } = files.locate(path);
  requireGoodName(name, NAME_LIMIT['6809']);
  if (/^(\.+|@)$/.test(entry.name)) throw new Os9Error('FNA', `${path}: that cannot be renamed`);
  const namesake = mount.medium.lookUp(parent, name);
  if (namesake && namesake.slot !== entry.slot) throw new Os9Error('CEF', `${name}: it already exists`);

  // Opening the file for writing checks that the process may change it.
  const directoryBit = files.describe({ mount, entry }).attributes & Attribute.directory;
  files.withOpen(path, Attribute.write | directoryBit, () => undefined);
  mount.medium.write(parent, entry.slot * ENTRY_SIZE, encodeEntry(name, entry.id));
}

function attr({ words, files }: Invocation): Step[] {
  const [path] = parseWords(words.slice(0, 1), { minOperands: 1 }).operands;
  // Where OS-9 writes `-w` to take an attribute away, `changeAttributes` takes `nw`.
  const changes = words
    .slice(1)
    .filter((word) => word !== '-a')
    .map((word) => word.replace('-', 'n'));
  const { attributes } = files.describe(files.locate(path));
  const changed = changeAttributes(attributes, changes);
  if (changed !== attributes)
    files.withOpen(path, attributes & Attribute.directory, (file) => file.setAttributes(files.process, changed));
  return words.includes('-a') ? [] : [sayLines([formatAttributes(changed)])];
}

/**
 * A process does not know its directories' names, so this climbs by `..` and finds each name in the directory above.
 */
function printDirectoryPath(directory: DirectoryRef | undefined, files: GuestFiles, base: number): Step[] {
  if (!directory) throw new Os9Error('PNNF', 'there is no such directory');
  const { medium, name: device } = directory.mount;
  const names: string[] = [];
  let { id } = directory;
  let above = PARENT;
  while (id !== medium.root && names.length <= MAX_DEPTH) {
    const entry = files.directory(above, base).children.find((child) => child.id === id);
    if (!entry) throw new Os9Error('PNNF', 'the directory has been deleted');
    names.unshift(entry.name);
    id = files.locate(above, base).entry.id;
    above += `/${PARENT}`;
  }
  return [sayLines([['', device, ...names].join('/')])];
}

function free({ words, files }: Invocation): Step[] {
  const path = parseWords(words).operands.at(0) ?? '.';
  const { name } = files.locate(path).mount;
  const rawDisk = `/${name}@`;
  if (!files.tryLocate(rawDisk))
    return [sayLines([`/${name} is a folder of the host, and has whatever room the host's disk has.`])];
  return [sayLines(files.withOpen(rawDisk, Attribute.read, describeFreeSpace))];
}

/** Reads a raw disk's identification sector and its allocation bitmap, in which each bit is a cluster of sectors. */
function describeFreeSpace({ medium, id: rawDisk }: FilePath): string[] {
  const firstSector = medium.read(rawDisk, 0, BASIC_SECTOR_SIZE);
  const totalSectors = readIdentification(firstSector, BASIC_SECTOR_SIZE).DD_TOT;
  const sectorSize = medium.status(rawDisk).size / totalSectors;
  const identification = readIdentification(firstSector, sectorSize);
  const sectorsPerCluster = identification.DD_BIT;

  const sector = (lsn: number): Uint8Array => medium.read(rawDisk, lsn * sectorSize, sectorSize);
  const bitmap = new Bitmap({ sector, write() {} }, identification);
  const freeRuns = bitmap.freeRuns().map((run) => run.count * sectorsPerCluster);
  const freeSectors = freeRuns.reduce((sum, run) => sum + run, 0);
  const largestRun = freeRuns.reduce((max, run) => Math.max(max, run), 0);
  return [
    `"${identification.name}" created on: ${formatDate(identification.formatted.subarray(0, DATE_BYTES))}`,
    `Capacity: ${count(totalSectors, 'sector')} (${sectorsPerCluster}-sector clusters)`,
    `${count(freeSectors, 'free sector')}, largest block ${count(largestRun, 'sector')}`,
  ];
}
