// Serves one set of images to any number of clients, each of which has a DriveWire server of its own.
//
// Every client runs its own file system, and knows nothing of what the others have open. So an image has one writer:
// the first client that writes to it, until that one disconnects or starts again. The others find it write protected.
// So does a client that had read the image before another wrote to it, since it may still believe what it read.
import type { TerminalDevice } from '../../common/devices';
import { UserError } from '../../common/user-error';
import { Os9Error } from '../../formats/os9/errors';
import { Channels } from './channels';
import { DriveMap, type ServedDisks } from './drive-map';
import { DriveWireServer } from './server';
import type { TerminalHost } from './terminal';

/** An image as a server outside the machine has it. A failure of any method is a UserError. */
export interface ServedImage {
  readonly name: string;
  readonly isWriteProtected: boolean;
  read(lsn: number): Uint8Array | undefined;
  /** Keeps other writers from the image, or throws if there is one. Returns the way to give it up. */
  claim(): () => void;
  /** When this returns, the image holds the sector. If it fails, the image is as it was. */
  store(lsn: number, bytes: Uint8Array): void;
  /** No client has anything open on the image that it could still write to. The image may be used again later. */
  close?(): void;
}

export interface HubOptions {
  /** The image of each drive, from 0 on. */
  images: readonly (ServedImage | undefined)[];
  terminals: TerminalHost;
  now: () => Date;
  /**
   * Tells the user of a client's coming and going, and of why a write failed, which the client sees only as a number.
   */
  log(message: string, isFailure: boolean): void;
  isHdbDos?: boolean;
}

export interface Client {
  /** See `DriveWireServer.receive`. */
  receive: (bytes: Uint8Array, silence?: number) => Uint8Array;
  disconnect: () => void;
}

/** What the clients have done with one image. Each client is known by its number. */
interface Use {
  writer?: { client: number; release(): void };
  readers: Set<number>;
  outdatedReaders: Set<number>;
}

export class Hub {
  /** This counts the sectors that have been stored. */
  writes = 0;
  private readonly clients = new Map<number, Channels>();
  private readonly uses: Use[];
  /** A client repeats a write that has failed, and the user need hear of it only once. */
  private lastFailure = '';

  constructor(private readonly options: HubOptions) {
    this.uses = options.images.map(() => ({ readers: new Set(), outdatedReaders: new Set() }));
  }

  get clientCount(): number {
    return this.clients.size;
  }

  /** `origin` completes the message "connected from ...". A client gets the lowest number that is free. */
  connect(origin?: string): Client {
    const { options } = this;
    let number = 1;
    while (this.clients.has(number)) number++;
    const channels = new Channels(options.terminals, number);
    const disks: ServedDisks = {
      disks: options.images,
      read: (place, lsn) => this.read(number, place, lsn),
      write: (place, lsn, bytes) => this.write(number, place, lsn, bytes),
    };
    const server = new DriveWireServer(new DriveMap(disks, options.isHdbDos), channels, options.now, () =>
      this.forget(number),
    );
    this.clients.set(number, channels);
    if (origin !== undefined) options.log(`Client ${number} has connected from ${origin}.`, false);
    return {
      receive: (bytes, silence) => server.receive(bytes, silence),
      disconnect: () => {
        if (this.clients.get(number) !== channels) return;
        channels.closeAll();
        this.clients.delete(number);
        this.forget(number);
        if (origin !== undefined) options.log(`Client ${number} has disconnected.`, false);
      },
    };
  }

  terminals(): TerminalDevice[] {
    return [...this.clients.values()].flatMap((channels) => channels.devices());
  }

  type(terminal: string, bytes: Uint8Array): void {
    for (const channels of this.clients.values()) channels.type(terminal, bytes);
  }

  private read(client: number, place: number, lsn: number): Uint8Array | undefined {
    this.uses[place].readers.add(client);
    return this.loggingFailure(() => this.options.images[place]?.read(lsn));
  }

  private write(client: number, place: number, lsn: number, bytes: Uint8Array): boolean {
    const image = this.options.images[place];
    if (!image) return false;
    const use = this.uses[place];
    const refusal = (reason: string): Os9Error =>
      new Os9Error('WP', `Client ${client} may not write to ${image.name}: ${reason}`);
    this.loggingFailure(() => {
      if (use.writer && use.writer.client !== client) throw refusal(`client ${use.writer.client} has written to it.`);
      if (use.outdatedReaders.has(client)) throw refusal('another client has changed it. Restart the client first.');
      use.writer ??= { client, release: image.claim() };
      image.store(lsn, bytes);
    });
    for (const reader of use.readers) if (reader !== client) use.outdatedReaders.add(reader);
    this.writes++;
    this.lastFailure = '';
    return true;
  }

  /** The client has left or has started again, and so has no file open. */
  private forget(client: number): void {
    for (const [place, use] of this.uses.entries()) {
      use.readers.delete(client);
      use.outdatedReaders.delete(client);
      if (use.writer?.client === client) {
        use.writer.release();
        use.writer = undefined;
      }
      if (!use.writer && use.readers.size === use.outdatedReaders.size) this.options.images[place]?.close?.();
    }
  }

  private loggingFailure<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (error instanceof UserError && error.message !== this.lastFailure) {
        this.lastFailure = error.message;
        this.options.log(error.message, true);
      }
      throw error;
    }
  }
}
