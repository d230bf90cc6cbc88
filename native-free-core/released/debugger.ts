// The package's Debugger. It takes a Target, either one of Ferrite's own or one that a caller has written, and passes
// each call on to Ferrite's own debugger (debugger/debugger.ts), which sees that Target's program as its only image.
import type { Place } from '../common/diagnostics';
import type { MachineSetup, Pause } from '../common/machine';
import type { Program } from '../common/toolchain';
import { Debugger as CurrentDebugger, type DebugView, type Move } from '../debugger/debugger';
import type { Profile } from '../debugger/profile';
import type { StackView } from '../debugger/stack-view';
import type { InstructionView, MemoryView, VariableView } from '../debugger/views';
import { History } from './history';
import { TargetMachine } from './target-machine';
import type * as Released from './types';

/** A breakpoint is on a line of the source, or at an offset from the start of the program. */
export type Breakpoint = (Place | { offset: number }) & { condition?: string };

export interface DebugOptions {
  breakpoints: readonly Breakpoint[];
  /** Without a breakpoint, a program stops at its start unless it is being profiled. */
  profile?: boolean;
  /** Reads any steady clock, in milliseconds. The readings decide only when snapshots are taken. */
  stopwatch(): number;
  /** The limit on the memory that the history holds. */
  mostBytes?: number;
}

/** Callers may compare or print a result whole, so it is given with only the fields that version 0.1 had. */
function without<Result extends object>(result: Result, ...fields: (keyof Result)[]): Result {
  const copy = { ...result };
  for (const field of fields) Reflect.deleteProperty(copy, field);
  return copy;
}

const withoutHex = (variable: VariableView): VariableView => without(variable, 'hex');

/** A `frame` parameter is an index into the chosen processor's call stack, where 0 is the innermost frame. */
export class Debugger {
  readonly history: History;
  private readonly current: CurrentDebugger;
  private readonly adapter: TargetMachine;

  constructor(target: Released.Target, program: Program, setup: Released.MachineSetup, options: DebugOptions) {
    // The history replaces only these three parts of a setup. The rest goes to the Target as the caller gave it.
    const create = (_: Program, { port, mounts, reversible }: MachineSetup): TargetMachine =>
      new TargetMachine(target.createMachine(program, { ...setup, port, mounts, reversible }));
    this.current = new CurrentDebugger(
      { notation: target.notation, create },
      program,
      { port: setup.port, mounts: setup.mounts, arguments: setup.arguments, settings: {} },
      {
        breakpoints: options.breakpoints,
        profile: options.profile,
        stopwatch: () => options.stopwatch(),
        maxBytes: options.mostBytes,
      },
    );
    this.adapter = this.current.history.machine as TargetMachine;
    this.history = new History(this.current.history, this.adapter);
  }

  get isPaused(): boolean {
    return this.current.isPaused;
  }

  /** Carries the present move on for a few milliseconds. A paused program waits just as one that wants input does. */
  run(): Pause {
    return this.current.run();
  }

  /** Starts a move, which `run` then carries out. While one is under way, only `pause` is obeyed. */
  move(move: Move): void {
    this.current.move(move);
  }

  sendInput(bytes: Uint8Array, terminal?: string): void {
    this.current.input(this.adapter.inputFor(() => this.history.machine.sendInput(bytes, terminal)));
  }

  /** Throws a UserError, and changes nothing, if a condition cannot be read. */
  setBreakpoints(breakpoints: readonly Breakpoint[]): void {
    this.current.setBreakpoints(breakpoints);
  }

  setWatched(expression: string, frame: number, isWatched: boolean): void {
    this.current.setWatched(expression, frame, isWatched);
  }

  /** Chooses the processor that is shown and stepped. */
  choose(id: number): void {
    this.current.choose(id);
  }

  /** Gives a variable, a register or a word of memory the value of the expression in `text`. */
  assign(expression: string, frame: number, text: string): void {
    this.current.assign(expression, frame, text);
  }

  view(): DebugView {
    const view = without(this.current.view(), 'loadAddress');
    return { ...view, registers: view.registers.map((register) => without(register, 'hex', 'pointerForms')) };
  }

  variables(frame: number): Record<'locals' | 'globals', VariableView[]> {
    const { locals, globals } = this.current.variables(frame);
    return { locals: locals.map(withoutHex), globals: globals.map(withoutHex) };
  }

  evaluate(expression: string, frame: number): VariableView {
    return withoutHex(this.current.evaluate(expression, frame));
  }

  /** Lists a structure's members, an array's elements, or what a pointer points to. */
  partsOf(expression: string, frame: number): VariableView[] {
    return this.current.partsOf(expression, frame).map(withoutHex);
  }

  instructions(frame: number): Omit<InstructionView, 'image'>[] {
    return this.current.instructions(frame);
  }

  /**
   * Reads up to `count` cells: where a pointer points, where any other variable lies, or else at a number's address.
   */
  memory(expression: string, frame: number, count: number): MemoryView {
    return this.current.memory(expression, frame, count);
  }

  /** Lists what is on the stack, or on each of the program's own stacks. */
  stacks(): StackView[] {
    return this.current.stacks();
  }

  profile(): Profile | undefined {
    const profile = this.current.profile();
    return profile && without(profile, 'routines');
  }

  /** Gives each routine of a profiled run with its callers, its callees and its inclusive time. */
  callGraph(): Profile['routines'] {
    return this.current.profile()?.routines;
  }
}
