// Builds a function's stack frame: it gives each slot (a variable in the frame) its position, adds the entry and exit
// code, and turns every mention of a slot into an offset from S.
//
// The stack grows downwards. A position counts from the return address, and so never changes:
//
//   position   contents
//   +4 ...     later arguments; the caller pushes them from right to left, and removes them afterwards
//   +2         first argument
//    0         return address
//   -2         the caller's U, if this function uses U
//   -4         the caller's Y, if this function uses Y too
//   below      locals and temporaries, the busiest lowest
//   S ->       arguments and operands that are pushed at the moment
//
// There is no frame pointer. The distance from S up to the return address, called the depth, is known at every
// instruction, and a slot is reached as `position + depth,s`.
//
// A fixed frame is laid out as Microware's compiler does it: U is always saved, and the locals follow in the order of
// their declarations. Functions with #asm or setjmp rely on that, and so does the debugger.
import { isParameter, type Storage } from '../ir/ir';
import { X } from './effects';
import {
  immediate,
  indexed,
  isCall,
  label,
  labelOf,
  op,
  registerOp,
  stackGrowthOf,
  toLabel,
  type Code,
  type Instruction,
} from './instruction';
import { pushedBytes } from './paths';

export const RETURN_ADDRESS_SIZE = 2;
export const SAVED_U_SIZE = 2;
const REGISTER_SIZE = 2;

/** The stack check asks for this many bytes more than the function needs, for library routines and interrupts. */
const STACK_MARGIN = 64;
/** A function that calls nothing may use this much of its caller's margin unchecked. */
const MAX_UNCHECKED_BYTES = 32;
/** The inline check subtracts from S, and a larger amount could wrap past address 0. */
const MAX_CHECKED_INLINE = 128;
/** Pushing these registers along with the saved ones makes room for so many bytes of locals, and saves a `leas`. */
const FILLERS: Record<number, string[] | undefined> = { 2: ['d'], 4: ['d', 'x'] };

export interface FrameOptions {
  /** The registers that hold variables and must be saved, from the lowest address up. */
  saved: string[];
  /** The size of the locals in a fixed frame, or undefined if the layout is free. */
  fixedLocalBytes: number | undefined;
  checksStack: boolean;
  /** Given a label to branch to, the stack check handles its usual case inline, which is faster but longer. */
  checkedLabel?: string;
}

/** Positions the slots that have no position yet, and returns the size of all the locals. */
function placeSlots(code: Code, { saved, fixedLocalBytes }: FrameOptions): number {
  const usesPerByte = new Map<Storage, number>();
  for (const { operand } of code) {
    const slot = operand?.slot;
    if (!slot) continue;
    const isPlaced = isParameter(slot) || (fixedLocalBytes !== undefined && slot.position !== undefined);
    if (!isPlaced) usesPerByte.set(slot, (usesPerByte.get(slot) ?? 0) + 1 / slot.size);
  }
  // The busiest slots come last, and so lie nearest to S, where offsets are shortest.
  let size = fixedLocalBytes ?? 0;
  for (const [slot] of [...usesPerByte].sort((left, right) => left[1] - right[1])) {
    size += slot.size;
    slot.position = -REGISTER_SIZE * saved.length - size;
  }
  return size;
}

const moveStack = (bytes: number): Code => (bytes === 0 ? [] : [op('leas', indexed('s', bytes))]);

/** `_stkcheck` ends the program if the stack cannot grow by -D bytes. `_stbot` is the lowest address it has allowed. */
function stackCheck(bytes: number, checkedLabel: string | undefined): Code {
  const call = [op('ldd', immediate(-bytes)), toLabel('bsr', '_stkcheck')];
  if (checkedLabel === undefined || bytes > MAX_CHECKED_INLINE) return call;
  return [
    op('leax', indexed('s', -bytes)),
    op('cmpx', { ...indexed('y'), symbol: '_stbot' }),
    toLabel('bcc', checkedLabel),
    ...call,
    label(checkedLabel),
  ];
}

function needsStackCheck(body: Code, stackBytes: number, { checksStack, fixedLocalBytes }: FrameOptions): boolean {
  if (!checksStack) return false;
  if (stackBytes > MAX_UNCHECKED_BYTES || fixedLocalBytes !== undefined) return true;
  // The helpers for integer arithmetic, such as ccmult, fit in the margin.
  return body.some((instruction) => isCall(instruction) && !labelOf(instruction).startsWith('cc'));
}

/** Saves the registers, and makes room for the locals. */
function prologue(localBytes: number, saved: string[]): Code {
  if (saved.length === 0) return moveStack(-localBytes);
  const fillers = FILLERS[localBytes];
  if (fillers) return [registerOp('pshs', ...fillers, ...saved)];
  return [registerOp('pshs', ...saved), ...moveStack(-localBytes)];
}

/** Drops `bytes` from the stack, restores the saved registers and returns. */
function epilogue({ passes = 0 }: Instruction, bytes: number, saved: string[]): Code {
  // Pulling whichever of D and X does not hold the result drops two bytes without a `leas`.
  if (bytes === REGISTER_SIZE) return [registerOp('puls', passes & X ? 'd' : 'x', ...saved, 'pc')];
  const leave = saved.length > 0 ? registerOp('puls', ...saved, 'pc') : op('rts');
  return bytes > 0 ? [...moveStack(bytes), leave] : [leave];
}

/** Marks each instruction of straight-line code with its depth. */
function withDepths(code: Code, start: number): Code {
  const marked: Code = [];
  let depth = start;
  for (const instruction of code) {
    marked.push({ ...instruction, depth });
    depth += stackGrowthOf(instruction);
  }
  return marked;
}

/**
 * A line of #asm expects below it only the locals that Microware's compiler would have made room for by then, which
 * the line's `depth` gives. S is therefore moved up before a run of such lines, and back down after it.
 */
function inlineAssembly(body: Code, index: number, localBytes: number, depth: number): Code {
  const line = body[index];
  const surplus = localBytes - (line.depth ?? 0);
  const isInRun = (other: Instruction | undefined): boolean => other?.mnemonic === 'raw' && other.depth === line.depth;
  const move = (bytes: number): Code => moveStack(bytes).map((step) => ({ ...step, place: line.place }));
  return [
    ...(isInRun(body[index - 1]) ? [] : move(surplus)),
    { ...line, depth: depth - surplus },
    ...(isInRun(body[index + 1]) ? [] : move(-surplus)),
  ];
}

function withSlotResolved(instruction: Instruction, depth: number): Instruction {
  const { operand } = instruction;
  if (!operand?.slot) return { ...instruction, depth };
  const offset = operand.offset + (operand.slot.position ?? 0) + depth;
  return { ...instruction, depth, operand: { ...operand, mode: 'indexed', slot: undefined, offset } };
}

/** Returns the complete function, and the most stack that it takes below its return address. */
export function addFrame(body: Code, options: FrameOptions): { code: Code; stackBytes: number } {
  const { saved, checkedLabel } = options;
  const localBytes = placeSlots(body, options);
  const frameSize = localBytes + REGISTER_SIZE * saved.length;
  const pushed = pushedBytes(body);
  const stackBytes = frameSize + pushed.reduce((max, bytes) => Math.max(max, bytes), 0);

  const check = needsStackCheck(body, stackBytes, options) ? stackCheck(STACK_MARGIN + stackBytes, checkedLabel) : [];
  const entry = withDepths([...check, ...prologue(localBytes, saved)], 0);
  const rest = body.flatMap((instruction, index): Code => {
    const { mnemonic, place, hot } = instruction;
    const depth = frameSize + pushed[index];
    if (mnemonic === 'raw') return inlineAssembly(body, index, localBytes, depth);
    if (mnemonic !== 'return') return [withSlotResolved(instruction, depth)];
    const exit = epilogue(instruction, localBytes + pushed[index], saved);
    return withDepths(exit, depth).map((step) => ({ ...step, place, hot }));
  });
  return { code: [...entry, ...rest], stackBytes };
}
