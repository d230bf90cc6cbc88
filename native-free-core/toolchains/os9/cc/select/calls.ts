// Selects calls. Arguments are evaluated and pushed from right to left, and the caller removes them afterwards:
//
//   f(a, 1)    =>    ldx #1 / ldd a / pshs d,x / bsr f / leas 4,s
import { changes, X } from '../code/effects';
import { immediate, indexed, op, registerOp, toLabel, type Code } from '../code/instruction';
import { SIZE, type Call, type Expression } from '../ir/ir';
import { pointedAt } from './addressing';
import { longAt, pushLong } from './longs';
import { pushDouble } from './reals';
import type { Selector } from './selector';
import { toD, toIndex, toStack, type Value } from './value';

const sizeOnStack = (arg: Expression): number => (arg.kind === 'block' ? arg.size : SIZE[arg.shape]);

/** Makes room for a structure, and copies it there with the library's `_strass(to, from, size)`. */
function pushStructure(selector: Selector, address: Expression, size: number): Code {
  return [
    ...toIndex(selector.value(address, 'x')),
    op('leas', indexed('s', -size)),
    op('ldd', immediate(size)),
    registerOp('pshs', 'd'),
    registerOp('pshs', 'x'),
    op('leax', indexed('s', 2 * SIZE.word)),
    registerOp('pshs', 'x'),
    toLabel('bsr', '_strass'),
    op('leas', indexed('s', 3 * SIZE.word)),
  ];
}

function pushWide(selector: Selector, arg: Expression): Code {
  if (arg.kind === 'block') return pushStructure(selector, arg.operand, arg.size);
  return arg.shape === 'long' ? pushLong(longAt(selector, arg)) : pushDouble(selector, arg);
}

/** Two words go in one `pshs d,x` if the first gains by going to X, and can wait there while the second is loaded. */
function canPushTogether(first: Value, second: Value): boolean {
  return first.register !== 'd' && first.register !== 'u' && second.operand !== undefined && !changes(toD(second), X);
}

function pushArguments(selector: Selector, args: readonly Expression[]): Code {
  const code: Code = [];
  // Each word is held back until the next argument shows whether the two can be pushed together.
  let waiting: Value | undefined;
  for (const arg of [...args].reverse()) {
    const word = arg.shape === 'word' && arg.kind !== 'block' ? selector.value(arg) : undefined;
    if (waiting && word && canPushTogether(waiting, word)) {
      code.push(...toIndex(waiting), ...toD(word), registerOp('pshs', 'd', 'x'));
      waiting = undefined;
      continue;
    }
    if (waiting) code.push(...toStack(waiting));
    if (!word) code.push(...pushWide(selector, arg));
    waiting = word;
  }
  return waiting ? [...code, ...toStack(waiting)] : code;
}

function jumpTo(selector: Selector, callee: Expression): Code {
  if (callee.kind === 'address' && callee.storage.space === 'code') return [toLabel('bsr', callee.storage.label)];
  const { code, operand } = pointedAt(selector.value(callee, 'x'));
  return [...code, op('jsr', operand)];
}

export function call(selector: Selector, { callee, args }: Call): Code {
  const code = [...pushArguments(selector, args), ...jumpTo(selector, callee)];
  const bytes = args.reduce((total, arg) => total + sizeOnStack(arg), 0);
  return bytes > 0 ? [...code, op('leas', indexed('s', bytes))] : code;
}
