// Makes the result of `main` the program's exit status, where that is meant. Microware's start-up code ignores the
// result, and old programs count on that, since they fall off the end of `main` with any value in D. A `main` that has
// a prototype is newer, so there the compiler turns `return n` into a call of `exit(n)`.
import * as ir from '../ir/build';
import { SIZE, type Expression } from '../ir/ir';
import type { Token } from '../preprocess/token';
import type { Context } from './context';
import { INT, type FunctionType } from './types';

export const givesStatus = (name: string, { prototype, returns }: FunctionType): boolean =>
  name === 'main' && prototype !== undefined && returns.kind === 'integer';

/** Rewrites the returns of one `main`. It may call itself, and only the outermost call ends the program. */
export class ExitStatus {
  /** A local of `main` that is true if this is not the outermost call. */
  private readonly isNested = ir.temporary(SIZE.word);
  private isUsed = false;

  constructor(private readonly context: Context) {}

  /** Returns what the value of a `return` becomes: `isNested ? value : exit(value)`. Zero needs no help. */
  result(value: Expression): Expression {
    if (value.shape !== 'word' || ir.isConstant(value, 0)) return value;
    this.isUsed = true;
    const kept = ir.temporary(SIZE.word);
    const status = ir.load(kept, 'word');
    const callee = ir.addressOf({ space: 'code', label: 'exit', size: 0 });
    const exit: Expression = { kind: 'call', shape: 'word', callee, args: [status] };
    return ir.sequence(ir.assign(kept, value), ir.choose(ir.load(this.isNested, 'word'), status, exit));
  }

  /** Returns what `main` must do first: `isNested = hasStarted; hasStarted = 1;`. Call this after reading its body. */
  entry(at: Token): Expression[] {
    if (!this.isUsed) return [];
    const storage = { space: 'data', label: this.context.newLabel(), size: SIZE.word } as const;
    this.context.unit.data.push({ name: '', type: INT, storage, at, exported: false });
    const hasStarted = ir.addressOf(storage);
    return [ir.assign(this.isNested, ir.load(hasStarted, 'word')), ir.assign(hasStarted, ir.constant(1))];
  }
}
