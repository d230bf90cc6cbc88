// `ferrite boot`: boots a disk image on a Color Computer, and works it by a script or shows its screen in this terminal.
import { Options, type OptionKind } from '@core/common/options';
import { UserError } from '@core/common/user-error';
import { BOOT_MACHINE } from '@core/targets/targets';
import { tuneEngine } from '../platform/engine';
import { Files } from '../platform/files';
import { prepareLaunch, requireDiskImage, type LaunchRequest } from '../session/launch';
import { Session } from '../session/session';
import type { Command } from './command';
import { Console } from './console';
import { conclude, diskSourceFor } from './guest';
import { settingsFrom, settingsHelp } from './guest-options';
import { requireSafeOutputs } from './guest-outputs';
import { withScreenMirror } from './screen-mirror';
import { readScript, SCRIPT_HELP } from './scripting';

const OPTIONS: Record<string, OptionKind> = {
  '--script': 'separate',
  '--protect': 'flag',
  '--stats': 'separate',
  ...Object.fromEntries(BOOT_MACHINE.settings.map(({ key }) => [`--${key}`, 'separate' as const])),
};

export const command: Command = {
  help: `Usage: ferrite boot [options] IMAGE...

Boots the first image on a Color Computer, with the others in the next drives. The guest's writes go into the images.
With no script, the text screen is shown in this terminal and its keys go to the guest. Ctrl-] stops the machine.

  --script FILE       take the steps in this file
  --protect           write-protect every disk image
  --stats FILE        write the counts of instructions and cycles as JSON
${settingsHelp(BOOT_MACHINE)}

${SCRIPT_HELP}

Example: ferrite boot --script steps system.dsk work.dsk`,

  async run(args) {
    const options = new Options(args, OPTIONS);
    // IMAGE, with nothing after the comma is how the disk commands name a whole disk, so it is accepted here too.
    const images = options.require('the image to boot', 1).map((operand) => operand.replace(/,$/, ''));
    const files = new Files();
    const script = options.text('--script');
    const withOperator = script === undefined ? withScreenMirror : readScript(script, BOOT_MACHINE, files);
    requireDistinctDisks(images, files);
    const request: LaunchRequest = {
      machine: BOOT_MACHINE,
      subject: { shell: { preferOwn: false } },
      arguments: '',
      settings: settingsFrom(options, BOOT_MACHINE),
      mounts: images.map((image, index) => [`d${index}`, image]),
    };
    const launch = withOperator(await prepareLaunch(request, diskSourceFor(options, files)));
    requireSafeOutputs(options, [...files.inputs]);

    tuneEngine(true);
    const console = new Console({ raw: false, hasKeyboard: script === undefined, quitStatus: 0 });
    const session = new Session(launch, console.port);
    return conclude(session, await console.drive(session), console, options, files);
  },
};

function requireDistinctDisks(images: readonly string[], files: Files): void {
  images.forEach(requireDiskImage);
  const disks = images.map((image) => files.disk(image));
  const repeated = images.find((_, index) => disks.indexOf(disks[index]) < index);
  if (repeated !== undefined) throw new UserError(`${repeated} cannot be in two drives at once`);
}
