// The `ferrite disk` subcommands that copy: copy for files, and dsave for trees. Either side may be on the host or in
// an image. These turn operands into a list of Items and a target, and platform/transfer.ts does the copying.
import path from 'node:path';
import { Options } from '@core/common/options';
import { UsageError } from '@core/common/usage';
import type { UserError } from '@core/common/user-error';
import { descriptorOf, find, locate } from '@core/disks/rbf/volume/tree';
import { changeAttributes, isDirectory, TEXT_ATTRIBUTES } from '@core/formats/os9/attributes';
import { Os9Error } from '@core/formats/os9/errors';
import { hostName } from '@core/formats/rbf/names';
import { joinImagePath, RAW_PATH, splitImagePath } from '../../platform/files';
import { statOf } from '../../platform/host-files';
import { copyIntoVolume, copyToHost, diskItems, hostItems, type CopyOptions, type Item } from '../../platform/transfer';
import { complain, print } from '../output';
import { ownerOption, type Context, type Subcommand } from './subcommand';

/** Reports what had to be left out, so that the rest of a damaged disk is still saved and the exit status says so. */
class Problems {
  /** The status of the first problem. */
  status = 0;

  readonly note = (problem: string | UserError): void => {
    complain(typeof problem === 'string' ? problem : problem.message);
    if (this.status === 0) this.status = problem instanceof Os9Error ? problem.code : 1;
  };
}

/**
 * Lists what an operand names, and all that is under it. The first item is the operand itself, which is called `name`.
 */
function itemsOf(operand: string, { files }: Context, problems: Problems): { name: string; items: Item[] } {
  const inside = splitImagePath(operand);
  if (!inside) return { name: path.basename(path.resolve(operand)), items: hostItems(operand) };
  if (inside.inner === RAW_PATH) {
    const read = (): Uint8Array => files.read(operand);
    const wholeVolume = { names: [], source: operand, directory: false, size: 0, properties: {}, read };
    return { name: path.basename(inside.image), items: [wholeVolume] };
  }
  const { volume } = files.disk(inside.image);
  const node = locate(volume, inside.inner);
  return { name: node.entry.name, items: diskItems(volume, node, problems.note) };
}

function copyOptionsOf<Other extends string>(options: Options<'-r' | '-l' | Other>): CopyOptions {
  return { replace: options.has('-r'), convertLineEnds: () => options.has('-l') };
}

/** Into an image the items go as one change. On the host each is saved by itself, and a failure stops only that one. */
function copyItems(
  items: readonly Item[],
  target: string,
  options: CopyOptions,
  { files }: Context,
  problems: Problems,
): void {
  const inside = splitImagePath(target);
  if (!inside) {
    copyToHost(items, target, { ...options, sourceImages: [...files.inputs] }, problems.note);
    return;
  }
  if (inside.inner === RAW_PATH) throw new UsageError('a whole volume cannot be written with copy; use convert');
  files.disk(inside.image).change('Copy', (volume) => copyIntoVolume(volume, items, inside.inner, options));
}

function isDirectoryTarget(target: string, { files }: Context): boolean {
  const inside = splitImagePath(target);
  if (!inside) return statOf(target)?.isDirectory() ?? false;
  const { volume } = files.disk(inside.image);
  const node = find(volume, inside.inner);
  return node !== undefined && isDirectory(descriptorOf(volume, node));
}

/** ToolShed's -b sets the size of its buffer, which changes nothing here. */
const COPY_OPTIONS = { '-r': 'flag', '-l': 'flag', '-o': 'value', '-a': 'value', '-b': 'value' } as const;

export const copy: Subcommand = {
  summary: 'Copy files into, out of or between images',
  help: `[options] SOURCE... TARGET

Either side may be on the host. All that goes into an image arrives together, or not at all.

  -r        replace files that exist
  -l        convert line ends: to CR going in, to the host's coming out
  -o=OWNER  set the owner
  -a=WORDS  change the attributes, as attr does: -a=epe

Example: ferrite disk copy -l notes.txt work.dsk,`,

  run(args, context) {
    const options = new Options(args, COPY_OPTIONS);
    const operands = options.require('what to copy, and where to', 2);
    const sources = operands.slice(0, -1);
    const target = operands[sources.length];
    const intoDirectory = isDirectoryTarget(target, context);
    if (!intoDirectory && (sources.length > 1 || target.endsWith('/')))
      throw new Os9Error('PNNF', `${target}: no such directory`);

    const problems = new Problems();
    const copies: Item[] = [];
    for (const source of sources) {
      const { name, items } = itemsOf(source, context, problems);
      if (items.at(0)?.directory) throw new Os9Error('FNA', `${source} is a directory; dsave copies those`);
      const names = intoDirectory ? [name] : [];
      for (const item of items) copies.push({ ...item, names, properties: propertiesOfCopy(item, options) });
    }
    copyItems(copies, target, copyOptionsOf(options), context, problems);
    return problems.status;
  },
};

function propertiesOfCopy(item: Item, options: Options<keyof typeof COPY_OPTIONS>): Item['properties'] {
  const properties = { ...item.properties, ...ownerOption(options.text('-o')) };
  if (options.has('-a'))
    properties.attributes = changeAttributes(properties.attributes ?? TEXT_ATTRIBUTES, options.all('-a'));
  return properties;
}

export const dsave: Subcommand = {
  summary: 'Copy a whole tree',
  help: `[options] [SOURCE] TARGET

Copies all that is in the directory SOURCE (by default the current folder) into TARGET. Either may be on the host.

  -e  do it; without this, the commands that would are printed
  -r  replace files that exist
  -l  convert line ends, as copy does

Example: ferrite disk dsave -e work.dsk, backup`,

  run(args, context) {
    const options = new Options(args, { '-e': 'flag', '-r': 'flag', '-l': 'flag', '-b': 'value' });
    const operands = options.require('where to copy to', 1, 2);
    const source = operands.length === 2 ? operands[0] : '.';
    const target = operands[operands.length - 1];
    const problems = new Problems();
    const { items } = itemsOf(source, context, problems);
    if (!items.at(0)?.directory) {
      const hint = splitImagePath(source) ? '' : `; the root of an image is "${source},"`;
      throw new Os9Error('FNA', `${source} is not a directory${hint}`);
    }
    if (options.has('-e')) {
      copyItems(items, target, copyOptionsOf(options), context, problems);
    } else {
      const flags = (['-r', '-l'] as const).filter((flag) => options.has(flag));
      print(commandsFor(items, target, flags));
    }
    return problems.status;
  },
};

/** Returns the shell commands that would copy the items one by one, which is what OS-9's own dsave prints. */
function commandsFor(items: readonly Item[], target: string, copyFlags: readonly string[]): string[] {
  const inside = splitImagePath(target);
  function destinationOf({ names }: Item): string {
    const safeNames = names.map((name) => hostName(name, process.platform === 'win32'));
    if (!inside) return path.join(target, ...safeNames);
    return joinImagePath(inside.image, path.posix.join(inside.inner, ...safeNames));
  }
  return items.map((item) => {
    const action = item.directory ? ['makdir'] : ['copy', ...copyFlags, shellQuoted(item.source)];
    return ['ferrite disk', ...action, shellQuoted(destinationOf(item))].join(' ');
  });
}

function shellQuoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}
