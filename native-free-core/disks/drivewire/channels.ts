// One client's virtual serial channels, /n0 to /n14, and its printer. Each is a terminal device.
//
// The server never speaks first, so the client polls for input. The two bytes of the answer are:
//
//   0, 0                 nothing is waiting
//   1 + channel, byte    one byte
//   17 + channel, count  so many bytes are waiting, of which the client fetches as many as it has room for
//   16, channel          the server has closed the channel
import { latin1Bytes, latin1Text } from '../../common/bytes';
import type { TerminalDevice } from '../../common/devices';
import { COMMAND_STARTS } from './commands';
import { Terminal, type TerminalHost } from './terminal';

export const PRINTER = 'printer';
export const CHANNEL_COUNT = 15;
/** Input that the client has not fetched is kept up to this amount on each channel, and any more is dropped. */
export const MAX_WAITING_BYTES = 64 * 1024;
const MAX_COMMAND_BYTES = 256;
const MAX_ANNOUNCED_BYTES = 255;
/** A channel that stays silent for so many polls after its opening is awaiting a user, as `tsmon` does. */
const SILENT_POLLS = 2;

const Poll = { nothing: 0, oneByte: 1, closed: 16, manyBytes: 17 } as const;
/** NitrOS-9 turns the interrupt and quit keys into signals only when they come singly. */
const SIGNAL_KEYS = [0x03, 0x05];

/** A channel is `new` until its first bytes show whether it is a terminal. It is `answered` after a command. */
type Phase = 'closed' | 'new' | 'terminal' | 'answered';

class Channel {
  phase: Phase = 'closed';
  openPaths = 0;
  pollsSinceOpening = 0;
  /** What the client has written while the channel is new. */
  firstLine = '';
  waiting: number[] = [];
  /** The client is fetching in bulk, perhaps because its buffer is full. A byte that came singly would then be lost. */
  isBulk = false;

  constructor(readonly terminal: Terminal) {}

  open(): void {
    if (this.phase !== 'closed') return;
    this.phase = 'new';
    this.pollsSinceOpening = 0;
    this.terminal.reset();
  }

  becomeTerminal(): void {
    this.phase = 'terminal';
    this.terminal.write(latin1Bytes(this.firstLine));
    this.firstLine = '';
  }

  close(): void {
    if (this.firstLine !== '') this.becomeTerminal();
    this.phase = 'closed';
    this.openPaths = 0;
    this.waiting = [];
    this.isBulk = false;
  }

  queue(bytes: Uint8Array): void {
    for (const byte of bytes.subarray(0, MAX_WAITING_BYTES - this.waiting.length)) this.waiting.push(byte);
  }
}

export class Channels {
  /** A channel is made when it is first used, which keeps the snapshots of most machines small. */
  private readonly channels = new Map<number, Channel>();
  private readonly printer: Terminal;
  /** The polls take the channels in turn, so that a busy one does not starve the others. */
  private lastPolled = 0;

  /** The terminals of any client but the first have its number in their names. */
  constructor(
    private readonly host: TerminalHost,
    private readonly client = 1,
  ) {
    this.printer = this.makeTerminal(PRINTER, 'Printer');
  }

  get hasWaitingInput(): boolean {
    for (const { waiting } of this.channels.values()) if (waiting.length > 0) return true;
    return false;
  }

  devices(): TerminalDevice[] {
    const terminals = [...Array.from(this.channels.values(), ({ terminal }) => terminal), this.printer];
    return terminals.filter(({ isShown }) => isShown).map(({ device }) => device);
  }

  /** Takes what the user has typed at a terminal. It is dropped unless that is a channel which the client has open. */
  type(id: string, bytes: Uint8Array): void {
    const channel = [...this.channels.values()].find(({ terminal }) => terminal.device.id === id);
    if (channel?.phase === 'new') channel.becomeTerminal();
    if (channel?.phase === 'terminal') channel.queue(channel.terminal.type(bytes));
  }

  print(bytes: Uint8Array): void {
    this.printer.write(bytes);
  }

  /** The client has attached the channel's device, which it does before it opens the first path. */
  attach(number: number): void {
    this.numbered(number)?.open();
  }

  detach(number: number): void {
    this.numbered(number)?.close();
  }

  openPath(number: number): void {
    const channel = this.numbered(number);
    if (!channel) return;
    channel.open();
    channel.openPaths++;
  }

  closePath(number: number): void {
    const channel = this.numbered(number);
    if (!channel) return;
    channel.openPaths--;
    if (channel.openPaths <= 0) channel.close();
  }

  setOptions(number: number, options: Uint8Array): void {
    this.numbered(number)?.terminal.noteOptions(options);
  }

  closeAll(): void {
    for (const channel of this.channels.values()) channel.close();
  }

  /** A write opens its channel, since the client may have done so before this server was started. */
  write(number: number, bytes: Uint8Array, answerCommand: (line: string) => string): void {
    const channel = this.numbered(number);
    if (!channel) return;
    channel.open();
    if (channel.phase === 'terminal') channel.terminal.write(bytes);
    if (channel.phase !== 'new') return;

    channel.firstLine += latin1Text(bytes);
    const line = channel.firstLine.toLowerCase();
    const mayBeCommand = COMMAND_STARTS.some((start) => start.startsWith(line) || line.startsWith(start));
    const end = line.indexOf('\r');
    if (!mayBeCommand || (end < 0 ? line.length : end) > MAX_COMMAND_BYTES) {
      channel.becomeTerminal();
    } else if (end >= 0) {
      channel.queue(latin1Bytes(answerCommand(channel.firstLine.slice(0, end))));
      channel.firstLine = '';
      channel.phase = 'answered';
    }
  }

  poll(): [number, number] {
    for (const channel of this.channels.values()) {
      if (channel.phase !== 'new' || channel.firstLine !== '') continue;
      channel.pollsSinceOpening++;
      if (channel.pollsSinceOpening === SILENT_POLLS) channel.terminal.write(new Uint8Array(0));
    }
    for (let step = 1; step <= CHANNEL_COUNT; step++) {
      const number = (this.lastPolled + step) % CHANNEL_COUNT;
      const news = this.newsOf(number);
      if (!news) continue;
      this.lastPolled = number;
      return news;
    }
    return [Poll.nothing, 0];
  }

  /** The client waits for exactly `count` bytes, so zeros make up for any that are lacking. */
  fetch(number: number, count: number): Uint8Array {
    const bytes = new Uint8Array(count);
    const channel = this.channels.get(number);
    if (!channel) return bytes;
    bytes.set(channel.waiting.splice(0, count));
    channel.isBulk = channel.waiting.length > 0;
    return bytes;
  }

  private newsOf(number: number): [number, number] | undefined {
    const channel = this.channels.get(number);
    if (!channel) return undefined;
    const { waiting } = channel;
    if (waiting.length === 0) {
      if (channel.phase !== 'answered') return undefined;
      channel.close();
      return [Poll.closed, number];
    }
    const goesSingly = SIGNAL_KEYS.includes(waiting[0]) || (waiting.length === 1 && !channel.isBulk);
    if (goesSingly) return [Poll.oneByte + number, this.fetch(number, 1)[0]];
    return [Poll.manyBytes + number, Math.min(waiting.length, MAX_ANNOUNCED_BYTES)];
  }

  private numbered(number: number): Channel | undefined {
    if (number >= CHANNEL_COUNT) return undefined;
    const channel = this.channels.get(number) ?? new Channel(this.makeTerminal(`n${number}`, `/n${number}`));
    this.channels.set(number, channel);
    return channel;
  }

  private makeTerminal(id: string, title: string): Terminal {
    const { client } = this;
    const names = client === 1 ? { id, title } : { id: `${id}-${client}`, title: `${title} of client ${client}` };
    return new Terminal({ kind: 'terminal', ...names }, this.host);
  }
}
