// A headless machine with a clock that moves only when the guest sleeps.
import { devicesOfKind, MAIN_TERMINAL, PANEL, READER, type DeviceKind, type MachineInput } from '@core/common/devices';
import type { Machine, MachineSetup, MachineType, Pause, StreamKind } from '@core/common/machine';
import type { Program } from '@core/common/toolchain';
import type { Disk } from '@core/disks/rbf/disk';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { elliottMachine } from '@core/machines/elliott/machine-type';
import { os9Machine } from '@core/machines/os9/machine-type';
import { universalMachine } from '@core/machines/um/machine-type';
import { toolchainOfSource } from '@core/targets/targets';
import { elliottToolchain } from '@core/toolchains/elliott/toolchain';
import { os9Toolchain } from '@core/toolchains/os9/toolchain';
import { umasmToolchain } from '@core/toolchains/umasm/toolchain';
import { made } from './assembling';
import { bytesOf, memoryFiles, NOW, textOf } from './files';

const BUDGET = 1_000_000;
const MAX_TURNS = 2000;

const toolchainFor = (source: string) =>
  [os9Toolchain, umasmToolchain, elliottToolchain].find(({ name }) => name === toolchainOfSource(source).name)!;

export const machineTypeFor = (source: string): MachineType =>
  [os9Machine, universalMachine, elliottMachine].find(({ programKinds }) =>
    programKinds.includes(toolchainFor(source).programKind),
  )!;

/** The machine's first device of a kind. */
export const deviceOf = <Kind extends DeviceKind>(machine: Machine, kind: Kind) =>
  devicesOfKind(machine.devices(), kind)[0];

export const keys = (text: string, device = MAIN_TERMINAL): MachineInput => ({
  device,
  kind: 'bytes',
  bytes: bytesOf(text),
});
export const tapeInReader = (name: string, bytes: Uint8Array): MachineInput => ({
  device: READER,
  kind: 'queue',
  name,
  bytes,
});
export const jumpAtStop = (address: number): MachineInput => ({ device: PANEL, kind: 'jumpAtStop', address });

export function build(sources: Record<string, string | Uint8Array>, name = 'test', purpose?: 'debug') {
  const [first] = Object.keys(sources);
  const request = { name, sources: Object.keys(sources), files: memoryFiles(sources), folder: '.', now: NOW, purpose };
  return toolchainFor(first).build(request);
}

export interface GuestOptions extends Partial<MachineSetup> {
  machineType?: MachineType;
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

  constructor(program: Program, { machineType = os9Machine, stream = 'text', disk, ...setup }: GuestOptions = {}) {
    this.setup = {
      settings: {},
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
    this.machine = machineType.create(program, this.setup);
  }

  /** Runs until the guest ends or wants input. */
  run(): Pause {
    for (let turn = 0; turn < MAX_TURNS; turn++) {
      const pause = this.machine.run(BUDGET);
      if (pause.reason === 'sleep') this.elapsed += Math.max(1, pause.milliseconds);
      else if (pause.reason !== 'budget') return pause;
    }
    throw new Error(`the guest did not stop; it printed ${JSON.stringify(this.channels).slice(0, 500)}`);
  }

  type(text: string, terminal?: string) {
    this.machine.input(keys(text, terminal));
    return this.run();
  }

  endInput() {
    for (const { id } of devicesOfKind(this.machine.devices(), 'terminal'))
      this.machine.input({ device: id, kind: 'end' });
  }

  /** Runs to the end on this input. */
  finish(input = '') {
    this.machine.input(keys(input));
    this.endInput();
    const ending: Partial<Record<'status' | 'message', unknown>> & Pause = this.run();
    return { ...ending, output: this.channels.output, error: this.channels.error };
  }
}

export const programOf = (sources: Record<string, string | Uint8Array>, name?: string) =>
  made(build(sources, name), 'program');
