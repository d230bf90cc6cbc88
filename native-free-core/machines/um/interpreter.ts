// The Universal Machine's interpreter. It runs whatever has not been translated, reports every fault, and tells the
// translator of each jump and of each store into translated code. An instruction is one word, in one of two forms:
//
//   bits   31..28   27..25   24..9    8..6   5..3   2..0
//          op       unused            A      B      C        A, B and C are the numbers of registers
//          13       A        value, in bits 24..0
import { count } from '../../common/format';
import type { LineTerminal } from '../../common/line-terminal';
import { Op, VALUE_LIMIT } from '../../chips/um/instructions';
import type { CallTracker } from './call-tracker';
import { Cell, MAX_SEGMENTS, OUTPUT_BYTES } from './layout';
import type { Store } from './store';
import { extraWords, type Translator } from './translator';

/**
 * Why the interpreter stopped before its fuel ran out. After `jumped` it has come to translated code or to a new
 * program, or has made a call or a return that the debugger follows. After any other stop the counter is still at the
 * instruction, which has not been counted.
 */
export type InterpreterStop = 'jumped' | 'halt' | 'input' | 'outputFull' | { failure: string };

const TABLE = Cell.table;

export class Interpreter {
  /** Why the last `run` stopped early, if it did. This is a field so that `run` need not allocate a result. */
  stop: InterpreterStop | undefined;

  constructor(
    private readonly store: Store,
    private readonly translator: Translator,
    private readonly terminal: LineTerminal,
    private readonly calls?: CallTracker,
  ) {}

  /** Runs at most `fuel` instructions, and returns how many ran. Register number r is simply `words[r]`. */
  run(fuel: number): number {
    const { store, translator, calls } = this;
    let { words } = store;
    const { length } = translator.layout;
    let { translated } = translator.layout;
    let code = translator.layout.code >> 2;
    let pc = words[Cell.pc];
    let stop: InterpreterStop | undefined;
    let done = 0;
    running: for (; done < fuel; done++, pc++) {
      if (pc >>> 0 >= length) {
        stop = { failure: `the counter is outside segment 0, which has ${count(length, 'word')}` };
        break;
      }
      const word = words[code + pc];
      const op = word >>> 28;
      if (op === (13 satisfies typeof Op.value)) {
        words[(word >> 25) & 7] = word & (VALUE_LIMIT - 1);
        continue;
      }
      // `a` is the number of a register, while `b` and `c` are the values in theirs.
      const a = (word >> 6) & 7;
      const b = words[(word >> 3) & 7];
      const c = words[word & 7];
      // The engine makes a jump table only of literal cases. A case that cannot stop the run goes on with `continue`.
      switch (op) {
        case 0 satisfies typeof Op.move:
          if (c !== 0) words[a] = b;
          continue;
        case 1 satisfies typeof Op.load:
          if (b >>> 0 >= MAX_SEGMENTS || c >>> 0 >= words[TABLE + 2 * b + 1]) stop = this.badAccess('load from', b, c);
          else words[a] = words[(words[TABLE + 2 * b] >> 2) + c];
          break;
        case 2 satisfies typeof Op.store: {
          const id = words[a];
          if (id >>> 0 >= MAX_SEGMENTS || b >>> 0 >= words[TABLE + 2 * id + 1]) {
            stop = this.badAccess('store into', id, b);
            break;
          }
          if (id === 0 && store.bytes[translated + b] !== 0 && words[code + b] !== c) translator.markVolatile(b);
          words[(words[TABLE + 2 * id] >> 2) + b] = c;
          continue;
        }
        case 3 satisfies typeof Op.add:
          words[a] = b + c;
          continue;
        case 4 satisfies typeof Op.multiply:
          words[a] = Math.imul(b, c);
          continue;
        case 5 satisfies typeof Op.divide:
          if (c === 0) stop = { failure: 'division by zero' };
          else words[a] = (b >>> 0) / (c >>> 0);
          break;
        case 6 satisfies typeof Op.nand:
          words[a] = ~(b & c);
          continue;
        case 12 satisfies typeof Op.jump:
          if (b !== 0) {
            stop = this.loadProgram(b);
          } else if (c >>> 0 >= length) {
            stop = this.badAccess('goto', 0, c);
          } else if (calls?.noteJump(pc, c)) {
            translator.noteJump(c);
          } else if (!translator.noteJump(c)) {
            // The loop's own step then takes the counter to the target.
            pc = c - 1;
            continue;
          }
          if (stop) break;
          pc = c;
          stop = 'jumped';
          done++;
          break running;
        default:
          stop = this.runOther(word, c);
          // A map may have enlarged the memory, or moved segment 0.
          words = store.words;
          translated = translator.layout.translated;
          code = translator.layout.code >> 2;
      }
      if (stop) break;
    }
    store.words[Cell.pc] = pc;
    this.stop = stop;
    return done;
  }

  /** Runs the operations that are kept out of the main loop: halt, map, unmap, output and input. */
  private runOther(word: number, c: number): InterpreterStop | undefined {
    const { store, terminal } = this;
    const { words } = store;
    switch (word >>> 28) {
      case Op.halt:
        return 'halt';
      case Op.map: {
        const id = store.map(c >>> 0);
        this.translator.resetIfMoved();
        if (id === 0) return this.outOfMemory(c >>> 0);
        store.words[(word >> 3) & 7] = id;
        return undefined;
      }
      case Op.unmap:
        if (c === 0) return { failure: 'segment 0 cannot be unmapped' };
        if (!store.isMapped(c)) return { failure: `unmap of segment ${c >>> 0}, which is not mapped` };
        store.unmap(c);
        return undefined;
      case Op.output:
        if (c >>> 0 > 0xff) return { failure: `output of ${c >>> 0}, which is more than 255` };
        if (words[Cell.outputLength] === OUTPUT_BYTES) return 'outputFull';
        store.bytes[4 * Cell.output + words[Cell.outputLength]] = c;
        words[Cell.outputLength]++;
        return undefined;
      case Op.input: {
        const byte = terminal.read();
        if (byte === undefined && !terminal.ended) return 'input';
        // The end of the input reads as a word of all ones.
        words[word & 7] = byte ?? -1;
        return undefined;
      }
      default:
        return { failure: `there is no operation ${word >>> 28}` };
    }
  }

  /** Replaces segment 0 with a copy of another segment. */
  private loadProgram(id: number): InterpreterStop | undefined {
    const { store } = this;
    if (!store.isMapped(id)) return { failure: `load of a program from segment ${id >>> 0}, which is not mapped` };
    // Loading the same words again is only a jump, and what has been translated stays good.
    if (store.equalsProgram(id)) {
      store.words[Cell.programsLoaded]++;
      return undefined;
    }
    const length = store.lengthOf(id);
    if (!store.replaceProgram(length, extraWords(length))) {
      this.translator.resetIfMoved();
      return this.outOfMemory(length);
    }
    store.words.copyWithin(store.baseOf(0), store.baseOf(id), store.baseOf(id) + length);
    store.words[Cell.programsLoaded]++;
    this.translator.reset();
    return undefined;
  }

  private badAccess(what: string, id: number, index: number): InterpreterStop {
    const cause = this.store.isMapped(id) ? `has ${count(this.store.lengthOf(id), 'word')}` : 'is not mapped';
    return { failure: `${what} word ${index >>> 0} of segment ${id >>> 0}, which ${cause}` };
  }

  private outOfMemory(length: number): InterpreterStop {
    const { hasIdentifier, mebibytes } = this.store;
    const limit = hasIdentifier ? `${mebibytes} MiB, which --memory changes` : count(MAX_SEGMENTS, 'segment');
    return { failure: `there is no room for ${count(length, 'more word')}: the limit is ${limit}` };
  }
}
