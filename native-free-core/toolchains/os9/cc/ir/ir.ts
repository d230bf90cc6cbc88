// The intermediate form: a function is a flat list of statements over trees of machine-sized operations.
// C's types are gone. Arrays and structures appear only as their addresses.
import type { Place } from '../../../../common/diagnostics';
import type { Real } from '../../../../formats/os9/real';

export type Shape = 'byte' | 'word' | 'long' | 'float' | 'double';
export const SIZE: Readonly<Record<Shape, number>> = { byte: 1, word: 2, long: 4, float: 4, double: 8 };
export const isReal = (shape: Shape): boolean => shape === 'float' || shape === 'double';

/** Something with an address. Storages are told apart by identity. */
export interface Storage {
  space: 'frame' | 'data' | 'direct' | 'code';
  /** Its name in assembly; empty in the frame. */
  label: string;
  size: number;
  /** In the frame: its distance from the return address. Parameters have one from the start. */
  position?: number;
  /** It lives there, and not in the frame. */
  register?: 'u' | 'y';
  /** Declared with `register`. */
  wantsRegister?: boolean;
}

/** `halfDistance` is half the difference of two unsigned words, with the sign that its seventeenth bit gives. */
export type Arithmetic =
  'add' | 'subtract' | 'multiply' | 'divide' | 'remainder' | 'and' | 'or' | 'xor' | 'left' | 'right' | 'halfDistance';
export type Relation = 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge';

/** An integer constant is kept with its sign extended. */
export type Constant = { kind: 'constant'; shape: Shape; value: number };
export type Address = { kind: 'address'; shape: 'word'; storage: Storage; offset: number };
/** A `volatile` load or assignment is of a byte or a word, and is made exactly as it stands. */
export type Load = { kind: 'load'; shape: Shape; address: Expression; volatile?: boolean };
export type Binary = {
  kind: 'binary';
  shape: Shape;
  operator: Arithmetic;
  signed: boolean;
  left: Expression;
  right: Expression;
};
/** `signed` says how an integer operand is to be read. */
export type Convert = { kind: 'convert'; shape: Shape; signed: boolean; operand: Expression };
export type Assign = { kind: 'assign'; shape: Shape; address: Expression; value: Expression; volatile?: boolean };
export type Compare = {
  kind: 'compare';
  shape: 'word';
  relation: Relation;
  signed: boolean;
  left: Expression;
  right: Expression;
};
export type Call = { kind: 'call'; shape: Shape; callee: Expression; args: Expression[] };

export type Expression =
  | Constant
  | Address
  | Load
  | Binary
  | Convert
  | Assign
  | Compare
  | Call
  | { kind: 'real'; shape: Shape; value: Real }
  | { kind: 'negate'; shape: Shape; operand: Expression }
  | { kind: 'logical'; shape: 'word'; operator: 'and' | 'or'; left: Expression; right: Expression }
  | { kind: 'choose'; shape: Shape; test: Expression; left: Expression; right: Expression }
  | { kind: 'sequence'; shape: Shape; left: Expression; right: Expression }
  /** A structure as an argument: `operand` is its address. */
  | { kind: 'block'; shape: 'word'; size: number; operand: Expression };

export type Statement = {
  place: Place;
  /** How many loops it is in. */
  loops: number;
} & (
  | { kind: 'label' | 'jump'; label: string }
  /** Jumps if `value` is not zero. */
  | { kind: 'branch'; value: Expression; label: string }
  | { kind: 'switch'; value: Expression; cases: [value: number, label: string][]; label: string }
  | { kind: 'evaluate'; value: Expression }
  | { kind: 'return'; value?: Expression }
  /** `locals` is how many bytes of them the original compiler would have on the stack here. */
  | { kind: 'assembly'; text: string; locals: number }
);

export interface Routine {
  storage: Storage;
  exported: boolean;
  place: Place;
  statements: Statement[];
  /** Its variables must lie where the original compiler puts them: it has #asm, calls setjmp, or is to be debugged. */
  plain: boolean;
}

/** A piece of initialised data: a byte, or a word that the linker fills in. */
export type Datum = number | Address;

export function childrenOf(node: Expression): readonly Expression[] {
  if ('left' in node) return node.kind === 'choose' ? [node.test, node.left, node.right] : [node.left, node.right];
  if ('operand' in node) return [node.operand];
  if (node.kind === 'load') return [node.address];
  if (node.kind === 'assign') return [node.address, node.value];
  return node.kind === 'call' ? [node.callee, ...node.args] : [];
}

export function mapChildren(node: Expression, change: (child: Expression) => Expression): Expression {
  if (node.kind === 'choose')
    return { ...node, test: change(node.test), left: change(node.left), right: change(node.right) };
  if ('left' in node) return { ...node, left: change(node.left), right: change(node.right) };
  if ('operand' in node) return { ...node, operand: change(node.operand) };
  if (node.kind === 'load') return { ...node, address: change(node.address) };
  if (node.kind === 'assign') return { ...node, address: change(node.address), value: change(node.value) };
  return node.kind === 'call' ? { ...node, callee: change(node.callee), args: node.args.map(change) } : node;
}

export function contains(node: Expression, test: (node: Expression) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => contains(child, test));
}

export const isVolatileAccess = (node: Expression): boolean => 'volatile' in node && node.volatile === true;
export const hasEffects = (node: Expression): boolean =>
  contains(node, (part) => part.kind === 'assign' || part.kind === 'call' || isVolatileAccess(part));
export const valueOf = (statement: Statement): Expression | undefined =>
  'value' in statement ? statement.value : undefined;

export const targetsOf = (statement: Statement): string[] =>
  statement.kind === 'switch'
    ? [statement.label, ...statement.cases.map(([, label]) => label)]
    : statement.kind === 'jump' || statement.kind === 'branch'
      ? [statement.label]
      : [];

export const labelIndexes = (statements: readonly Statement[]): Map<string, number> =>
  new Map(statements.flatMap((statement, index) => (statement.kind === 'label' ? [[statement.label, index]] : [])));

export const isParameter = ({ position = 0 }: Storage): boolean => position > 0;

/** The variable that a load or an assignment reaches by name. */
export function variableOf(node: Expression): Storage | undefined {
  return (node.kind === 'load' || node.kind === 'assign') && node.address.kind === 'address'
    ? node.address.storage
    : undefined;
}
