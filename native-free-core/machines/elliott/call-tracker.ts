// Follows a program's calls and returns for the debugger, on a shadow stack (common/shadow-stack.ts). The machine has
// no instructions to call and return, so they are recognised by the idiom that programs use:
//
//   call     11 SUB     store S in the routine's link word       return   0 SUB    load B from that word
//             8 SUB+1   jump to the word after it                        /8 1      jump to B + 1, or to a later exit
//
// A routine may also give up its return, and jump back into the code of one of its callers. LOWL says where that
// happens. In other programs it shows when a link word is used again, or when a jump comes to a place that a caller,
// which is still waiting, has itself been.
import { ADDRESS_MASK, Fn, MODIFIER, MODULE, order } from '../../chips/elliott903/words';
import type { DebugInfo } from '../../common/debug-info';
import { MAIN_IMAGE, type CallLog, type CallStack, type Probes } from '../../common/processor';
import { ShadowStack } from '../../common/shadow-stack';
import type { State } from './state';

/** A return skips over its call and any parameters. An indexed jump that goes further than this is through a table. */
const MAX_RETURN_OFFSET = 31;
/** A jump to the word after a link is a call if it comes within this many words of storing that link. */
const MAX_CALL_WORDS = 4;
const NO_LINK = -MODULE;

export class CallTracker {
  readonly stack = new ShadowStack();
  /** The address of a function 11 that no jump has followed yet, and the word that it has stored S in. */
  private linkStoredAt = NO_LINK;
  private link = 0;
  /** Where the last jump went. Every word from there to the present one has been obeyed. */
  private runStart = 0;
  private readonly escapes: ReadonlySet<number> | undefined;
  /** For each address, the serial number of the call that last jumped there, or passed it on the way to a call. */
  private readonly visitors: Int32Array;
  /** For each link word that has been asked about, whether the program ever takes a copy of it. */
  private readonly isCopiedLink = new Map<number, boolean>();

  constructor(
    private readonly state: State,
    debug: DebugInfo | undefined,
  ) {
    this.escapes = debug?.escapes && new Set(debug.escapes);
    this.visitors = new Int32Array(this.escapes ? 0 : state.store.length);
  }

  /** Forgets the run so far, when the operator starts the machine. */
  restart(): void {
    this.stack.depth = 0;
    this.stack.renewSerial();
    this.linkStoredAt = NO_LINK;
    this.runStart = this.state.s;
    this.isCopiedLink.clear();
  }

  /** Returns the profile's log, if time is being counted. */
  logIn({ costs, calls }: Probes): CallLog | undefined {
    return costs && calls?.logOf(this, MAIN_IMAGE, this.state.s);
  }

  noteLink(address: number, link: number): void {
    this.linkStoredAt = address;
    this.link = link;
  }

  /** Is told whenever the instruction `word`, at `from`, is followed by any but the next. */
  noteJump(from: number, word: number, to: number): void {
    const { stack, linkStoredAt, link } = this;
    const distance = from - linkStoredAt;
    this.linkStoredAt = NO_LINK;
    if (distance === 1 || (to === link + 1 && distance > 0 && distance <= MAX_CALL_WORDS)) {
      this.noteRun(from);
      this.call(from + 1, to, link);
    } else if ((word & MODIFIER) !== 0 && isShort(word & ADDRESS_MASK)) {
      this.returnThroughB();
    } else if (stack.depth > 0) {
      this.jumpInRoutine(to);
    } else if (to < this.visitors.length) {
      this.visitors[to] = stack.serialAt(0);
    }
    this.runStart = to;
  }

  callStack(maxCalls: number): CallStack {
    const { stack } = this;
    const calls = stack
      .depthsFrom(stack.depth, maxCalls)
      .map((depth) => ({
        returnAddress: stack.returnAddressAt(depth),
        entry: stack.entryAt(depth),
        link: stack.markAt(depth),
      }));
    return { depth: stack.depth, calls };
  }

  /** A run is a few words long, and for those a loop is much quicker than `fill`. */
  private noteRun(end: number): void {
    const { stack, visitors } = this;
    const serial = stack.serialAt(stack.depth);
    for (let address = this.runStart; address < end && address < visitors.length; address++) visitors[address] = serial;
  }

  /** An earlier call through the same link has lost its return, unless the routine keeps a copy so as to recurse. */
  private call(returnAddress: number, entry: number, link: number): void {
    const { stack } = this;
    for (let depth = stack.depth; depth > stack.searchLimit; depth--) {
      if (stack.markAt(depth) !== link) continue;
      if (!this.isCopied(link)) stack.end(depth);
      break;
    }
    stack.push(returnAddress, entry, link);
  }

  /** B has the link as the call stored it, or as the routine has moved it on past its parameters. */
  private returnThroughB(): void {
    const { stack } = this;
    const { store, bAddress } = this.state;
    const b = store[bAddress] & ADDRESS_MASK;
    for (let depth = stack.depth; depth > stack.searchLimit; depth--) {
      const stored = (stack.returnAddressAt(depth) - 1) & ADDRESS_MASK;
      if (b === stored || b === (store[stack.markAt(depth)] & ADDRESS_MASK)) return stack.end(depth);
    }
    // The routine was entered without a call, so the places that it has jumped to are not the caller's own.
    stack.renewSerial();
  }

  private jumpInRoutine(to: number): void {
    const { stack, escapes, visitors } = this;
    const { depth } = stack;
    // A routine can also return by a jump that it has built, or by a change of level.
    if (to === stack.returnAddressAt(depth) && !this.isRecursiveFrom(depth - 1)) {
      stack.end(depth);
    } else if (escapes) {
      // LOWL's one recursive routine has its link kept by the program, and outlives an escape.
      while (escapes.has(to) && stack.depth > 0 && !this.isCopied(stack.markAt(stack.depth))) stack.end(stack.depth);
    } else if (to < visitors.length && visitors[to] !== stack.serialAt(depth)) {
      for (let outer = depth - 1; outer >= stack.searchLimit; outer--) {
        if (stack.serialAt(outer) === visitors[to] && !this.isRecursiveFrom(outer)) return stack.end(outer + 1);
      }
      visitors[to] = stack.serialAt(depth);
    }
  }

  /** Tells whether the innermost routine is also the one at an outer depth, so that the two share their code. */
  private isRecursiveFrom(outer: number): boolean {
    const { stack } = this;
    return outer > 0 && stack.entryAt(outer) === stack.entryAt(stack.depth);
  }

  /** Looks in the link's module of store for an instruction that brings the link into the accumulator. */
  private isCopied(link: number): boolean {
    let isCopied = this.isCopiedLink.get(link);
    if (isCopied === undefined) {
      const start = link & ~ADDRESS_MASK;
      const module = this.state.store.subarray(start, start + MODULE);
      isCopied = [Fn.load, Fn.negateAndAdd].some((fn) => module.includes(order(fn, link)));
      this.isCopiedLink.set(link, isCopied);
    }
    return isCopied;
  }
}

/** An offset near the top of the address field is a negative one. */
function isShort(offset: number): boolean {
  return offset <= MAX_RETURN_OFFSET || offset >= MODULE - MAX_RETURN_OFFSET;
}
