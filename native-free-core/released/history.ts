// The `history` of the package's Debugger. It shows the debugger's own History in the package's terms, in which the
// machine is a Target's, probes concern one program, and an event is any function.
import type { Stop } from '../common/machine';
import type { History as CurrentHistory } from '../debugger/history';
import { currentProbes } from './processor';
import type { TargetMachine } from './target-machine';
import type * as Released from './types';

/** A machine that can be taken to any instruction of its past. A position is a count of instructions. */
export class History {
  /** The machine that the Target made. */
  readonly machine: Released.Machine;

  constructor(
    private readonly current: CurrentHistory,
    private readonly adapter: TargetMachine,
  ) {
    this.machine = adapter.released;
  }

  /** The furthest position that has been reached. */
  get present(): number {
    return this.current.present;
  }

  set present(position: number) {
    this.current.present = position;
  }

  /** While this is set, the machine's output is not passed on to the port. */
  get isSilent(): boolean {
    return this.current.isSilent;
  }

  set isSilent(isSilent: boolean) {
    this.current.isSilent = isSilent;
  }

  get position(): number {
    return this.current.position;
  }

  /** The first position that can still be reached. */
  get earliest(): number {
    return this.current.earliest;
  }

  /** The end of what each terminal has shown up to this position. */
  get screens(): Readonly<Record<string, string>> {
    return this.current.screens;
  }

  /** An estimate of the memory that the history holds. */
  get bytes(): number {
    return this.current.bytes;
  }

  /** Does something to the machine from outside, and again in each replay. In the past, that discards the future. */
  record(action: () => void): void {
    this.current.record({ kind: 'input', input: this.adapter.inputFor(action) });
  }

  /** Goes some way towards a position. The machine has arrived only if it stops there with the reason `budget`. */
  runTowards(limit: number, probes: Released.Probes): Stop {
    return this.current.runTowards(limit, currentProbes(probes));
  }

  /** Restores the last snapshot at or before a position, unless the machine is already between the two. */
  approach(position: number, evenIfThere = false): void {
    this.current.approach(position, evenIfThere);
  }

  /** Takes a snapshot for a search that will come back here, if that is quicker than getting here was. */
  mark(): void {
    this.current.mark();
  }
}
