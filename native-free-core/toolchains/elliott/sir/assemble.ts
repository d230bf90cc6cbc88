// Gives SIR's items their addresses, and its names their meanings.
import type { Diagnostic } from '../../../common/diagnostics';
import { ADDRESS_MASK, Fn, MAX_WORDS, order } from '../../../chips/elliott903/words';
import { itemsOf, type Address, type Item, type Position } from './items';

const USUAL_ORIGIN = 32;
const MAX_ERRORS = 200;
export const Option = { fromUsualOrigin: 16, checkOnly: 64 } as const;
const TAKES_LITERAL: number[] = [Fn.loadB, Fn.add, Fn.negateAndAdd, Fn.load, Fn.collate, Fn.multiply, Fn.divide];

export interface Name {
  name: string;
  scope: 'global' | 'sub-global' | 'local';
  block: string;
  value?: number;
  /** Set by `=`, and so no place in the program. */
  isConstant?: boolean;
  definedAt?: Position;
  usedAt?: Position;
}

export interface Word {
  address: number;
  value: number;
  kind: 'instruction' | 'constant' | 'literal';
  /** For a literal, its first use. */
  item: Item;
}

export interface SirAssembly {
  diagnostics: Diagnostic[];
  /** In the order written. A later one at the same address counts. */
  words: Word[];
  /** In the order of their definitions. */
  names: Name[];
  /** Labels and directives, with the address at which each stood. */
  marks: { item: Item; address: number }[];
  parts: { name: string; start: number; size: number; isLiterals: boolean }[];
  /** One for each `%`. */
  programs: { first: number; last: number; next: number }[];
  start: number | undefined;
  options: number;
}

class TooMuch extends Error {}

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
  private here = USUAL_ORIGIN;
  private beforePatch: number | undefined;
  private readonly shared = new Map<string, Name>();
  /** Before the first list of names, the original counts block addresses from word 0. */
  private block = { name: '', start: 0, names: new Map<string, Name>() };
  private readonly everyName: Name[] = [];
  private literals = new Map<number, Word[]>();
  private firstWord = 0;
  private errors = 0;
  private readonly lastActs: (() => void)[] = [];

  readonly report = (diagnostic: Diagnostic): void => {
    // However many warnings there are, the whole program must be assembled.
    const isError = diagnostic.severity === 'error';
    if (isError || this.result.diagnostics.length < MAX_ERRORS) this.result.diagnostics.push(diagnostic);
    if (isError && ++this.errors >= MAX_ERRORS) throw new TooMuch();
  };

  obey(item: Item): void {
    const { result } = this;
    if (item.kind === 'instruction') return this.instruction(item);
    if (item.kind === 'constant') return void this.place(item.value, 'constant', item);
    result.marks.push({ item, address: this.here });
    if (item.kind === 'label') this.define(item);
    else if (item.kind === 'block') this.startBlock(item);
    else if (item.kind === 'skip') this.advance(item.value, item);
    else if (item.kind === 'patch') this.patch(item.address, item);
    else if (item.kind === 'restore') [this.here, this.beforePatch] = [this.beforePatch ?? this.here, undefined];
    else if (item.kind === 'start') result.start = this.here;
    else if (item.kind === 'trigger') this.resolve(item.address, item, (address) => (result.start = address));
    else if (item.kind === 'option') this.setOptions(item.value);
    else this.endProgram();
  }

  finish(): void {
    this.endProgram();
    for (const { name, value, usedAt } of this.everyName)
      if (value === undefined && usedAt) this.error(usedAt, `EU: ${name} is not defined`);
    for (const act of this.lastActs) act();
    const { result } = this;
    result.start ??=
      result.names.find(({ name, isConstant }) => name === 'START' && !isConstant)?.value ??
      result.words.at(0)?.address;
  }

  private error(at: Position, message: string): void {
    this.report({ severity: 'error', message, ...at });
  }

  private named(name: string, scope: Name['scope'] = 'local'): Name {
    const names = scope === 'local' ? this.block.names : this.shared;
    let known = names.get(name);
    if (!known) this.everyName.push((known = { name, scope, block: this.block.name }));
    names.set(name, known);
    return known;
  }

  private define({ name, value, at }: Item & { kind: 'label' }): void {
    const known = this.named(name);
    if (known.definedAt)
      return this.error(at, `E3: ${name} is already defined, at ${known.definedAt.file}:${known.definedAt.line}`);
    this.result.names.push(
      Object.assign(known, {
        value: value ?? this.here,
        isConstant: value !== undefined,
        definedAt: at,
        block: this.block.name,
      }),
    );
  }

  private startBlock({ names, at }: Item & { kind: 'block' }): void {
    this.block = { name: names.at(0)?.name ?? '', start: this.here, names: new Map() };
    for (const { name, subGlobal } of names) {
      const known = this.named(name, subGlobal ? 'sub-global' : 'global');
      if (subGlobal && known.scope === 'global') this.error(at, `EG: ${name} is already global`);
      this.block.names.set(name, known);
    }
  }

  private setOptions(options: number): void {
    this.result.options = options;
    if (options & Option.fromUsualOrigin) this.here = USUAL_ORIGIN;
  }

  private valueOf(address: Address, { at }: Item): () => number | undefined {
    const name = address.from === 'name' ? this.named(address.name) : undefined;
    if (name) name.usedAt ??= at;
    const base = address.from === 'here' ? this.here : address.from === 'block' ? this.block.start : 0;
    return () => (name && name.value === undefined ? undefined : (name?.value ?? base) + address.offset);
  }

  private resolve(address: Address, item: Item, use: (value: number) => unknown): void {
    const value = this.valueOf(address, item);
    this.lastActs.push(() => use(value() ?? 0));
  }

  private patch(address: Address, item: Item): void {
    const value = this.valueOf(address, item)();
    if (value === undefined) return this.error(item.at, 'EP: a patch needs an address that is already known');
    if (value < 0 || value >= MAX_WORDS) return this.error(item.at, `E5: there is no word ${value}`);
    this.beforePatch ??= this.here;
    this.here = value;
  }

  private instruction(item: Item & { kind: 'instruction' }): void {
    const { fn, modified, operand } = item;
    if ('literal' in operand && !TAKES_LITERAL.includes(fn))
      return this.error(item.at, `EL: function ${fn} cannot take a literal`);
    const word: Word = { address: this.here, value: order(fn, 0, modified), kind: 'instruction', item };
    if (!('literal' in operand)) this.resolve(operand, item, (address) => (word.value |= address & ADDRESS_MASK));
    else if (this.literals.has(operand.literal)) this.literals.get(operand.literal)?.push(word);
    else this.literals.set(operand.literal, [word]);
    this.result.words.push(word);
    this.advance(1, item);
  }

  private place(value: number, kind: Word['kind'], item: Item): void {
    this.result.words.push({ address: this.here, value, kind, item });
    this.advance(1, item, kind === 'literal');
  }

  private advance(words: number, { at }: Item, isLiterals = false): void {
    const { parts } = this.result;
    const [last, name] = [parts.at(-1), isLiterals ? 'Literals' : this.block.name || 'Program'];
    if (last?.name === name && last.start + last.size === this.here) last.size += words;
    else parts.push({ name, start: this.here, size: words, isLiterals });
    if ((this.here += words) <= MAX_WORDS) return;
    this.error(at, 'E5: the store is full');
    throw new TooMuch();
  }

  private endProgram(): void {
    const { words, programs } = this.result;
    for (const [value, users] of this.literals) {
      const stranger = users.find(({ address }) => (address ^ this.here) & ~ADDRESS_MASK);
      if (stranger) this.error(stranger.item.at, `E5: this literal falls at ${this.here}, in another module of store`);
      for (const user of users) user.value |= this.here & ADDRESS_MASK;
      this.place(value, 'literal', users[0].item);
    }
    const used = words
      .slice(this.firstWord)
      .map(({ address }) => address)
      .sort((left, right) => left - right);
    if (used.length > 0) programs.push({ first: used[0], last: used[used.length - 1], next: this.here });
    for (const [name, { scope }] of this.shared) if (scope === 'sub-global') this.shared.delete(name);
    [this.literals, this.firstWord, this.beforePatch] = [new Map<number, Word[]>(), words.length, undefined];
    this.block = { ...this.block, name: '', names: new Map() };
  }
}

/** The tapes are read one after another. The last `%` may be left out. */
export function assembleSir(tapes: readonly { file: string; text: string }[]): SirAssembly {
  const assembler = new Assembler();
  try {
    for (const { file, text } of tapes) for (const item of itemsOf(text, file, assembler.report)) assembler.obey(item);
    assembler.finish();
  } catch (error) {
    if (!(error instanceof TooMuch)) throw error;
  }
  return assembler.result;
}

/** The store from word 0 to the last that is used. */
export function storeOf({ words }: SirAssembly): Int32Array {
  const store = new Int32Array(words.reduce((end, { address }) => Math.max(end, address + 1), 0));
  for (const { address, value } of words) store[address] = value;
  return store;
}
