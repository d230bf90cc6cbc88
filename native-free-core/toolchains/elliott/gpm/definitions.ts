// The macros that the GPM macro processor knows. A name may be defined again, and the newer definition then hides the
// older one until it is removed. They are kept in a hash table with chains, and not in a Map, so that a name can be
// looked up where it lies on the scanner's stack, without making a string of it.
import type { BuiltIn } from './built-ins';

export interface Definition {
  name: Int32Array;
  /**
   * UPDATE overwrites this array in place, so the first text's length is all the room that the macro will ever have.
   */
  text: Int32Array;
  /** The length of the current text. */
  length: number;
  builtIn: BuiltIn | undefined;
  /** Whether each call is printed on the monitor. */
  traced: boolean;
  /** The next definition in the same bucket, which is an older one. */
  older: Definition | undefined;
}

const BUCKETS = 1 << 12;
/** The original keeps this many words on its stack beside a definition's name and text. */
const OVERHEAD_WORDS = 4;

function hashOf(codes: Int32Array, start: number, length: number): number {
  let hash = 0;
  for (let index = start; index < start + length; index++) hash = (hash * 31 + codes[index]) & (BUCKETS - 1);
  return hash;
}

export class Definitions {
  /** The oldest definition is first. */
  readonly all = new Set<Definition>();
  /** The room that the definitions would take on the original's stack, which counts towards the stack's limit. */
  words = 0;
  private readonly buckets = new Array<Definition | undefined>(BUCKETS).fill(undefined);

  add(name: Int32Array, text: Int32Array, builtIn?: BuiltIn): Definition {
    const hash = hashOf(name, 0, name.length);
    const definition = { name, text, length: text.length, builtIn, traced: false, older: this.buckets[hash] };
    this.buckets[hash] = definition;
    this.all.add(definition);
    this.words += name.length + text.length + OVERHEAD_WORDS;
    return definition;
  }

  /** Finds the newest definition of the name that lies at `start` in `codes`. */
  find(codes: Int32Array, start: number, length: number): Definition | undefined {
    for (let definition = this.buckets[hashOf(codes, start, length)]; definition; definition = definition.older) {
      const { name } = definition;
      if (name.length !== length) continue;
      let index = 0;
      while (index < length && name[index] === codes[start + index]) index++;
      if (index === length) return definition;
    }
    return undefined;
  }

  remove(definition: Definition): void {
    const { name, text, older } = definition;
    const hash = hashOf(name, 0, name.length);
    if (this.buckets[hash] === definition) this.buckets[hash] = older;
    for (let link = this.buckets[hash]; link; link = link.older) {
      if (link.older === definition) link.older = older;
    }
    this.all.delete(definition);
    this.words -= name.length + text.length + OVERHEAD_WORDS;
  }
}
