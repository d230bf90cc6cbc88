// Follows a program's calls and returns for the debugger, on a shadow stack (common/shadow-stack.ts).
//
// chips/um/jumps.ts says which jumps are calls. A return is an indirect jump to the return address of an outstanding
// call, through whichever register. A tail call is a plain jump, and leaves the stack as it is.
//
// A routine may also give up its return, as a calculator does when it goes from an error straight back to its main
// loop. Such a call is *abandoned* once its return address is nowhere left to be found.
import { REGISTERS } from '../../chips/um/instructions';
import { jumpKindAt, type JumpKind } from '../../chips/um/jumps';
import type { DataLabel, DebugInfo } from '../../common/debug-info';
import type { CallStack } from '../../common/processor';
import { ShadowStack } from '../../common/shadow-stack';
import { Cell } from './layout';
import type { Store } from './store';

/** A routine that has pushed more than this many words is taken to have its return address among them. */
const MAX_SEARCHED_FRAME = 64;
/** A return address is also looked for in this many words at the top of each stack. */
const STACK_TOP_WORDS = 4;
/** Data of more than this many words is a stack or a buffer, and no place to keep a return address. */
const MAX_VARIABLE_WORDS = 64;

const KINDS = [undefined, 'call', 'direct', 'indirect'] as const;
const NOT_JUDGED = 0;

export class CallTracker {
  readonly stack = new ShadowStack();
  /** For each word of the program that has been judged, one more than the index of its kind. */
  private readonly kinds: Uint8Array;
  private readonly stackRegisters: number[] = [];
  /** The register that points to the call stack, if the assembler has found one. */
  private readonly callStackRegister: number | undefined;
  private readonly variables: DataLabel[];
  private readonly dataAddresses: Set<number>;

  /** `program` has the words that the machine was started with. */
  constructor(
    private readonly store: Store,
    private readonly program: Int32Array,
    debug: DebugInfo | undefined,
  ) {
    for (const { pointer, holdsCalls } of debug?.stacks ?? []) {
      if (!('register' in pointer)) continue;
      const register = Number(pointer.register.slice(1));
      this.stackRegisters.push(register);
      if (holdsCalls) this.callStackRegister = register;
    }
    this.kinds = new Uint8Array(program.length);
    this.dataAddresses = new Set(debug?.data?.map(({ address }) => address));
    this.variables = debug?.data?.filter(({ length, text }) => length <= MAX_VARIABLE_WORDS && !text) ?? [];
  }

  /** Tells whether the word at an address is a jump that `noteJump` must hear of. Translated code leaves before one. */
  follows(address: number): boolean {
    const kind = this.kindAt(address);
    return kind === 'call' || kind === 'indirect';
  }

  /** Is told of a jump within segment 0. Returns whether the stack has changed. */
  noteJump(address: number, target: number): boolean {
    const { stack, store } = this;
    const kind = this.kindAt(address);
    if (kind === undefined || kind === 'direct' || store.words[Cell.programsLoaded] !== 0) return false;
    const before = stack.depth;
    if (kind === 'call') {
      stack.depth = this.liveDepth();
      const pointer = this.callStackRegister === undefined ? 0 : store.words[Cell.registers + this.callStackRegister];
      stack.push(address + 1, target, pointer);
      return true;
    }
    for (let depth = before; depth > stack.searchLimit; depth--) {
      if (stack.returnAddressAt(depth) !== target) continue;
      stack.end(depth);
      return true;
    }
    stack.depth = this.liveDepth();
    return stack.depth !== before;
  }

  /** Looking must change nothing, so abandoned calls are only left out here, and are dropped at the next jump. */
  callStack(maxCalls: number): CallStack {
    const { stack } = this;
    const depth = this.store.words[Cell.programsLoaded] === 0 ? this.liveDepth() : 0;
    const calls = stack
      .depthsFrom(depth, maxCalls)
      .map((at) => ({
        returnAddress: stack.returnAddressAt(at),
        entry: stack.entryAt(at),
        stackPointer: this.callStackRegister === undefined ? undefined : stack.markAt(at),
      }));
    return { depth, calls };
  }

  /**
   * Jumps are judged by the program as it was loaded, so that the answer is the same whenever it is first asked for. A
   * word that has been changed since is not followed.
   */
  private kindAt(address: number): JumpKind | undefined {
    const { program, store, kinds } = this;
    if (store.words[store.baseOf(0) + address] !== program[address]) return undefined;
    if (kinds[address] === NOT_JUDGED) {
      const guess = jumpKindAt(address, (at) => program[at]);
      // What looks like a return address may be a pointer to data that follows the jump.
      kinds[address] = 1 + KINDS.indexOf(guess === 'call' && this.dataAddresses.has(address + 1) ? 'indirect' : guess);
    }
    return KINDS[kinds[address] - 1];
  }

  private liveDepth(): number {
    let { depth } = this.stack;
    while (depth > 0 && this.isAbandoned(depth)) depth--;
    return depth;
  }

  /** Without a known call stack, a return address could be anywhere, and so no call counts as abandoned. */
  private isAbandoned(depth: number): boolean {
    const { stack, callStackRegister } = this;
    if (callStackRegister === undefined) return false;
    const { words } = this.store;
    const wanted = stack.returnAddressAt(depth);
    const pointer = words[Cell.registers + callStackRegister];
    const pushed = stack.markAt(depth) - pointer;
    if (pushed > MAX_SEARCHED_FRAME || this.holds(pointer, pushed, wanted)) return false;
    for (let register = 0; register < REGISTERS; register++) {
      if (words[Cell.registers + register] === wanted) return false;
    }
    if (this.stackRegisters.some((register) => this.holds(words[Cell.registers + register], STACK_TOP_WORDS, wanted)))
      return false;
    return !this.variables.some(({ address, length }) => this.holds(address, length, wanted));
  }

  /** Tells whether a stretch of segment 0 has a value. The search goes down, as a return address is pushed first. */
  private holds(start: number, length: number, value: number): boolean {
    const { store } = this;
    const base = store.baseOf(0);
    for (let address = Math.min(start + length, store.lengthOf(0)) - 1; address >= Math.max(0, start); address--) {
      if (store.words[base + address] === value) return true;
    }
    return false;
  }
}
