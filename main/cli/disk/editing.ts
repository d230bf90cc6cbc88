// The subcommands that change names and properties.
import fs from 'node:fs';
import { changeAttributes, formatAttributes, isDirectory } from '@core/formats/os9/attributes';
import { parseDate } from '@core/formats/os9/dates';
import { Os9Error } from '@core/formats/os9/errors';
import { currentDates } from '@core/disks/rbf/volume/entries';
import { FD } from '@core/formats/rbf/file-descriptor';
import { setVolumeName } from '@core/disks/rbf/volume/label';
import { requireGoodName } from '@core/formats/rbf/names';
import { joinPath, parentPath } from '@core/formats/rbf/paths';
import {
  descriptorOf,
  find,
  locate,
  makeDirectory,
  move as moveNode,
  naming,
  remove,
  setProperties,
} from '@core/disks/rbf/volume/tree';
import { splitImagePath } from '../../platform/files';
import { onHost } from '../../platform/host-errors';
import { UsageError } from '@core/common/usage';
import { Options } from '@core/common/options';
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
    const isWord = (arg: string): boolean => arg.startsWith('-') && !/^-(q$|o)/.test(arg);
    const words = args.filter(isWord);
    const options = new Options(
      args.filter((arg) => !isWord(arg)),
      { '-q': 'flag', '-o': 'value' },
    );
    const operands = options.require('a file, as IMAGE,PATH', 1);
    if (words.length > 0 || options.has('-o')) {
      changeEach(operands, context, (volume, path) => {
        const node = locate(volume, path);
        setProperties(volume, node, {
          attributes: changeAttributes(descriptorOf(volume, node).attributes, words),
          ...ownerOption(options.text('-o')),
        });
      });
    }
    const results = operands
      .map((operand) => nodeOf(operand, context))
      .map(({ volume, node }) => ({ path: node.path, attributes: descriptorOf(volume, node).attributes }));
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
    const [modified, created] = [options.text('-m'), options.text('-c')].map((text) => {
      const date = text === undefined ? undefined : parseDate(text);
      if (text !== undefined && !date)
        throw new UsageError(`"${text}" is no date from 1970 to 2155, written as 1986-05-01 or "1986-05-01 13:45"`);
      return date;
    });
    changeEach(options.require('a file, as IMAGE,PATH', 1), context, (volume, path) => {
      const dates = created
        ? { created: created.slice(0, FD.FD_Creat[1]), ...(modified && { modified }) }
        : { modified: modified ?? currentDates(volume).modified };
      setProperties(volume, locate(volume, path), dates);
    });
  },
};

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

  run: (args, context) =>
    changeEach(new Options(args, {}).require('a file, as IMAGE,PATH', 1), context, (volume, path) =>
      naming(volume, path, () => {
        const node = locate(volume, path);
        if (isDirectory(descriptorOf(volume, node)))
          throw new Os9Error('FNA', 'it is a directory; deldir deletes those');
        remove(volume, node);
      }),
    ),
};

export const deldir: Subcommand = {
  summary: 'Delete directories and all that is in them',
  help: `[-q] IMAGE,PATH...

  -q  do not ask first

Example: ferrite disk deldir -q work.dsk,OLD`,

  run(args, context) {
    const options = new Options(args, { '-q': 'flag' });
    const operands = options.require('a directory, as IMAGE,PATH', 1);
    for (const { volume, node } of operands.map((operand) => nodeOf(operand, context))) {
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
    const target = placeInside(operands.pop() ?? '', context);
    if (operands.some((operand) => placeInside(operand, context).disk !== target.disk))
      throw new UsageError('move works within one image; between two, use copy');
    changeEach(operands, context, (volume, path) => {
      const [node, existing] = [locate(volume, path), find(volume, target.path)];
      const into = existing && existing.path !== node.path && isDirectory(descriptorOf(volume, existing));
      moveNode(volume, node, into ? joinPath(existing.path, node.entry.name) : target.path);
    });
  },
};

export const label: Subcommand = {
  summary: "Show or change the volume's name",
  help: 'IMAGE [NAME]\n\nExample: ferrite disk label work.dsk "My work"',

  run(args, context) {
    const operands = new Options(args, {}).require('a disk image', 1, 2);
    const { disk } = placeOf(operands[0], context);
    if (operands.length > 1) disk.change('Rename the volume', (volume) => setVolumeName(volume, operands[1]));
    else show(context, [{ name: disk.volume.id.name }], ({ name }) => [name]);
  },
};
