import path from 'node:path';
import type { UserError } from '@core/common/user-error';
import { changeAttributes, isDirectory, TEXT_ATTRIBUTES } from '@core/formats/os9/attributes';
import { Os9Error } from '@core/formats/os9/errors';
import { hostName } from '@core/formats/rbf/names';
import { descriptorOf, find, locate } from '@core/disks/rbf/volume/tree';
import { joinImagePath, RAW_PATH, splitImagePath } from '../../platform/files';
import { statOf } from '../../platform/host-files';
import { copyIntoVolume, copyToHost, diskItems, hostItems, type CopyOptions, type Item } from '../../platform/transfer';
import { UsageError } from '@core/common/usage';
import { Options } from '@core/common/options';
import { complain, print } from '../output';
import { ownerOption, type Context, type Subcommand } from './subcommand';

/** Counts what had to be left out, so that the rest of a damaged disk is still saved and the status says so. */
class Problems {
  status = 0;

  readonly note = (problem: string | UserError): void => {
    complain(typeof problem === 'string' ? problem : problem.message);
    this.status ||= problem instanceof Os9Error ? problem.code : 1;
  };
}

/** The first item is the operand itself, with `name` its own name. */
function itemsOf(operand: string, { files }: Context, problems: Problems): { name: string; items: Item[] } {
  const inside = splitImagePath(operand);
  if (!inside) return { name: path.basename(path.resolve(operand)), items: hostItems(operand) };
  if (inside.inner === RAW_PATH) {
    return {
      name: path.basename(inside.image),
      items: [
        { names: [], source: operand, directory: false, size: 0, properties: {}, read: () => files.read(operand) },
      ],
    };
  }
  const { volume } = files.disk(inside.image);
  const node = locate(volume, inside.inner);
  return { name: node.entry.name, items: diskItems(volume, node, problems.note) };
}

function copyItems(
  items: readonly Item[],
  target: string,
  options: CopyOptions,
  { files }: Context,
  problems: Problems,
): void {
  const inside = splitImagePath(target);
  if (!inside) return copyToHost(items, target, options, problems.note);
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
    // ToolShed's -b sets the size of its buffer, which changes nothing here.
    const options = new Options(args, { '-r': 'flag', '-l': 'flag', '-o': 'value', '-a': 'value', '-b': 'value' });
    const sources = options.require('what to copy, and where to', 2);
    const target = sources.pop() ?? '';
    const intoDirectory = isDirectoryTarget(target, context);
    if (!intoDirectory && (sources.length > 1 || target.endsWith('/')))
      throw new Os9Error('PNNF', `${target}: no such directory`);

    const problems = new Problems();
    const items = sources.flatMap((source) => {
      const { name, items } = itemsOf(source, context, problems);
      if (items.at(0)?.directory) throw new Os9Error('FNA', `${source} is a directory; dsave copies those`);
      return items.map((item) => {
        const attributes = options.has('-a') && {
          attributes: changeAttributes(item.properties.attributes ?? TEXT_ATTRIBUTES, options.all('-a')),
        };
        return {
          ...item,
          names: intoDirectory ? [name] : [],
          properties: { ...item.properties, ...ownerOption(options.text('-o')), ...attributes },
        };
      });
    });
    copyItems(
      items,
      target,
      { replace: options.has('-r'), convertLineEnds: () => options.has('-l') },
      context,
      problems,
    );
    return problems.status;
  },
};

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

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
    const [source, target] = operands.length === 1 ? ['.', operands[0]] : operands;
    const problems = new Problems();
    const { items } = itemsOf(source, context, problems);
    if (!items.at(0)?.directory)
      throw new Os9Error(
        'FNA',
        `${source} is not a directory${splitImagePath(source) ? '' : `; the root of an image is "${source},"`}`,
      );
    if (options.has('-e')) {
      copyItems(
        items,
        target,
        { replace: options.has('-r'), convertLineEnds: () => options.has('-l') },
        context,
        problems,
      );
      return problems.status;
    }
    const inside = splitImagePath(target);
    const flags = (['-r', '-l'] as const).filter((flag) => options.has(flag));
    print(
      items.map(({ names, source, directory }) => {
        const safe = names.map((name) => hostName(name, process.platform === 'win32'));
        const destination = quoted(
          inside ? joinImagePath(inside.image, path.posix.join(inside.inner, ...safe)) : path.join(target, ...safe),
        );
        return ['ferrite disk', ...(directory ? ['makdir'] : ['copy', ...flags, quoted(source)]), destination].join(
          ' ',
        );
      }),
    );
    return problems.status;
  },
};
