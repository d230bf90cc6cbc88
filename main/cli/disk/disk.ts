import { Os9Error } from '@core/formats/os9/errors';
import { Files } from '../../platform/files';
import { unknownName, UsageError } from '@core/common/usage';
import type { Command } from '../command';
import { parseNumber } from '@core/common/options';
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

const HELP = `Usage: ferrite disk SUBCOMMAND [options] operands

Works on OS-9 disk images. It takes the subcommands and options of ToolShed's "os9".
IMAGE,PATH names a file in an image, IMAGE, its root and IMAGE,@ the whole volume.

${Object.entries(SUBCOMMANDS)
  .map(([name, { summary }]) => `  ${name.padEnd(12)}${summary}`)
  .join('\n')}

  --json      print results as JSON
  --offset=N  the volume starts N bytes into the image

"ferrite disk SUBCOMMAND --help" says more. A failure's status is its OS-9 error number, if it has one.

Example: ferrite disk dir -e work.dsk,CMDS`;

function offsetAmong(args: readonly string[]): number | undefined {
  const text = args.findLast((arg) => arg.startsWith('--offset='))?.slice('--offset='.length);
  const offset = text === undefined ? undefined : parseNumber(text, '--offset');
  if (offset !== undefined && offset < 0)
    throw new UsageError('--offset counts from the start, so it cannot be negative');
  return offset;
}

export const command: Command = {
  help: HELP,
  passesArgumentsOn: true,

  run(all) {
    const isOwn = (arg: string): boolean => arg === '--json' || arg.startsWith('--offset=');
    const [name, ...args] = all.filter((arg) => !isOwn(arg));
    if (all.every(isOwn)) {
      print(HELP);
      return 0;
    }
    if (!Object.hasOwn(SUBCOMMANDS, name)) throw unknownName('subcommand', name, Object.keys(SUBCOMMANDS));
    if (args.includes('--help') || args.includes('-?')) {
      print(`${SUBCOMMANDS[name].summary}.\n\nUsage: ferrite disk ${name} ${SUBCOMMANDS[name].help}`);
      return 0;
    }
    const opening = { offset: offsetAmong(all), onWarning: complain };
    try {
      return SUBCOMMANDS[name].run(args, { files: new Files(opening), json: all.includes('--json'), opening }) ?? 0;
    } catch (error) {
      if (!(error instanceof Os9Error)) throw error;
      complain(`${error.message} (error ${error.code})`);
      return error.code;
    }
  },
};
