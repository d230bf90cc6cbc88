// OS-9's pipes. Each open of `/pipe` makes a new queue of 256 bytes, which processes share by inheriting the path.
//
// Unlike a Unix pipe, this one has no separate ends to close: the same path is both read and written. A reader sees the
// end of the file when all the path's other holders are waiting to read as well, or there are none. A writer fails when
// the queue is full and all the others are waiting to write.
import { CR } from '../../../../common/text';
import { Attribute } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import { DeviceClass, OPTIONS_SIZE } from '../../../../formats/os9/requests';
import { block, type Blocked, type Process, type WaitReason } from '../process';
import type { ProcessTable } from '../process-table';
import type { Path } from './path';

const CAPACITY = 256;

export class Pipe implements Path {
  readonly device = 'pipe';
  readonly name = '/pipe';
  readonly mode = Attribute.read | Attribute.write;
  readonly options = new Uint8Array(OPTIONS_SIZE).fill(DeviceClass.Pipe, 0, 1);
  holders = 0;
  private readonly queue: number[] = [];

  /** `onMove` tells the scheduler that a call which is still blocked has let another go on. */
  constructor(
    private readonly processes: ProcessTable,
    private readonly onMove: () => void,
  ) {}

  read(process: Process, count: number, line: boolean): Uint8Array | Blocked {
    // A read that was blocked goes on from the bytes that its earlier tries received.
    const received = process.wait?.received ?? [];
    const isComplete = (): boolean => received.length === count || (line && received.at(-1) === CR);
    if (this.queue.length > 0) this.onMove();
    while (!isComplete() && this.queue.length > 0) received.push(this.queue.shift() ?? 0);
    if (!isComplete() && !this.everyoneWaits(process, 'pipe read'))
      return block(process, 'pipe read', { path: this, received });
    if (received.length === 0 && count > 0) throw new Os9Error('EOF');
    return Uint8Array.from(received);
  }

  write(process: Process, bytes: Uint8Array): void | Blocked {
    // A write that was blocked goes on after the bytes that its earlier tries sent.
    const start = process.wait?.sent ?? 0;
    const room = CAPACITY - this.queue.length;
    const sent = Math.min(bytes.length, start + room);
    if (sent > start) this.onMove();
    this.queue.push(...bytes.subarray(start, sent));
    if (sent === bytes.length) return;
    if (this.everyoneWaits(process, 'pipe write')) throw new Os9Error('Write', 'nobody is reading the pipe');
    return block(process, 'pipe write', { path: this, sent });
  }

  seek(): void {}
  getStat(): void {}
  setStat(): void {}
  close(): void {}

  /** Whether every other process that holds this pipe is blocked on it for the given reason. */
  private everyoneWaits(caller: Process, reason: WaitReason): boolean {
    const others = this.processes.alive.filter((process) => process !== caller && process.paths.includes(this));
    return others.every(({ wait }) => wait?.reason === reason && wait.path === this);
  }
}
