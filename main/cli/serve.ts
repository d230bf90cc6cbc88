// `ferrite serve`: starts the workbench's host and a server for it on this machine, and runs until it is interrupted.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { Options } from '@core/common/options';
import { UsageError } from '@core/common/usage';
import { Host } from '../host/host';
import { dataFolder } from '../host/settings';
import { onHost } from '../platform/host-errors';
import { serve } from '../serve/server';
import type { Command } from './command';
import { print } from './output';

/** These programs open an address in the user's browser. Other systems have xdg-open. */
const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };

/** If no browser can be started, the user still has the address. */
function openInBrowser(url: string): void {
  spawn(OPENERS[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}

export const command: Command = {
  help: `Usage: ferrite serve [options] [PATH...]

Opens the workbench in a browser, with these folders, sources and disk images open. They are changed in place,
whereas a file that is dropped on the page is a copy. Only this machine can connect. Ctrl-C ends it.

  --port N   listen on this port; by default any free one
  --no-open  only print the address

Example: ferrite serve . work.dsk`,

  async run(args) {
    const options = new Options(args, { '--port': 'separate', '--no-open': 'flag' });
    const port = options.number('--port') ?? 0;
    if (port < 0 || port > 0xffff) throw new UsageError('--port needs a number up to 65535');
    for (const file of options.operands) onHost(file, () => fs.statSync(file));

    const host = new Host({ dataFolder: dataFolder(), bundleFolder: __dirname });
    const server = await serve(host, __dirname, port);
    const stopped = new Promise((resolve) =>
      ['SIGINT', 'SIGTERM', 'SIGHUP'].forEach((signal) => process.once(signal, resolve)),
    );
    await host.opener.begin(options.operands);
    print(`Ferrite is at ${server.url}`);
    if (!options.has('--no-open')) openInBrowser(server.url);
    await stopped;
    server.close();
    await host.close();
    return 0;
  },
};
