import { Options } from '@core/common/options';
import { os9 } from '@core/targets/os9';
import { statOf } from '../platform/host-files';
import { commandsDirectory } from '../session/mounts';
import type { Command } from './command';
import { runGuest } from './guest';
import { COMMON_HELP, GUEST_OPTIONS, InputFiles, OS9_HELP, requireOwnOptions } from './guest-options';

export const command: Command = {
  help: `Usage: ferrite shell [options] [IMAGE...]

An OS-9 prompt in this terminal, with the images on /d0, /d1, ... and the current folder on /host.
It starts in /d0. If that has a CMDS directory, its programs and its shell come before Ferrite's.
Escape on an empty line leaves the shell; Ctrl-] stops everything.

  -c LINE             run one command line, and end
  --built-in          use Ferrite's shell even if the disk has one
${OS9_HELP}
${COMMON_HELP}

Example: ferrite shell work.dsk`,

  run(args) {
    const options = new Options(args, { ...GUEST_OPTIONS, '-c': 'separate', '--built-in': 'flag' });
    requireOwnOptions(os9, options);
    const images = options.operands.map((operand) => operand.replace(/,$/, ''));
    const files = new InputFiles();
    const first = images.length > 0 && !statOf(images[0])?.isDirectory() ? files.disk(images[0]) : undefined;
    const guest = {
      target: os9,
      program: os9.shell(options.has('--built-in')),
      arguments: options.text('-c') ?? '',
      mounts: Object.fromEntries(images.map((image, index) => [`d${index}`, image])),
      dataDirectory: images.length > 0 ? '/d0' : undefined,
      executionDirectory: first && commandsDirectory('d0', first),
    };
    return runGuest(guest, options, files);
  },
};
