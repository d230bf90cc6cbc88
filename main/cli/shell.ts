// `ferrite shell`: an interactive OS-9 shell with disk images mounted. guest.ts does the running.
import { SYSTEM_DEVICE } from '@core/common/machine';
import { DISK_MACHINE } from '@core/targets/targets';
import { Files } from '../platform/files';
import { statOf } from '../platform/host-files';
import type { LaunchRequest } from '../session/launch';
import { commandsDirectory } from '../session/mounts';
import type { Command } from './command';
import { runGuest } from './guest';
import { COMMON_HELP, machineHelp, parseGuestOptions, requireOwnOptions } from './guest-options';

export const command: Command = {
  help: `Usage: ferrite shell [options] [IMAGE...]

An OS-9 prompt in this terminal, with the images on /d0, /d1, ... and the current folder on /host.
It starts in /d0. If that has a CMDS directory, its programs and its shell come before Ferrite's.
Any other command is looked for on every drive. With --system and no IMAGE, the shell starts on that disk.
Escape on an empty line leaves the shell; Ctrl-] stops everything.

  -c LINE             run one command line, and end
  --built-in          use Ferrite's shell even if the disk has one
${machineHelp(DISK_MACHINE)}
${COMMON_HELP}

Example: ferrite shell work.dsk`,

  run(args) {
    const options = parseGuestOptions(args, { '-c': 'separate', '--built-in': 'flag' }, false);
    requireOwnOptions(DISK_MACHINE, options);
    // IMAGE, with nothing after the comma is how the disk commands name a whole disk, so it is accepted here too.
    const images = options.operands.map((operand) => operand.replace(/,$/, ''));
    const request: LaunchRequest = {
      machine: DISK_MACHINE,
      subject: { shell: { preferOwn: options.has('--built-in') } },
      arguments: options.text('-c') ?? '',
      settings: {},
      mounts: images.map((image, index) => [`d${index}`, image]),
    };
    const files = new Files();
    const first = images.at(0) ?? options.text('--system');
    if (first !== undefined) {
      const device = images.length > 0 ? 'd0' : SYSTEM_DEVICE;
      request.dataDirectory = { guest: `/${device}` };
      if (!statOf(first)?.isDirectory()) request.executionDirectory = commandsDirectory(device, files.disk(first));
    }
    return runGuest(request, options, files);
  },
};
