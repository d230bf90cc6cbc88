import { CR } from '../../../../common/text';
import { Attribute } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import { DeviceClass, OPTIONS_SIZE } from '../../../../formats/os9/requests';
import { block, type Blocked, type Process, type WaitReason } from '../process';
import type { ProcessTable } from '../process-table';
import type { Path } from './path';

const CAPACITY = 256;

/** One queue and one path for both directions. It has no ends: it is over when every holder waits on one side. */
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
    const received = process.wait?.received ?? [];
    const complete = (): boolean => received.length === count || (line && received.at(-1) === CR);
    if (this.queue.length > 0) this.onMove();
    while (!complete() && this.queue.length > 0) received.push(this.queue.shift() ?? 0);
    if (!complete() && !this.everyoneWaits(process, 'pipe read'))
      return block(process, 'pipe read', { path: this, received });
    if (received.length === 0 && count > 0) throw new Os9Error('EOF');
    return Uint8Array.from(received);
  }

  write(process: Process, bytes: Uint8Array): void | Blocked {
    const start = process.wait?.sent ?? 0;
    const sent = Math.min(bytes.length, start + CAPACITY - this.queue.length);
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

  private everyoneWaits(caller: Process, reason: WaitReason): boolean {
    return this.processes.alive.every(
      (process) =>
        process === caller ||
        !process.paths.includes(this) ||
        (process.wait?.reason === reason && process.wait.path === this),
    );
  }
}
