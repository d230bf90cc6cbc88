// The assembler for SIR (Symbolic Input Routine), the Elliott 903's assembly language. A program looks like this:
//
//   [SUM TOTAL]         (a block begins by listing the names that it shares; its other names are local)
//   SUM    4 TOTAL      (a label, and an instruction: a function number and an address)
//          1 +5         (a literal: the assembler finds a word to hold +5, and puts its address here)
//          5 TOTAL
//          8 ;+0        (a semicolon is this word's own address)
//   TOTAL +0            (a constant)
//   %                   (the end of a program, where its literals are placed)
//
// items.ts parses the text into items. This file gives the items their addresses and the names their values, in one
// pass. Every instruction is one word, so a forward reference needs only a fix-up at the end. binary-tape.ts then makes
// the result into a tape, and views.ts into a listing. Messages start with the original's codes, such as E3 and EU.
import type { Diagnostic } from '../../../common/diagnostics';
import { ADDRESS_MASK, Fn, MAX_WORDS, MODULE, order } from '../../../chips/elliott903/words';
import { itemsOf, type Address, type Item, type Position } from './items';
import type { SirObserver } from './names';

/** A program starts here unless it says otherwise. */
const USUAL_ORIGIN = 32;
const MAX_ERRORS = 200;
/** These are the bits of the option directive, `*n`, that have an effect. */
export const Option = { fromUsualOrigin: 16, checkOnly: 64 } as const;
/** Only a function that just reads its operand may have a literal. */
const TAKES_LITERAL: number[] = [Fn.loadB, Fn.add, Fn.negateAndAdd, Fn.load, Fn.collate, Fn.multiply, Fn.divide];

export interface Name {
  name: string;
  /** A sub-global name is shared between blocks as a global one is, but is forgotten at the next `%`. */
  scope: 'global' | 'sub-global' | 'local';
  /** A block goes by the first name in its list. */
  block: string;
  value?: number;
  /** Whether the name was set by `=`, and so is no place in the program. */
  isConstant?: boolean;
  definedAt?: Position;
  usedAt?: Position;
}

export interface Word {
  address: number;
  value: number;
  kind: 'instruction' | 'constant' | 'literal';
  /** The item that made the word. For a literal, that is the first instruction to use it. */
  item: Item;
}

export interface SirAssembly {
  diagnostics: Diagnostic[];
  /** The words are in the order written. Where a patch gives two the same address, the later one counts. */
  words: Word[];
  /** The names are in the order of their definitions. */
  names: Name[];
  /** These are the items that make no word, which are labels and directives, with the address at which each stood. */
  marks: { item: Item; address: number }[];
  /** Each part is a run of consecutive words that belong to one block, or that are literals. */
  parts: { name: string; start: number; size: number; isLiterals: boolean }[];
  /** For each `%`, the lowest and highest addresses that its program used, and the next free one. */
  programs: { first: number; last: number; next: number }[];
  /** The address at which to enter the program. It is undefined if there are no words. */
  start: number | undefined;
  options: number;
}

/** Ends the assembly, after an error that has already been reported. */
class AssemblyAbandoned extends Error {}

const moduleOf = (address: number): number => Math.floor(address / MODULE);

class Assembler {
  readonly result: SirAssembly = {
    diagnostics: [],
    words: [],
    names: [],
    marks: [],
    parts: [],
    programs: [],
    start: undefined,
    options: 0,
  };
  /** The address of the next word. */
  private here = USUAL_ORIGIN;
  /** A patch, `^address`, moves `here`. This is where a `$` will move it back to. */
  private beforePatch: number | undefined;
  /** The global and sub-global names. */
  private readonly shared = new Map<string, Name>();
  /** Before the first list of names, the original counts block addresses from word 0. */
  private block = { name: '', start: 0, names: new Map<string, Name>() };
  private readonly everyName: Name[] = [];
  /** By value, the instructions that are waiting for each literal's address. */
  private readonly literals = new Map<number, Word[]>();
  /** The index in `result.words` at which the current program starts. */
  private firstWord = 0;
  private errors = 0;
  /** These fill in addresses when every name has been defined. */
  private readonly fixups: (() => void)[] = [];

  constructor(private readonly observer?: SirObserver) {}

  readonly report = (diagnostic: Diagnostic): void => {
    // However many warnings there are, the whole program must be assembled.
    const isError = diagnostic.severity === 'error';
    if (isError || this.result.diagnostics.length < MAX_ERRORS) this.result.diagnostics.push(diagnostic);
    if (!isError) return;
    this.errors++;
    if (this.errors >= MAX_ERRORS) throw new AssemblyAbandoned();
  };

  assemble(item: Item): void {
    const { result } = this;
    if (item.kind === 'instruction') return this.instruction(item);
    if (item.kind === 'constant') return this.place(item.value, 'constant', item);
    result.marks.push({ item, address: this.here });
    switch (item.kind) {
      case 'label':
        return this.define(item);
      case 'block':
        return this.startBlock(item);
      case 'skip':
        return this.advance(item.value, item);
      case 'patch':
        return this.patch(item.address, item);
      case 'restore':
        return this.endPatch();
      case 'start':
        result.start = this.here;
        return;
      case 'trigger':
        return this.addFixup(item.address, item, (address) => {
          result.start = address;
        });
      case 'option':
        return this.setOptions(item.value);
      case 'end':
        return this.endProgram();
    }
  }

  finish(): void {
    this.endProgram();
    for (const { name, value, usedAt } of this.everyName) {
      if (value === undefined && usedAt) this.error(usedAt, `EU: ${name} is not defined`);
    }
    for (const fixup of this.fixups) fixup();
    const { result } = this;
    const startLabel = result.names.find(({ name, isConstant }) => name === 'START' && !isConstant);
    result.start ??= startLabel?.value ?? result.words.at(0)?.address;
  }

  private error(at: Position, message: string): void {
    this.report({ severity: 'error', message, ...at });
  }

  /** Finds a name, or creates it. The block's table also has the shared names that the block has listed. */
  private named(name: string, scope: Name['scope'] = 'local'): Name {
    const names = scope === 'local' ? this.block.names : this.shared;
    let known = names.get(name);
    if (!known) {
      known = { name, scope, block: this.block.name };
      names.set(name, known);
      this.everyName.push(known);
    }
    return known;
  }

  private define(item: Item & { kind: 'label' }): void {
    const { name, value, at } = item;
    const known = this.named(name);
    if (known.definedAt) {
      this.observer?.define(item, known);
      return this.error(at, `E3: ${name} is already defined, at ${known.definedAt.file}:${known.definedAt.line}`);
    }
    known.value = value ?? this.here;
    known.isConstant = value !== undefined;
    known.definedAt = at;
    known.block = this.block.name;
    this.result.names.push(known);
    this.observer?.define(item, known);
  }

  private startBlock(item: Item & { kind: 'block' }): void {
    const { names, at } = item;
    this.block = { name: names.at(0)?.name ?? '', start: this.here, names: new Map() };
    for (const { name, subGlobal } of names) {
      const known = this.named(name, subGlobal ? 'sub-global' : 'global');
      if (subGlobal && known.scope === 'global') this.error(at, `EG: ${name} is already global`);
      this.block.names.set(name, known);
    }
    this.observer?.beginBlock(
      item,
      names.map(({ name }) => this.named(name)),
    );
  }

  private setOptions(options: number): void {
    this.result.options = options;
    if (options & Option.fromUsualOrigin) this.here = USUAL_ORIGIN;
  }

  /**
   * Binds an address to the current place and block, and returns a function that gives its value once that is known.
   */
  private bind(address: Address, item: Item): () => number | undefined {
    const { offset } = address;
    if (address.from === 'name') {
      const name = this.named(address.name);
      name.usedAt ??= item.at;
      this.observer?.use(item, name);
      return () => (name.value === undefined ? undefined : name.value + offset);
    }
    const base = { zero: 0, here: this.here, block: this.block.start }[address.from];
    return () => base + offset;
  }

  private addFixup(address: Address, item: Item, use: (value: number) => void): void {
    const valueOf = this.bind(address, item);
    this.fixups.push(() => use(valueOf() ?? 0));
  }

  private patch(address: Address, item: Item): void {
    const valueOf = this.bind(address, item);
    const value = valueOf();
    if (value === undefined) return this.error(item.at, 'EP: a patch needs an address that is already known');
    if (value < 0 || value >= MAX_WORDS) return this.error(item.at, `E5: there is no word ${value}`);
    this.beforePatch ??= this.here;
    this.here = value;
  }

  private endPatch(): void {
    this.here = this.beforePatch ?? this.here;
    this.beforePatch = undefined;
  }

  private instruction(item: Item & { kind: 'instruction' }): void {
    const { fn, modified, operand } = item;
    if ('literal' in operand && !TAKES_LITERAL.includes(fn))
      return this.error(item.at, `EL: function ${fn} cannot take a literal`);
    const word: Word = { address: this.here, value: order(fn, 0, modified), kind: 'instruction', item };
    if ('literal' in operand) {
      const users = this.literals.get(operand.literal) ?? [];
      users.push(word);
      this.literals.set(operand.literal, users);
    } else {
      this.addFixup(operand, item, (address) => {
        word.value |= address & ADDRESS_MASK;
      });
    }
    this.result.words.push(word);
    this.advance(1, item);
  }

  private place(value: number, kind: Word['kind'], item: Item): void {
    this.result.words.push({ address: this.here, value, kind, item });
    this.advance(1, item, kind === 'literal');
  }

  /** Moves past so many words, and counts them to a part of the map. */
  private advance(words: number, { at }: Item, isLiterals = false): void {
    const { parts } = this.result;
    const last = parts.at(-1);
    const name = isLiterals ? 'Literals' : this.block.name || 'Program';
    if (last?.name === name && last.start + last.size === this.here) last.size += words;
    else parts.push({ name, start: this.here, size: words, isLiterals });
    this.here += words;
    if (this.here <= MAX_WORDS) return;
    this.error(at, 'E5: the store is full');
    throw new AssemblyAbandoned();
  }

  /** Each distinct value gets one word, which must be in the same 8K module as every instruction that uses it. */
  private placeLiterals(): void {
    for (const [value, users] of this.literals) {
      const outOfReach = users.find(({ address }) => moduleOf(address) !== moduleOf(this.here));
      if (outOfReach)
        this.error(outOfReach.item.at, `E5: this literal falls at ${this.here}, in another module of store`);
      for (const user of users) user.value |= this.here & ADDRESS_MASK;
      this.place(value, 'literal', users[0].item);
    }
    this.literals.clear();
  }

  /** Handles a `%`. Another program may follow, which shares only the global names. */
  private endProgram(): void {
    this.placeLiterals();
    const { words, programs } = this.result;
    const used = words
      .slice(this.firstWord)
      .map(({ address }) => address)
      .sort((left, right) => left - right);
    if (used.length > 0) programs.push({ first: used[0], last: used[used.length - 1], next: this.here });
    for (const [name, { scope }] of this.shared) {
      if (scope === 'sub-global') this.shared.delete(name);
    }
    this.firstWord = words.length;
    this.beforePatch = undefined;
    this.block = { ...this.block, name: '', names: new Map() };
  }
}

/** The tapes are read one after another. The last `%` may be left out. */
export function assembleSir(tapes: readonly { file: string; text: string }[], observer?: SirObserver): SirAssembly {
  const assembler = new Assembler(observer);
  try {
    for (const { file, text } of tapes) {
      for (const item of itemsOf(text, file, assembler.report)) assembler.assemble(item);
    }
    assembler.finish();
  } catch (error) {
    if (!(error instanceof AssemblyAbandoned)) throw error;
  }
  return assembler.result;
}

/** Gives the contents of memory after loading, from word 0 to the last that is used. */
export function storeOf({ words }: SirAssembly): Int32Array {
  const store = new Int32Array(words.reduce((end, { address }) => Math.max(end, address + 1), 0));
  for (const { address, value } of words) store[address] = value;
  return store;
}
