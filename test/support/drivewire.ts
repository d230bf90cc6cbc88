// A DriveWire client for tests. Its numbers are written out from the specification, and not taken from the server.
import { once } from 'node:events';
import net from 'node:net';
import type { Readable, Writable } from 'node:stream';
import type { StreamKind } from '@core/common/machine';
import { Hub, type HubOptions } from '@core/disks/drivewire/hub';
import { ImageDisk } from '@core/disks/drivewire/image-disk';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { bytesOf, NOW } from './files';

export function sumOf(data: Iterable<number>) {
  const sum = [...data].reduce((total, byte) => total + byte, 0);
  return [sum >> 8, sum & 0xff];
}

const sector = (drive: number, lsn: number) => [drive, lsn >> 16, (lsn >> 8) & 0xff, lsn & 0xff];

export const request = {
  readEx: (drive: number, lsn: number) => [0xd2, ...sector(drive, lsn)],
  read: (drive: number, lsn: number) => [0x52, ...sector(drive, lsn)],
  write: (drive: number, lsn: number, data: Uint8Array) => [0x57, ...sector(drive, lsn), ...data, ...sumOf(data)],
  mount: (name: string) => [0x01, name.length, ...bytesOf(name)],
  print: (text: string) => [...[...bytesOf(text)].flatMap((byte) => [0x50, byte]), 0x46],
  open: (channel: number) => [0x45, channel, 0xc4, channel, 0x29],
  close: (channel: number) => [0xc4, channel, 0x2a],
  say: (channel: number, text: string) => [...bytesOf(text)].flatMap((byte) => [0x80 + channel, byte]),
  options(channel: number, { echo = 0, endOfFile = 0x1b }) {
    const options = Object.assign(new Array<number>(26).fill(0), { 4: echo, 11: 0x0d, 12: endOfFile });
    return [0xc4, channel, 0x28, ...options];
  },
};

/** A hub on images in memory, with one client connected. */
export function served(
  images: Record<string, Uint8Array>,
  { kind = 'terminal', ...options }: Partial<HubOptions> & { kind?: StreamKind } = {},
) {
  const stores = Object.entries(images).map(([name, bytes]) => new MemoryStore(name, bytes.slice()));
  const shown: Record<string, string | undefined> = {};
  const log: string[] = [];
  const hub = new Hub({
    images: stores.map((store) => new ImageDisk(store)),
    terminals: {
      outputKind: () => kind,
      inputKind: () => kind,
      write(id, bytes) {
        shown[id] = (shown[id] ?? '') + Buffer.from(bytes).toString(kind === 'terminal' ? 'utf8' : 'latin1');
      },
    },
    now: () => NOW,
    log: (message) => log.push(message),
    claim: () => () => undefined,
    ...options,
  });

  function connect() {
    const client = hub.connect();
    const send = (bytes: number[], silence?: number) => [...client.receive(Uint8Array.from(bytes), silence)];
    /** Polls as NitrOS-9 does until nothing more comes, and gives the text of one channel. */
    function drain(channel: number) {
      const bytes: number[] = [];
      for (;;) {
        const [what, value] = send([0x43]);
        if (what === 1 + channel) bytes.push(value);
        else if (what === 17 + channel) bytes.push(...send([0x63, channel, value]));
        else return { text: Buffer.from(bytes).toString('latin1'), isClosed: what === 16 && value === channel };
      }
    }
    return { ...client, send, drain };
  }
  const type = (id: string, text: string) => hub.type(id, new TextEncoder().encode(text));
  return { hub, stores, shown, log, connect, type, ...connect() };
}

/** A client at the far end of two streams. */
export function clientOn(input: Readable, output: Writable) {
  const chunks = input[Symbol.asyncIterator]();
  let waiting = Buffer.alloc(0);
  async function ask(bytes: number[], count: number) {
    output.write(Buffer.from(bytes));
    while (waiting.length < count) waiting = Buffer.concat([waiting, (await chunks.next()).value]);
    const answer = [...waiting.subarray(0, count)];
    waiting = waiting.subarray(count);
    return answer;
  }
  return {
    ask,
    async read(drive: number, lsn: number) {
      const data = await ask(request.readEx(drive, lsn), 256);
      const [status] = await ask(sumOf(data), 1);
      return { data, status };
    },
    write: async (drive: number, lsn: number, data: Uint8Array) => (await ask(request.write(drive, lsn, data), 1))[0],
  };
}

export async function tcpClient(port: number) {
  const socket = net.connect(port, '127.0.0.1').on('error', () => undefined);
  await once(socket, 'connect');
  return { ...clientOn(socket, socket), socket };
}
