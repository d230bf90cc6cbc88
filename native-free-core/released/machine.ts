// Presents one of Ferrite's machines as the package's Machine (types.ts). Where Ferrite's has a list of devices, the
// package's has optional methods, and each of those is there only if the machine has the device behind it.
import { devicesOfKind, MAIN_TERMINAL, PANEL, PUNCH, READER } from '../common/devices';
import type { Device, MachineInput, TapeDevice } from '../common/devices';
import type { Machine, MachinePort, MachineSetup } from '../common/machine';
import { currentProbes, releasedProcessor } from './processor';
import type * as Released from './types';

/** Converts a caller's setup. Its tapes and entries become what an operator does before the machine starts. */
export function currentSetup(setup: Released.MachineSetup): MachineSetup {
  const { reader = [], entries = [], punch } = setup.paperTape ?? {};
  const inputs = [
    ...reader.map((tape): MachineInput => ({ device: READER, kind: 'queue', ...tape })),
    ...entries.map((address): MachineInput => ({ device: PANEL, kind: 'jumpAtStop', address })),
  ];
  return {
    port: punch ? withPunch(setup.port, punch) : setup.port,
    settings: { memory: setup.memory, model: setup.model },
    arguments: setup.arguments,
    // The caller may replace its list of mounts while the machine runs.
    get mounts() {
      return setup.mounts;
    },
    dataDirectory: setup.dataDirectory,
    executionDirectory: setup.executionDirectory,
    inputs,
    captures: punch && { [PUNCH]: punch.raw ? 'raw' : 'text' },
    reversible: setup.reversible,
  };
}

/** Returns a port that sends the punch's channel to the caller's own punch. */
function withPunch(port: MachinePort, punch: { write(bytes: Uint8Array): void }): MachinePort {
  return {
    streams: port.streams,
    write: (channel, bytes) => (channel === PUNCH ? punch.write(bytes) : port.write(channel, bytes)),
    now: () => port.now(),
    screenSize: () => port.screenSize(),
  };
}

export function releasedMachine(machine: Machine): Released.Machine {
  const released: Released.Machine = {
    run: (budget) => machine.run(budget),
    runTo: (position, probes) => machine.runTo(position, currentProbes(probes)),
    statistics: () => machine.statistics(),
    shutDown: () => machine.shutDown(),
    processors: () => machine.processors().map(releasedProcessor),
    snapshot: (earlier) => machine.snapshot(earlier),
    sendInput: (bytes, device = MAIN_TERMINAL) => machine.input({ device, kind: 'bytes', bytes }),
    endInput() {
      for (const { id } of devicesOfKind(machine.devices(), 'terminal')) machine.input({ device: id, kind: 'end' });
    },
    inspect: () => devicesOfKind(machine.devices(), 'inspector').flatMap((inspector) => inspector.view()),
  };

  const [trace] = devicesOfKind(machine.devices(), 'trace');
  if (trace) {
    released.trace = (listener) => trace.listen(listener);
    released.usage = (medium) => {
      const drive = devicesOfKind(machine.devices(), 'drive').find((device) => device.medium === medium);
      return drive?.usage() ?? { openFiles: 0, inUse: false };
    };
  }
  const hasPanel = devicesOfKind(machine.devices(), 'panel').length > 0;
  if (hasPanel) {
    released.panel = () => releasedPanel(machine.devices());
    released.operate = (operation) => machine.input(inputFor(operation));
    released.punchedTape = () => tapeOf(machine.devices(), PUNCH).rows();
  }
  return released;
}

export function inputFor(operation: Released.Operation): MachineInput {
  return { ...operation, device: operation.kind === 'load' ? READER : PANEL };
}

export function releasedPanel(devices: readonly Device[]): Released.Panel {
  const [panel] = devicesOfKind(devices, 'panel');
  const { level, lamps } = panel.view();
  const viewOf = (id: string): Released.TapeView => {
    const { direction: _, ...view } = tapeOf(devices, id).view();
    return view;
  };
  return { title: panel.title, level, lamps, reader: viewOf(READER), punch: viewOf(PUNCH) };
}

function tapeOf(devices: readonly Device[], id: string): TapeDevice {
  const tape = devicesOfKind(devices, 'tape').find((device) => device.id === id);
  if (!tape) throw new Error(`a machine with a panel has no ${id}`);
  return tape;
}
