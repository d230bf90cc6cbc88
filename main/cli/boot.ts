// `ferrite boot`: boots a disk image on a Color Computer, and works it by a script.
import { Options, type OptionKind } from '@core/common/options';
import { decodeText } from '@core/common/text';
import { UsageError } from '@core/common/usage';
import { BOOT_MACHINE } from '@core/targets/targets';
import { tuneEngine } from '../platform/engine';
import { Files } from '../platform/files';
import { prepareLaunch } from '../session/launch';
import { runScript } from '../session/script';
import { Session } from '../session/session';
import type { Command } from './command';
import { Console } from './console';
import { print } from './output';

export const command: Command = {
  help: `Usage: ferrite boot --script FILE [options] IMAGE...

Boots the first image on a Color Computer, with the others in the next drives.

Example: ferrite boot --script steps system.dsk`,

  async run(args) {
    const flags = BOOT_MACHINE.settings.map(({ key }): [string, OptionKind] => [`--${key}`, 'separate']);
    const options = new Options<string>(args, {
      '--script': 'separate',
      '--stats': 'separate',
      ...Object.fromEntries(flags),
    });
    const images = options.require('the image to boot', 1);
    const script = options.text('--script');
    if (script === undefined) throw new UsageError('name a script with --script');
    const files = new Files();
    const launch = await prepareLaunch(
      {
        machine: BOOT_MACHINE,
        subject: { shell: { preferOwn: false } },
        arguments: '',
        settings: Object.fromEntries(BOOT_MACHINE.settings.map(({ key }) => [key, options.text(`--${key}`)])),
        mounts: images.map((image, index) => [`d${index}`, image]),
      },
      { open: (image) => files.disk(image), shared: [] },
    );
    tuneEngine(true);
    const { machine } = new Session(launch, new Console({ raw: false, hasKeyboard: false }).port);
    try {
      runScript(decodeText(files.read(script), script).text, script, machine, print);
    } finally {
      machine.shutDown();
    }
    const statsFile = options.text('--stats');
    if (statsFile !== undefined) files.write(statsFile, Buffer.from(`${JSON.stringify(machine.statistics())}\n`));
    return 0;
  },
};
