// The commands that move a program under the debugger, as plain data, and the task (task.ts) that carries each out.
import type { Place } from '../common/diagnostics';
import type { Span } from '../common/processor';
import { UserError } from '../common/user-error';
import { OutputSearch } from './output-search';
import { Rewinder, seek } from './rewinder';
import { Stepper } from './stepper';
import type { Task, TaskContext } from './task';

/** The moves that take no operand. `toSource` and `backToSource` leave code that has no source, such as a library. */
export const MOVES = [
  'continue',
  'pause',
  'into',
  'over',
  'out',
  'instruction',
  'instructionOver',
  'toSource',
  'back',
  'backInstruction',
  'backToSource',
  'reverse',
] as const;

export type Move =
  | { kind: (typeof MOVES)[number] }
  | { kind: 'runTo'; place: Place }
  | { kind: 'lastWrite'; expression: string; frame: number }
  /** Goes to the moment after this many instructions, or to the nearest moment that the history has. */
  | { kind: 'seek'; position: number }
  /** Goes to the moment that printed a character, which is counted back from the terminal's last, number 1. */
  | { kind: 'output'; channel: string; fromEnd: number };

/** These moves name their goal outright, so they can take over from a move that is under way. */
export const JUMPS: Move['kind'][] = ['seek', 'output'];
/** These moves stay within the history, and print nothing on their way. */
export const REPLAYING_MOVES: Move['kind'][] = [
  'back',
  'backInstruction',
  'backToSource',
  'reverse',
  'lastWrite',
  ...JUMPS,
];

export interface MoveContext extends TaskContext {
  /** Returns the memory that an expression names. */
  spanOf(expression: string, frame: number): Span;
  /** Returns how many characters the user has been shown on a terminal. */
  shown(channel: string): number;
  /** Returns the position at which the program rests when it has ended, if it has been that far. */
  endPosition(): number | undefined;
}

export class Mover {
  readonly stepper: Stepper;
  readonly rewinder: Rewinder;
  private readonly outputSearch: OutputSearch;

  constructor(private readonly context: MoveContext) {
    this.stepper = new Stepper(context);
    this.rewinder = new Rewinder(context);
    this.outputSearch = new OutputSearch(context, this.rewinder);
  }

  /** Throws a UserError if the move's operand names nothing. */
  taskFor(move: Move): Task | undefined {
    const { stepper, rewinder, context } = this;
    switch (move.kind) {
      case 'pause':
        return undefined;
      case 'continue':
        return stepper.run();
      case 'runTo':
        return stepper.run(context.images.startsOf(move.place));
      case 'into':
      case 'over':
        return stepper.line(move.kind);
      case 'out':
        return stepper.out();
      case 'instruction':
        return stepper.instruction('into');
      case 'instructionOver':
        return stepper.instruction('over');
      case 'toSource':
        return stepper.toSource();
      case 'back':
        return rewinder.line();
      case 'backInstruction':
        return rewinder.instruction();
      case 'backToSource':
        return rewinder.toSourceLine();
      case 'reverse':
        return rewinder.toBreakpoint();
      case 'lastWrite':
        return rewinder.toLastWrite(context.spanOf(move.expression, move.frame));
      case 'seek':
        return this.toPosition(move.position);
      case 'output': {
        const offset = context.shown(move.channel) - move.fromEnd;
        if (move.fromEnd < 1 || offset < 0) throw new UserError('The program has not printed that.');
        return this.outputSearch.toCharacter(move.channel, offset);
      }
    }
  }

  private *toPosition(wanted: number): Task {
    const { history } = this.context;
    const end = this.context.endPosition();
    if (end !== undefined && wanted >= end) return yield* seek(history, Infinity);
    const ending = yield* seek(history, Math.max(history.earliest, Math.min(wanted, history.present)));
    return ending ?? (wanted <= history.earliest ? { reason: 'beginning' } : undefined);
  }
}
