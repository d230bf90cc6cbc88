// A DriveWire client for tests. Its numbers are written out from the specification, and not taken from the server.
import { once } from 'node:events';
import net from 'node:net';
import type { Readable, Writable } from 'node:stream';

const bytesOf = (text: string) => Buffer.from(text, 'latin1');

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
