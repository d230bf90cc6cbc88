// The debugger's calls.
import type { Presence } from '@core/common/machine';
import type { Breakpoint, Move } from '@core/debugger/debugger';
import type { StackView } from '@core/debugger/stack-view';
import type { Timeline } from '@core/debugger/timeline';
import type { InstructionView, VariableView } from '@core/debugger/views';

/** Whether a booted machine has in its memory the image that a source's code is in. */
export interface SourceState {
  file: string;
  image: string;
  presence: Presence;
}

/** A frame counts from the innermost call. All but the first four need a program that is paused. */
export interface DebugApi {
  /** They also hold for later runs. */
  setBreakpoints(breakpoints: Breakpoint[]): void;
  debugMove(move: Move): void;
  /** Returns null when no program is being debugged. */
  timeline(): Timeline | null;
  /** A file whose code is in none of the debugger's images is left out. */
  sourceStates(files: string[]): SourceState[];
  chooseProcessor(id: number): void;
  setWatched(expression: string, frame: number, on: boolean): void;
  assign(expression: string, frame: number, text: string): void;
  variables(frame: number): Record<'locals' | 'globals', VariableView[]>;
  evaluate(expression: string, frame: number): VariableView;
  partsOf(expression: string, frame: number): VariableView[];
  instructions(frame: number): InstructionView[];
  stacks(): StackView[];
  readMemory(expression: string, frame: number, count: number): { address: number; cells: number[] };
}
