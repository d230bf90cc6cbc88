// A DriveWire server for tests, on images in memory.
import type { StreamKind } from '@core/common/machine';
import { Hub, type HubOptions } from '@core/disks/drivewire/hub';
import { ImageDisk } from '@core/disks/drivewire/image-disk';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { NOW } from './files';

/** A hub on images in memory, with one client connected. */
export function served(
  images: Record<string, Uint8Array>,
  { kind = 'terminal', ...options }: Partial<HubOptions> & { kind?: StreamKind } = {},
) {
  const stores = Object.entries(images).map(([name, bytes]) => new MemoryStore(name, bytes.slice()));
  const shown: Record<string, string | undefined> = {};
  const log: string[] = [];
  const hub = new Hub({
    images: stores.map((store) => new ImageDisk(store, () => () => undefined)),
    terminals: {
      outputKind: () => kind,
      inputKind: () => kind,
      write(id, bytes) {
        shown[id] = (shown[id] ?? '') + Buffer.from(bytes).toString(kind === 'terminal' ? 'utf8' : 'latin1');
      },
    },
    now: () => NOW,
    log: (message) => log.push(message),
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
