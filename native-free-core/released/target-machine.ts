// Presents a Target's machine, which a caller of the package may have written, as the Machine that the debugger drives.
// This is the opposite direction to machine.ts.
import { MAIN_TERMINAL, type Device, type MachineInput } from '../common/devices';
import type { Machine, Pause, Statistics, Stop } from '../common/machine';
import type { Probes, Processor } from '../common/processor';
import type { Snapshot } from '../common/snapshots';
import { currentProcessor, releasedProbes } from './processor';
import type * as Released from './types';

export class TargetMachine implements Machine {
  /** The history holds only plain records, so a caller's function is kept here, under the record that stands for it. */
  private readonly actions = new WeakMap<MachineInput, () => void>();

  constructor(readonly released: Released.Machine) {}

  /** Returns a record which, whenever it is given to `input`, calls the action. */
  inputFor(action: () => void): MachineInput {
    const input: MachineInput = { device: MAIN_TERMINAL, kind: 'bytes', bytes: new Uint8Array() };
    this.actions.set(input, action);
    return input;
  }

  input(event: MachineInput): void {
    this.actions.get(event)?.();
  }

  devices(): Device[] {
    return [{ kind: 'terminal', id: MAIN_TERMINAL, title: 'Terminal' }];
  }

  run(budget: number): Pause {
    return this.released.run(budget);
  }

  runTo(position: number, probes: Probes): Stop {
    return this.released.runTo(position, releasedProbes(probes));
  }

  statistics(): Statistics {
    return this.released.statistics();
  }

  shutDown(): void {
    this.released.shutDown();
  }

  processors(): Processor[] {
    return this.released.processors().map(currentProcessor);
  }

  snapshot(earlier?: Snapshot): Snapshot {
    return this.released.snapshot(earlier);
  }
}
