import { count } from '../../common/format';
import type { LineTerminal } from '../../common/line-terminal';
import { Op, VALUE_LIMIT } from '../../chips/um/instructions';
import { Cell, MAX_SEGMENTS, OUTPUT_BYTES } from './layout';
import type { Store } from './store';
import { extraWords, type Translator } from './translator';

/** Why it stopped early. The counter is then still at the instruction, except after `translated`. */
export type Stop = 'translated' | 'halt' | 'input' | 'output' | { failure: string };

const TABLE = Cell.table;

export class Interpreter {
  stop: Stop | undefined;

  constructor(
    private readonly store: Store,
    private readonly translator: Translator,
    private readonly terminal: LineTerminal,
  ) {}

  /** Returns how many instructions it ran. The registers are the memory's first words. */
  run(fuel: number): number {
    const { store, translator } = this;
    let { words } = store;
    const { length } = translator.layout;
    let { translated } = translator.layout;
    let code = translator.layout.code >> 2;
    let pc = words[Cell.pc];
    let stop: Stop | undefined;
    let done = 0;
    running: for (; done < fuel; done++, pc++) {
      if (pc >>> 0 >= length) {
        stop = { failure: `the counter is outside segment 0, which has ${count(length, 'word')}` };
        break;
      }
      const word = words[code + pc];
      const op = word >>> 28;
      if (op === 13) {
        words[(word >> 25) & 7] = word & (VALUE_LIMIT - 1);
        continue;
      }
      const a = (word >> 6) & 7;
      const b = words[(word >> 3) & 7];
      const c = words[word & 7];
      // Numbers, and not Op's names, make the switch a jump table.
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
          if (id === 0 && store.bytes[translated + b] !== 0 && words[code + b] !== c) translator.overwritten(b);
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
          if (b !== 0 && (stop = this.loadProgram(b))) break;
          if (b === 0 && c >>> 0 >= length) {
            stop = this.badAccess('goto', 0, c);
            break;
          }
          if (b === 0 && !translator.arrive(c)) {
            pc = c - 1;
            continue;
          }
          [pc, stop] = [c, 'translated'];
          done++;
          break running;
        default:
          stop = this.rare(word, c);
          // A map may have enlarged the memory, or moved segment 0.
          ({ words } = store);
          ({ translated } = translator.layout);
          code = translator.layout.code >> 2;
      }
      if (stop) break;
    }
    store.words[Cell.pc] = pc;
    this.stop = stop;
    return done;
  }

  private rare(word: number, c: number): Stop | undefined {
    const { store, terminal } = this;
    const { words } = store;
    switch (word >>> 28) {
      case Op.halt:
        return 'halt';
      case Op.map: {
        const id = store.map(c >>> 0);
        this.translator.followProgram();
        if (id === 0) return this.full(c >>> 0);
        store.words[(word >> 3) & 7] = id;
        return undefined;
      }
      case Op.unmap:
        if (c === 0 || !store.isMapped(c))
          return {
            failure: c === 0 ? 'segment 0 cannot be unmapped' : `unmap of segment ${c >>> 0}, which is not mapped`,
          };
        store.unmap(c);
        return undefined;
      case Op.output:
        if (c >>> 0 > 0xff) return { failure: `output of ${c >>> 0}, which is more than 255` };
        if (words[Cell.outputLength] === OUTPUT_BYTES) return 'output';
        store.bytes[4 * Cell.output + words[Cell.outputLength]++] = c;
        return undefined;
      case Op.input: {
        const byte = terminal.read();
        if (byte === undefined && !terminal.ended) return 'input';
        words[word & 7] = byte ?? -1;
        return undefined;
      }
      default:
        return { failure: `there is no operation ${word >>> 28}` };
    }
  }

  private loadProgram(id: number): Stop | undefined {
    const { store } = this;
    if (!store.isMapped(id)) return { failure: `load of a program from segment ${id >>> 0}, which is not mapped` };
    // Loading the same words again is only a jump, and what has been translated stays good.
    if (store.equalsProgram(id)) {
      store.words[Cell.programsLoaded]++;
      return undefined;
    }
    const length = store.lengthOf(id);
    if (!store.replaceProgram(length, extraWords(length))) {
      this.translator.followProgram();
      return this.full(length);
    }
    store.words.copyWithin(store.baseOf(0), store.baseOf(id), store.baseOf(id) + length);
    store.words[Cell.programsLoaded]++;
    this.translator.reset();
    return undefined;
  }

  private badAccess(what: string, id: number, index: number): Stop {
    const cause = this.store.isMapped(id) ? `has ${count(this.store.lengthOf(id), 'word')}` : 'is not mapped';
    return { failure: `${what} word ${index >>> 0} of segment ${id >>> 0}, which ${cause}` };
  }

  private full(length: number): Stop {
    const { hasIdentifier, mebibytes } = this.store;
    const limit = hasIdentifier ? `${mebibytes} MiB, which --memory changes` : count(MAX_SEGMENTS, 'segment');
    return { failure: `there is no room for ${count(length, 'more word')}: the limit is ${limit}` };
  }
}
