// The start-up code ignores main's result, as old programs need. A main with a prototype is new, and means it.
import * as ir from '../ir/build';
import { SIZE, type Expression } from '../ir/ir';
import type { Token } from '../preprocess/token';
import type { Context } from './context';
import { INT, type FunctionType } from './types';

export const givesStatus = (name: string, { prototype, returns }: FunctionType): boolean =>
  name === 'main' && prototype !== undefined && returns.kind === 'integer';

/** Only the outermost call of main ends the program. */
export class ExitStatus {
  private readonly isNested = ir.temporary(SIZE.word);
  private isUsed = false;

  constructor(private readonly context: Context) {}

  /** What `return value` becomes. */
  result(value: Expression): Expression {
    if (value.shape !== 'word' || ir.isConstant(value, 0)) return value;
    this.isUsed = true;
    const kept = ir.temporary(SIZE.word);
    const status = ir.load(kept, 'word');
    const callee = ir.addressOf({ space: 'code', label: 'exit', size: 0 });
    const exit: Expression = { kind: 'call', shape: 'word', callee, args: [status] };
    return ir.sequence(ir.assign(kept, value), ir.choose(ir.load(this.isNested, 'word'), status, exit));
  }

  /** What main must do first, once its body has been read. */
  entry(at: Token): Expression[] {
    if (!this.isUsed) return [];
    const storage = { space: 'data', label: this.context.newLabel(), size: SIZE.word } as const;
    this.context.unit.data.push({ name: '', type: INT, storage, at, exported: false });
    const hasStarted = ir.addressOf(storage);
    return [ir.assign(this.isNested, ir.load(hasStarted, 'word')), ir.assign(hasStarted, ir.constant(1))];
  }
}
