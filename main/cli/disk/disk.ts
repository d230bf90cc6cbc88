// `ferrite disk`, the command for OS-9 disk images. It takes the subcommands and options of `os9` from ToolShed, the
// usual tool for the job, so that a makefile can use it in that place; much of its output keeps that tool's form too.
// This file picks the subcommand, and handles the two options that all of them share.
import { parseNumber } from '@core/common/options';
import { unknownName, UsageError } from '@core/common/usage';
import { Os9Error } from '@core/formats/os9/errors';
import { Files } from '../../platform/files';
import type { Command } from '../command';
import { complain, print } from '../output';
import { dcheck, repair, undelete } from './checking';
import { copy, dsave } from './copying';
import { descriptor } from './descriptor';
import { attr, del, deldir, label, makdir, move, rename, touch } from './editing';
import { cmp, dump, ident, list, modbust, padrom } from './file-tools';
import { dir, free, fstat, id, reveal } from './listing';
import { convert, format, gen } from './making';
import type { Subcommand } from './subcommand';

const SUBCOMMANDS: Record<string, Subcommand> = {
  attr,
  cmp,
  convert,
  copy,
  dcheck,
  del,
  deldir,
  descriptor,
  dir,
  dsave,
  dump,
  format,
  free,
  fstat,
  gen,
  id,
  ident,
  label,
  list,
  makdir,
  modbust,
  move,
  padrom,
  rename,
  repair,
  reveal,
  touch,
  undelete,
};

const SUMMARIES = Object.entries(SUBCOMMANDS).map(([name, { summary }]) => `  ${name.padEnd(12)}${summary}`);

const HELP = `Usage: ferrite disk SUBCOMMAND [options] operands

Works on OS-9 disk images. It takes the subcommands and options of ToolShed's "os9".
IMAGE,PATH names a file in an image, IMAGE, its root and IMAGE,@ the whole volume.

${SUMMARIES.join('\n')}

  --json      print results as JSON
  --offset=N  the volume starts N bytes into the image

"ferrite disk SUBCOMMAND --help" says more. A failure's status is its OS-9 error number, if it has one.

Example: ferrite disk dir -e work.dsk,CMDS`;

const JSON_OPTION = '--json';
const OFFSET_OPTION = '--offset=';

const isSharedOption = (arg: string): boolean => arg === JSON_OPTION || arg.startsWith(OFFSET_OPTION);

function offsetAmong(args: readonly string[]): number | undefined {
  const option = args.findLast((arg) => arg.startsWith(OFFSET_OPTION));
  if (option === undefined) return undefined;
  const offset = parseNumber(option.slice(OFFSET_OPTION.length), '--offset');
  if (offset < 0) throw new UsageError('--offset counts from the start, so it cannot be negative');
  return offset;
}

export const command: Command = {
  help: HELP,
  passesArgumentsOn: true,

  run(allArgs) {
    if (allArgs.every(isSharedOption)) {
      print(HELP);
      return 0;
    }
    const [name, ...args] = allArgs.filter((arg) => !isSharedOption(arg));
    if (!Object.hasOwn(SUBCOMMANDS, name)) throw unknownName('subcommand', name, Object.keys(SUBCOMMANDS));
    const subcommand = SUBCOMMANDS[name];
    if (args.includes('--help') || args.includes('-?')) {
      print(`${subcommand.summary}.\n\nUsage: ferrite disk ${name} ${subcommand.help}`);
      return 0;
    }

    const opening = { offset: offsetAmong(allArgs), onWarning: complain };
    const context = { files: new Files(opening), json: allArgs.includes(JSON_OPTION), opening };
    try {
      return subcommand.run(args, context) ?? 0;
    } catch (error) {
      // Like ToolShed, the command exits with OS-9's number for the error.
      if (!(error instanceof Os9Error)) throw error;
      complain(`${error.message} (error ${error.code})`);
      return error.code;
    }
  },
};
