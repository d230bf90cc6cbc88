// The `ferrite disk` subcommands that change a volume's tree, names and properties, and not the content of its files.
import fs from 'node:fs';
import { Options } from '@core/common/options';
import { UsageError } from '@core/common/usage';
import { currentDates, type FileProperties } from '@core/disks/rbf/volume/entries';
import { setVolumeName } from '@core/disks/rbf/volume/label';
import {
  descriptorOf,
  find,
  locate,
  makeDirectory,
  move as moveNode,
  naming,
  remove,
  setProperties,
  type TreeNode,
} from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { changeAttributes, formatAttributes, isDirectory } from '@core/formats/os9/attributes';
import { parseDate } from '@core/formats/os9/dates';
import { Os9Error } from '@core/formats/os9/errors';
import { FD } from '@core/formats/rbf/file-descriptor';
import { requireGoodName } from '@core/formats/rbf/names';
import { joinPath, parentPath } from '@core/formats/rbf/paths';
import { splitImagePath } from '../../platform/files';
import { onHost } from '../../platform/host-errors';
import { confirm } from '../prompt';
import { changeEach, nodeOf, ownerOption, placeInside, placeOf, show, type Subcommand } from './subcommand';

export const attr: Subcommand = {
  summary: 'Show or change attributes and owner',
  help: `[options] IMAGE,PATH...

  -r -w -e     let the owner read, write or execute; -pr -pw -pe let everyone
  -s           let only one path be open at a time
  -nr -npw ... with n, take that away
  -o=OWNER     set the owner
  -q           print nothing

Example: ferrite disk attr -e -pe work.dsk,CMDS/hello`,

  run(args, context) {
    // The words that change attributes look like options, but have a syntax of their own.
    const isAttributeWord = (arg: string): boolean => arg.startsWith('-') && arg !== '-q' && !arg.startsWith('-o');
    const words = args.filter(isAttributeWord);
    const otherArgs = args.filter((arg) => !isAttributeWord(arg));
    const options = new Options(otherArgs, { '-q': 'flag', '-o': 'value' });
    const operands = options.require('a file, as IMAGE,PATH', 1);
    if (words.length > 0 || options.has('-o')) {
      changeEach(operands, context, (volume, path) => {
        const node = locate(volume, path);
        const attributes = changeAttributes(descriptorOf(volume, node).attributes, words);
        setProperties(volume, node, { attributes, ...ownerOption(options.text('-o')) });
      });
    }
    const results = operands.map((operand) => {
      const { volume, node } = nodeOf(operand, context);
      return { path: node.path, attributes: descriptorOf(volume, node).attributes };
    });
    if (!options.has('-q')) show(context, results, ({ attributes }) => [formatAttributes(attributes)]);
  },
};

export const touch: Subcommand = {
  summary: "Set a file's dates",
  help: `[-m=DATE] [-c=DATE] IMAGE,PATH...

  -m=DATE  when it was last changed, as 1986-05-01 or "1986-05-01 13:45"; by default now
  -c=DATE  when it was made

Example: ferrite disk touch -m=1986-05-01 work.dsk,startup`,

  run(args, context) {
    const options = new Options(args, { '-m': 'value', '-c': 'value' });
    const modified = dateOption(options.text('-m'));
    const created = dateOption(options.text('-c'));
    changeEach(options.require('a file, as IMAGE,PATH', 1), context, (volume, path) => {
      const dates: Partial<FileProperties> = {};
      // A date of creation has no time of day.
      if (created) dates.created = created.slice(0, FD.FD_Creat[1]);
      if (modified || !created) dates.modified = modified ?? currentDates(volume).modified;
      setProperties(volume, locate(volume, path), dates);
    });
  },
};

function dateOption(text: string | undefined): number[] | undefined {
  if (text === undefined) return undefined;
  const date = parseDate(text);
  if (date) return date;
  throw new UsageError(`"${text}" is no date from 1970 to 2155, written as 1986-05-01 or "1986-05-01 13:45"`);
}

export const makdir: Subcommand = {
  summary: 'Make directories, with their parents',
  help: 'IMAGE,PATH...\n\nExample: ferrite disk makdir work.dsk,CMDS work.dsk,SYS',

  run(args, context) {
    const operands = new Options(args, {}).require('a directory, as IMAGE,PATH', 1);
    changeEach(operands.filter(splitImagePath), context, makeDirectory);
    // The commands that dsave prints make host folders this way.
    for (const folder of operands.filter((operand) => !splitImagePath(operand)))
      onHost(folder, () => fs.mkdirSync(folder, { recursive: true }));
  },
};

export const del: Subcommand = {
  summary: 'Delete files',
  help: 'IMAGE,PATH...\n\nExample: ferrite disk del work.dsk,old.txt',

  run(args, context) {
    const operands = new Options(args, {}).require('a file, as IMAGE,PATH', 1);
    changeEach(operands, context, (volume, path) => {
      naming(volume, path, () => deleteFile(volume, locate(volume, path)));
    });
  },
};

function deleteFile(volume: Volume, node: TreeNode): void {
  if (isDirectory(descriptorOf(volume, node))) throw new Os9Error('FNA', 'it is a directory; deldir deletes those');
  remove(volume, node);
}

export const deldir: Subcommand = {
  summary: 'Delete directories and all that is in them',
  help: `[-q] IMAGE,PATH...

  -q  do not ask first

Example: ferrite disk deldir -q work.dsk,OLD`,

  run(args, context) {
    const options = new Options(args, { '-q': 'flag' });
    const operands = options.require('a directory, as IMAGE,PATH', 1);
    for (const operand of operands) {
      const { volume, node } = nodeOf(operand, context);
      if (!isDirectory(descriptorOf(volume, node)))
        throw new Os9Error('FNA', `${node.path} is not a directory; del deletes files`);
    }
    if (!options.has('-q') && !confirm(`Delete ${operands.join(' ')} and all that is in it?`, '-q')) return 1;
    changeEach(operands, context, (volume, path) => remove(volume, locate(volume, path)));
  },
};

export const rename: Subcommand = {
  summary: 'Give a file another name',
  help: 'IMAGE,PATH NAME\n\nExample: ferrite disk rename work.dsk,CMDS/old new',

  run(args, context) {
    const [operand, name] = new Options(args, {}).require('a file, as IMAGE,PATH, and its new name', 2, 2);
    changeEach([operand], context, (volume, path) => {
      requireGoodName(name, volume.nameLimit);
      moveNode(volume, locate(volume, path), joinPath(parentPath(path), name));
    });
  },
};

export const move: Subcommand = {
  summary: 'Move files and directories within an image',
  help: 'IMAGE,PATH... IMAGE,TARGET\n\nExample: ferrite disk move work.dsk,hello work.dsk,CMDS',

  run(args, context) {
    const operands = new Options(args, {}).require('what to move, and where to', 2);
    const sources = operands.slice(0, -1);
    const target = placeInside(operands[sources.length], context);
    if (sources.some((source) => placeInside(source, context).disk !== target.disk))
      throw new UsageError('move works within one image; between two, use copy');
    changeEach(sources, context, (volume, path) => {
      const node = locate(volume, path);
      const existing = find(volume, target.path);
      // A directory that is its own target is only getting another letter case.
      const goesInside = existing && existing.path !== node.path && isDirectory(descriptorOf(volume, existing));
      moveNode(volume, node, goesInside ? joinPath(existing.path, node.entry.name) : target.path);
    });
  },
};

export const label: Subcommand = {
  summary: "Show or change the volume's name",
  help: 'IMAGE [NAME]\n\nExample: ferrite disk label work.dsk "My work"',

  run(args, context) {
    const operands = new Options(args, {}).require('a disk image', 1, 2);
    const { disk } = placeOf(operands[0], context);
    const newName = operands.at(1);
    if (newName === undefined) show(context, [{ name: disk.volume.id.name }], ({ name }) => [name]);
    else disk.change('Rename the volume', (volume) => setVolumeName(volume, newName));
  },
};
