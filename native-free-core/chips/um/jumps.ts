// Tells calls from other jumps, for the debugger. The Universal Machine has only one jump, which goes through a
// register, so what a jump is for shows only in the instructions that lead up to it:
//
//   call       r6 := f;  r1 := NEXT;  goto r6                         NEXT is the address after the jump
//   direct     r6 := NEXT;  r7 := loop;  if (r3 != 0) r6 := r7;  goto r6
//   indirect   r5 := m[r0][r2];  goto r5                              a return, or a jump through a table
import { decode, Op, REGISTERS } from './instructions';

export type JumpKind = 'call' | 'direct' | 'indirect';

/** Only this many words before a jump are looked at. */
const MAX_LEAD_IN = 10;

/** What is known of a register's value. */
interface Content {
  /** The value is one of some constants in the code. */
  isConstant: boolean;
  /** The addresses of the loads of constants that the value was made from. */
  sources: number[];
}

const UNKNOWN: Content = { isConstant: false, sources: [] };

/** Returns undefined if the word at the address is no jump. */
export function jumpKindAt(address: number, wordAt: (address: number) => number): JumpKind | undefined {
  const jump = decode(wordAt(address));
  if (jump.op !== Op.jump) return undefined;
  let start = address;
  while (start > 0 && address - start < MAX_LEAD_IN && decode(wordAt(start - 1)).op !== Op.jump) start--;

  const registers = new Array<Content>(REGISTERS).fill(UNKNOWN);
  const loadsOfNext = new Set<number>();
  for (let at = start; at < address; at++) {
    const { op, a, b, c, value } = decode(wordAt(at));
    if (op === Op.value) {
      registers[a] = { isConstant: true, sources: [at] };
      if (value === address + 1) loadsOfNext.add(at);
    } else if (op === Op.move) {
      registers[a] = joined(registers[a], registers[b]);
    } else if (op === Op.load || op === Op.store) {
      // An address that is read or written is that of data, which may well follow a jump.
      for (const load of registers[op === Op.load ? c : b].sources) loadsOfNext.delete(load);
      if (op === Op.load) registers[a] = UNKNOWN;
    } else if (op >= Op.add && op <= Op.nand) {
      registers[a] = joined(registers[b], registers[c]);
    } else if (op === Op.map || op === Op.input) {
      registers[op === Op.map ? b : c] = UNKNOWN;
    }
  }

  // A branch also loads the address after itself, but only as one of the places that it may go to.
  const target = registers[jump.c];
  if ([...loadsOfNext].some((load) => !target.sources.includes(load))) return 'call';
  return target.isConstant ? 'direct' : 'indirect';
}

function joined(left: Content, right: Content): Content {
  return {
    isConstant: left.isConstant && right.isConstant,
    sources: [...new Set([...left.sources, ...right.sources])],
  };
}
