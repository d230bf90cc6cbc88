// Where the channels and the printer of `ferrite drivewire` lead. They share standard output, and a line on standard
// error says when the speaker changes. Standard input goes to the channel that spoke last.
import fs from 'node:fs';
import type { StreamKind } from '@core/common/machine';
import { PRINTER } from '@core/disks/drivewire/channels';
import type { Hub } from '@core/disks/drivewire/hub';
import type { TerminalHost } from '@core/disks/drivewire/terminal';
import { onHost } from '../platform/host-errors';
import { isTerminal, STDERR, STDOUT, write } from './output';

export class DriveWireConsole implements TerminalHost {
  private readonly screenKind: StreamKind = isTerminal(STDOUT) ? 'terminal' : 'text';
  private readonly printFile: { name: string; descriptor: number } | undefined;
  private speaker: string | undefined;
  private lastChannel: string | undefined;

  constructor(
    private readonly hub: () => Hub,
    printFile: string | undefined,
  ) {
    if (printFile === undefined) return;
    this.printFile = { name: printFile, descriptor: onHost(printFile, () => fs.openSync(printFile, 'a')) };
  }

  outputKind(id: string): StreamKind {
    return this.printFile && id.startsWith(PRINTER) ? 'raw' : this.screenKind;
  }

  /** The host's terminal edits and echoes each line, so Ctrl-C still ends the server. */
  inputKind(): StreamKind {
    return 'text';
  }

  write(id: string, bytes: Uint8Array): void {
    const { printFile } = this;
    const isPrinter = id.startsWith(PRINTER);
    if (isPrinter && printFile) {
      onHost(printFile.name, () => fs.writeFileSync(printFile.descriptor, bytes));
      return;
    }
    if (id !== this.speaker) write(STDERR, `[${isPrinter ? '' : '/'}${id}]\n`);
    this.speaker = id;
    if (!isPrinter) this.listenFor(id);
    write(STDOUT, bytes);
  }

  close(): void {
    if (this.printFile) fs.closeSync(this.printFile.descriptor);
    if (this.lastChannel !== undefined) process.stdin.destroy();
  }

  /** Standard input is left alone until a channel wants it, since reading would stop a server in the background. */
  private listenFor(channel: string): void {
    const isListening = this.lastChannel !== undefined;
    this.lastChannel = channel;
    if (isListening || isInBackground()) return;
    process.stdin
      .on('data', (bytes: Buffer) => this.hub().type(this.lastChannel ?? channel, bytes))
      .on('error', () => undefined);
  }
}

/** Only Linux says so cheaply: after the command's name, /proc gives its process group and that of its terminal. */
function isInBackground(): boolean {
  if (process.platform !== 'linux' || !process.stdin.isTTY) return false;
  const [, , group, , , foregroundGroup] = fs
    .readFileSync('/proc/self/stat', 'utf8')
    .replace(/^.*\) /s, '')
    .split(' ');
  return group !== foregroundGroup;
}
