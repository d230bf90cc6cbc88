// The checked tree: statements as they were written, over expressions whose types have been worked out.
import type { Place } from '../../../../common/diagnostics';
import type { Datum, Expression, Storage } from '../ir/ir';
import type { Token } from '../preprocess/token';
import type { BitField, Type } from './types';

export interface Operand {
  type: Type;
  /** The address of an lvalue, an array, a function or a structure; otherwise the value. */
  node: Expression;
  lvalue: boolean;
  field?: BitField;
  at: Token;
}

export interface Variable {
  name: string;
  type: Type;
  storage: Storage;
  at: Token;
}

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
  cases: Map<number, string>;
  otherwise?: string;
  body: Node;
}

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
  end: Place;
  /** Parameters too. Each is known from its declaration to `lastLine`. */
  locals: (Variable & { lastLine: number })[];
  /** It has #asm or calls setjmp. */
  plain: boolean;
}

export interface DataDefinition extends Variable {
  exported: boolean;
  initial?: Datum[];
}

export interface TranslationUnit {
  /** Functions and assembly lines, in their order. */
  code: (FunctionDefinition | { kind: 'assembly'; text: string; place: Place })[];
  data: DataDefinition[];
  /** Strings and other constants, which lie among the code. */
  literals: Map<Storage, number[]>;
  /** Library members that the linker must take although nothing calls them. */
  needs: Set<string>;
}
