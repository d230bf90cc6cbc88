// Everything that can reach a machine from outside while it is being debugged, as plain records. The history notes each
// with the number of the instruction that it came before, and applies it again whenever that part of the run is
// replayed.
import type { MachineInput } from '../common/devices';
import type { Processor } from '../common/processor';

export type HistoryEvent = { kind: 'input'; input: MachineInput } | ClockReading | Edit;

/** What the machine's port reports from here on. The size of the screen is sampled along with the time. */
export interface ClockReading {
  kind: 'clock';
  /** Milliseconds since 1970. */
  time: number;
  screenSize: { columns: number; rows: number };
}

/** A change that the user makes to the processor whose id is `processor`. */
export type Edit =
  | { kind: 'setRegister'; processor: number; register: string; value: number }
  | { kind: 'writeMemory'; processor: number; address: number; cells: number[] };

export function applyEdit(edit: Edit, processors: readonly Processor[]): void {
  const processor = processors.find(({ id }) => id === edit.processor);
  if (edit.kind === 'setRegister') processor?.setRegister(edit.register, edit.value);
  else edit.cells.forEach((cell, index) => processor?.write(edit.address + index, cell));
}
