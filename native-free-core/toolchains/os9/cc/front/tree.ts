// What the parser makes: a translation unit of functions and data. A function's statements keep the shape that they
// were written in, while its expressions are already in the intermediate representation, with their types checked and
// gone. ir/lower.ts flattens the statements.
import type { Place } from '../../../../common/diagnostics';
import type { Datum, Expression, Storage } from '../ir/ir';
import type { Token } from '../preprocess/token';
import type { BitField, Type } from './types';

/** An expression while it is being parsed, when it still has its C type. */
export interface Operand {
  type: Type;
  /** For an lvalue, an array, a function or a structure this is the address, and for anything else the value. */
  node: Expression;
  /** The operand is an object in memory, and has not been read yet. */
  lvalue: boolean;
  /** For a bit field, says which bits it has of the word at `node`. */
  field?: BitField;
  /** The token at which diagnostics about the operand point. */
  at: Token;
}

export interface Variable {
  name: string;
  type: Type;
  storage: Storage;
  at: Token;
}

/** Any of C's three loops. Only `for` has a `start` and a `step`, and only `do` has `testsFirst` false. */
export interface Loop {
  kind: 'loop';
  start?: Expression;
  test?: { value: Expression; place: Place };
  step?: Expression;
  testsFirst: boolean;
  body: Node;
}

export interface Switch {
  kind: 'switch';
  value: Expression;
  /** The label of each case, by its value. The labels themselves are statements in the body. */
  cases: Map<number, string>;
  /** The label of `default`. */
  otherwise?: string;
  body: Node;
}

/** A statement. */
export type Node = { place: Place } & (
  | Loop
  | Switch
  | { kind: 'block'; body: Node[] }
  | { kind: 'expression'; value: Expression }
  | { kind: 'if'; test: Expression; yes: Node; no?: Node }
  | { kind: 'label' | 'goto'; label: string }
  | { kind: 'break' | 'continue' }
  | { kind: 'return'; value?: Expression }
  | { kind: 'assembly'; text: string; locals: number }
);

export interface FunctionDefinition extends Variable {
  kind: 'function';
  exported: boolean;
  body: Node;
  /** The place of the closing brace. */
  end: Place;
  /** The locals and the parameters. Each is in scope from its declaration to `lastLine`. */
  locals: (Variable & { lastLine: number })[];
  /** The function has #asm or calls setjmp, so its frame must be laid out as Microware's compiler does it. */
  plain: boolean;
}

export interface DataDefinition extends Variable {
  exported: boolean;
  /** The variable's first contents. Without an initialiser it starts as zeros. */
  initial?: Datum[];
}

/** A typedef, a tag with its keyword, or an enumerator, which alone has a value. One in a block has the block's lines. */
export interface TypeOrConstant {
  name: string;
  type: Type;
  value?: number;
  lines?: [first: number, last: number];
}

export interface TranslationUnit {
  /** The functions, and the lines of #asm between them, in the order of the source. */
  code: (FunctionDefinition | { kind: 'assembly'; text: string; place: Place })[];
  data: DataDefinition[];
  /** Strings and other constants, which lie among the code. */
  literals: Map<Storage, number[]>;
  /** The names of library members that the linker must take although nothing calls them. */
  needs: Set<string>;
  /**
   * Whether any declaration says `volatile`. This is for the library's users; the compiler itself goes by the types.
   */
  usesVolatile: boolean;
  /** These are kept for the debugger, whose expressions may name them. */
  typesAndConstants: TypeOrConstant[];
}
