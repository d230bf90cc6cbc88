// A headless machine with a clock that moves only when the guest sleeps.
import type { MachineSetup, Pause, StreamKind } from '@core/common/machine';
import type { Program, Target } from '@core/common/target';
import { elliott } from '@core/targets/elliott';
import { os9 } from '@core/targets/os9';
import type { Disk } from '@core/disks/rbf/disk';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { targetOfSource } from '@core/targets/targets';
import { um } from '@core/targets/um';
import { made } from './assembling';
import { bytesOf, memoryFiles, NOW, textOf } from './files';

const BUDGET = 1_000_000;
const MOST_TURNS = 2000;

export const targetFor = (source: string) =>
  [os9, um, elliott].find(({ name }) => name === targetOfSource(source).name)!;

export function build(sources: Record<string, string | Uint8Array>, name = 'test', purpose?: 'debug') {
  const [first] = Object.keys(sources);
  const request = { name, sources: Object.keys(sources), files: memoryFiles(sources), folder: '.', now: NOW, purpose };
  return targetFor(first).build(request);
}

export interface GuestOptions extends Partial<MachineSetup> {
  target?: Target;
  stream?: StreamKind;
  /** Mounted as /d0, the data directory. */
  disk?: Disk;
}

export class Guest {
  readonly machine;
  readonly channels: Record<string, string> = { output: '', error: '' };
  /** Milliseconds since the start. */
  elapsed = 0;

  readonly setup: MachineSetup;

  constructor(program: Program, { target = os9, stream = 'text', disk, ...setup }: GuestOptions = {}) {
    this.setup = {
      arguments: '',
      mounts: disk ? [{ name: 'd0', medium: DiskMedium.of(disk) }] : [],
      dataDirectory: disk && '/d0',
      executionDirectory: disk && '/d0',
      port: {
        streams: { input: stream, output: stream, error: stream, others: stream },
        write: (channel, bytes) => (this.channels[channel] = (this.channels[channel] ?? '') + textOf(bytes)),
        now: () => new Date(NOW.getTime() + this.elapsed),
        screenSize: () => ({ columns: 80, rows: 24 }),
      },
      ...setup,
    };
    this.machine = target.createMachine(program, this.setup);
  }

  /** Runs until the guest ends or wants input. */
  run(): Pause {
    for (let turn = 0; turn < MOST_TURNS; turn++) {
      const pause = this.machine.run(BUDGET);
      if (pause.reason === 'sleep') this.elapsed += Math.max(1, pause.milliseconds);
      else if (pause.reason !== 'budget') return pause;
    }
    throw new Error(`the guest did not stop; it printed ${JSON.stringify(this.channels).slice(0, 500)}`);
  }

  type(text: string, terminal?: string) {
    this.machine.sendInput(bytesOf(text), terminal);
    return this.run();
  }

  /** Runs to the end on this input. */
  finish(input = '') {
    this.machine.sendInput(bytesOf(input));
    this.machine.endInput();
    const ending: Partial<Record<'status' | 'message', unknown>> & Pause = this.run();
    return { ...ending, output: this.channels.output, error: this.channels.error };
  }
}

export const programOf = (sources: Record<string, string | Uint8Array>, name?: string) =>
  made(build(sources, name), 'program');
