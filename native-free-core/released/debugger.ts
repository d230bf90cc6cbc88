// The package's Debugger, which takes a Target: one of Ferrite's own, or any other that a caller has written.
import { MAIN_TERMINAL } from '../common/devices';
import type { Machine, MachineSetup } from '../common/machine';
import type { Program } from '../common/toolchain';
import { Debugger as CurrentDebugger, type DebugOptions } from '../debugger/debugger';
import { currentSetup } from './machine';
import { currentProcessor, releasedProbes } from './processor';
import type * as Released from './types';

/** A machine that answers to both contracts, since the debugger drives it and callers reach it as `history.machine`. */
type BothMachines = Machine & Released.Machine;

export class Debugger extends CurrentDebugger {
  declare readonly history: CurrentDebugger['history'] & { readonly machine: BothMachines };

  constructor(target: Released.Target, program: Program, setup: Released.MachineSetup, options: DebugOptions) {
    const create = (_: Program, { port, mounts, reversible }: MachineSetup): Machine =>
      withDevices(target.createMachine(program, { ...setup, port, mounts, reversible }));
    super({ notation: target.notation, create }, program, currentSetup({ ...setup, paperTape: undefined }), options);
  }

  sendInput(bytes: Uint8Array, terminal = MAIN_TERMINAL): void {
    this.input({ device: terminal, kind: 'bytes', bytes });
  }
}

function withDevices(machine: Released.Machine): Machine & Pick<Released.Machine, 'sendInput'> {
  return {
    ...machine,
    run: (budget) => machine.run(budget),
    runTo: (position, probes) => machine.runTo(position, releasedProbes(probes)),
    statistics: () => machine.statistics(),
    shutDown: () => machine.shutDown(),
    processors: () => machine.processors().map(currentProcessor),
    snapshot: (earlier) => machine.snapshot(earlier),
    devices: () => [{ kind: 'terminal', id: MAIN_TERMINAL, title: 'Terminal' }],
    input(event) {
      if (event.kind === 'bytes')
        machine.sendInput(event.bytes, event.device === MAIN_TERMINAL ? undefined : event.device);
    },
  };
}
