// The intermediate representation (IR), which stands between C and 6809 code. A function is a flat list of statements
// (labels, jumps, branches and evaluations) over trees of machine-sized operations. C's types are gone: a value has
// only a shape, and an array or a structure appears only as its address. For ints, `if (n > 0) total += n;` is:
//
//   branch    compare(le, load(&n), 0) to _1
//   evaluate  assign(&total, add(load(&total), load(&n)))
//   label     _1
//
// The parser makes the expressions through build.ts, which simplifies them as it goes, and lower.ts makes the
// statements. Then tail-calls.ts, loops.ts and registers.ts improve a function, in that order. This file has the data
// types, and the walks over them that the passes share.
import type { Place } from '../../../../common/diagnostics';
import type { Real } from '../../../../formats/os9/real';

/** The size and kind of a value. Whether an integer is signed belongs to the operations on it. */
export type Shape = 'byte' | 'word' | 'long' | 'float' | 'double';
export const SIZE: Readonly<Record<Shape, number>> = { byte: 1, word: 2, long: 4, float: 4, double: 8 };
export const isReal = (shape: Shape): boolean => shape === 'float' || shape === 'double';

/** A variable, a function or a literal: anything that has an address. Storages are told apart by identity. */
export interface Storage {
  /** `frame` is the stack, `data` the static area that Y points to, and `direct` the part of it in the direct page. */
  space: 'frame' | 'data' | 'direct' | 'code';
  /** The name in assembly, which is empty for a variable in the frame. */
  label: string;
  size: number;
  /** A frame variable's distance from the return address (see code/frame.ts). Parameters have one from the start. */
  position?: number;
  /** The register that the variable lives in, in place of the frame. */
  register?: 'u' | 'y';
  /** The variable was declared `register`, and is the one that Microware's compiler would keep in U. */
  wantsRegister?: boolean;
}

/**
 * `left` and `right` are the shifts. `halfDistance` is half the difference of two unsigned words, with the sign that
 * the seventeenth bit gives; distance.ts uses it to subtract pointers.
 */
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
/** A change of shape. `signed` says how an integer operand is to be read. */
export type Convert = { kind: 'convert'; shape: Shape; signed: boolean; operand: Expression };
export type Assign = { kind: 'assign'; shape: Shape; address: Expression; value: Expression; volatile?: boolean };
/** A comparison, whose value is 1 or 0. */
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
  /** C's `&&` and `||`, which evaluate `right` only if they must. */
  | { kind: 'logical'; shape: 'word'; operator: 'and' | 'or'; left: Expression; right: Expression }
  /** C's `test ? left : right`. */
  | { kind: 'choose'; shape: Shape; test: Expression; left: Expression; right: Expression }
  /** C's comma: `left` is evaluated for its side effects, and `right` gives the value. */
  | { kind: 'sequence'; shape: Shape; left: Expression; right: Expression }
  /** A structure that is passed as an argument, whose address is `operand`. */
  | { kind: 'block'; shape: 'word'; size: number; operand: Expression };

export type Statement = {
  place: Place;
  /** How many loops the statement is in. */
  loops: number;
} & (
  | { kind: 'label' | 'jump'; label: string }
  /** Jumps if `value` is not zero. */
  | { kind: 'branch'; value: Expression; label: string }
  /** Jumps to the case that equals `value`, or else to `label`. */
  | { kind: 'switch'; value: Expression; cases: [value: number, label: string][]; label: string }
  | { kind: 'evaluate'; value: Expression }
  | { kind: 'return'; value?: Expression }
  /** A line of #asm. `locals` is how many bytes of locals Microware's compiler would have on the stack here. */
  | { kind: 'assembly'; text: string; locals: number }
);

/** One function in the IR. */
export interface Routine {
  storage: Storage;
  place: Place;
  statements: Statement[];
  /** The variables must lie where Microware's compiler puts them, for the sake of #asm, setjmp or the debugger. */
  hasFixedFrame: boolean;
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

/** Returns a copy of a node with `change` applied to each of its children. */
export function mapChildren(node: Expression, change: (child: Expression) => Expression): Expression {
  if (node.kind === 'choose')
    return { ...node, test: change(node.test), left: change(node.left), right: change(node.right) };
  if ('left' in node) return { ...node, left: change(node.left), right: change(node.right) };
  if ('operand' in node) return { ...node, operand: change(node.operand) };
  if (node.kind === 'load') return { ...node, address: change(node.address) };
  if (node.kind === 'assign') return { ...node, address: change(node.address), value: change(node.value) };
  return node.kind === 'call' ? { ...node, callee: change(node.callee), args: node.args.map(change) } : node;
}

/** Whether a node, or any node below it, passes `test`. */
export function contains(node: Expression, test: (node: Expression) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => contains(child, test));
}

export const isVolatileAccess = (node: Expression): boolean => 'volatile' in node && node.volatile === true;
/** Whether an expression has side effects, so that it must be evaluated even if its value is not needed. */
export const hasEffects = (node: Expression): boolean =>
  contains(node, (part) => part.kind === 'assign' || part.kind === 'call' || isVolatileAccess(part));
export const valueOf = (statement: Statement): Expression | undefined =>
  'value' in statement ? statement.value : undefined;

/** Whether any node of any statement passes `test`. */
export function anyNode(statements: readonly Statement[], test: (node: Expression) => boolean): boolean {
  return statements.some((statement) => {
    const value = valueOf(statement);
    return value !== undefined && contains(value, test);
  });
}

/** Returns a statement with `change` applied to its expression, if it has one. */
export function mapValue(statement: Statement, change: (value: Expression) => Expression): Statement {
  const value = valueOf(statement);
  return value ? ({ ...statement, value: change(value) } as Statement) : statement;
}

/** Returns the labels that a statement may jump to. */
export function targetsOf(statement: Statement): string[] {
  if (statement.kind === 'switch') return [statement.label, ...statement.cases.map(([, label]) => label)];
  return statement.kind === 'jump' || statement.kind === 'branch' ? [statement.label] : [];
}

/** Maps each label to the index of its statement. */
export const labelIndexes = (statements: readonly Statement[]): Map<string, number> =>
  new Map(statements.flatMap((statement, index) => (statement.kind === 'label' ? [[statement.label, index]] : [])));

/** Parameters lie above the return address, and locals below it. */
export const isParameter = ({ position = 0 }: Storage): boolean => position > 0;

/** Returns the variable that a load or an assignment reaches by name, and not through a pointer. */
export function variableOf(node: Expression): Storage | undefined {
  return (node.kind === 'load' || node.kind === 'assign') && node.address.kind === 'address'
    ? node.address.storage
    : undefined;
}

export const isDivision = (node: Expression): node is Binary & { operator: 'divide' | 'remainder' } =>
  node.kind === 'binary' && (node.operator === 'divide' || node.operator === 'remainder');

export const isSum = (node: Expression): node is Binary & { operator: 'add' } =>
  node.kind === 'binary' && node.operator === 'add';

/** Takes `base + constant` apart, or returns undefined for any other expression. */
export function splitOffset(node: Expression): { base: Expression; offset: Constant } | undefined {
  return isSum(node) && node.right.kind === 'constant' ? { base: node.left, offset: node.right } : undefined;
}

/** Returns the `amount` of `variable = variable + amount`, or undefined for any other expression. */
export function incrementOf(node: Expression): Expression | undefined {
  const variable = variableOf(node);
  if (!variable || node.kind !== 'assign' || !isSum(node.value)) return undefined;
  const { left, right } = node.value;
  return left.kind === 'load' && variableOf(left) === variable ? right : undefined;
}
