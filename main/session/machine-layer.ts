// A layer round a machine, which to its owner is a machine like any other. It passes everything on, and a subclass
// changes what it needs to. A layer keeps no real time unless it says so, and so runs as fast as the host can.
import type { Device, MachineInput } from '@core/common/devices';
import type { Machine, MachinePort, MachineSetup, Pause, Presence, Statistics, Stop } from '@core/common/machine';
import type { Probes, Processor } from '@core/common/processor';
import type { Snapshot } from '@core/common/snapshots';
import type { Launch } from './launch';

/** Makes the machine inside a layer. */
export type CreateInner = (changes?: Partial<MachineSetup>) => Machine;

/** Returns a launch whose machine is inside a layer. */
export function withLayer(launch: Launch, layer: (port: MachinePort, create: CreateInner) => Machine): Launch {
  const { machineType } = launch;
  const create: Launch['machineType']['create'] = (program, setup) =>
    layer(setup.port, (changes) =>
      machineType.create(program, {
        ...setup,
        ...changes,
        get mounts() {
          return setup.mounts;
        },
      }),
    );
  return { ...launch, machineType: { ...machineType, create } };
}

export abstract class MachineLayer implements Machine {
  protected abstract readonly machine: Machine;

  abstract run(budget: number): Pause;

  runTo(position: number, probes: Probes): Stop {
    return this.machine.runTo(position, probes);
  }

  input(event: MachineInput): void {
    this.machine.input(event);
  }

  snapshot(earlier?: Snapshot): Snapshot {
    return this.machine.snapshot(earlier);
  }

  statistics(): Statistics {
    return this.machine.statistics();
  }

  shutDown(): void {
    this.machine.shutDown();
  }

  processors(): Processor[] {
    return this.machine.processors();
  }

  presenceOf(bytes: Uint8Array): Presence {
    return this.machine.presenceOf?.(bytes) ?? 'loaded';
  }

  identifyImage(name: string, bytes: Uint8Array): void {
    this.machine.identifyImage?.(name, bytes);
  }

  devices(): Device[] {
    return this.machine.devices();
  }
}
