import type { BuiltIn } from './built-ins';

export interface Definition {
  name: Int32Array;
  /** Its first text's length is all the room that it will ever have. */
  text: Int32Array;
  length: number;
  builtIn: BuiltIn | undefined;
  traced: boolean;
  /** The next older one with the same hash. */
  older: Definition | undefined;
}

const BUCKETS = 1 << 12;
/** What the original keeps on its stack beside a definition's name and text. */
const OVERHEAD_WORDS = 4;

function hashOf(codes: Int32Array, start: number, length: number): number {
  let hash = 0;
  for (let index = start; index < start + length; index++) hash = (hash * 31 + codes[index]) & (BUCKETS - 1);
  return hash;
}

/** The environment. A newer definition hides an older one until it goes. */
export class Definitions {
  /** In the order of their making. */
  readonly all = new Set<Definition>();
  words = 0;
  private readonly buckets = new Array<Definition | undefined>(BUCKETS).fill(undefined);

  add(name: Int32Array, text: Int32Array, builtIn?: BuiltIn): Definition {
    const hash = hashOf(name, 0, name.length);
    const definition = (this.buckets[hash] = {
      name,
      text,
      length: text.length,
      builtIn,
      traced: false,
      older: this.buckets[hash],
    });
    this.all.add(definition);
    this.words += name.length + text.length + OVERHEAD_WORDS;
    return definition;
  }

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
    let newer = this.buckets[hash];
    if (newer === definition) this.buckets[hash] = older;
    for (; newer; newer = newer.older) if (newer.older === definition) newer.older = older;
    this.all.delete(definition);
    this.words -= name.length + text.length + OVERHEAD_WORDS;
  }
}
