// What the debugger is told of an assembled SIR program beyond its lines: what each label of data holds, and where the
// subroutines start.
import { ADDRESS_MASK, Fn, functionOf, MODIFIER } from '../../../chips/elliott903/words';
import { debugInfoOf, type DataLabel, type DebugInfo, type Routine } from '../../../common/debug-info';
import type { ListingLine, SymbolInfo } from '../../../common/toolchain';
import { inAscii, SIR_CODE_BITS, SIR_NEWLINE, sirCharacter } from '../../../formats/paper-tape/telecode';
import type { SirAssembly, Word } from './assemble';

/** The character for each of the codes that a group such as `£ABC` packs into a word. */
const ALPHABET = Array.from({ length: 1 << SIR_CODE_BITS }, (_, code) =>
  code === SIR_NEWLINE ? '\n' : sirCharacter(code),
).join('');

/** In ASCII, the `£` that starts a group of characters is a backslash. */
const isGroup = (word: Word | undefined): boolean => word !== undefined && inAscii(word.item.text).startsWith('\\');

export function debugInfoFor(assembly: SirAssembly, listing: ListingLine[], symbols: SymbolInfo[]): DebugInfo {
  const words = new Map(assembly.words.map((word) => [word.address, word]));
  return {
    ...debugInfoOf(listing, symbols),
    data: dataLabels(assembly, words, symbols),
    routines: routinesOf(words, symbols),
  };
}

/** A label's data is the constants and the skipped words that follow it, up to the next label. */
function dataLabels({ marks }: SirAssembly, words: Map<number, Word>, symbols: readonly SymbolInfo[]): DataLabel[] {
  const labelled = new Set(symbols.filter(({ kind }) => kind !== 'constant').map(({ value }) => value));
  const skips = new Map<number, number>();
  for (const { item, address } of marks) if (item.kind === 'skip') skips.set(address, item.value);
  const sizeAt = (address: number): number => (words.get(address)?.kind === 'constant' ? 1 : (skips.get(address) ?? 0));

  return symbols.flatMap(({ name, value: address, kind }) => {
    if (kind !== 'data' || sizeAt(address) === 0) return [];
    const isText = isGroup(words.get(address));
    const goesOnAt = (at: number): boolean =>
      !labelled.has(at) && sizeAt(at) > 0 && (!isText || isGroup(words.get(at)));
    let end = address + sizeAt(address);
    while (goesOnAt(end)) end += sizeAt(end);
    return [{ name, address, itemSize: 1, length: end - address, text: isText ? { alphabet: ALPHABET } : undefined }];
  });
}

/** A call is `11 LINK` and a jump. A routine that starts just after its link goes by the link's label. */
function routinesOf(words: Map<number, Word>, symbols: readonly SymbolInfo[]): Routine[] {
  const names = new Map(symbols.filter(({ kind }) => kind !== 'constant').map(({ name, value }) => [value, name]));
  const routines = new Map<number, string>();
  const obeys = (word: Word | undefined, fn: number): word is Word =>
    word?.kind === 'instruction' && functionOf(word.value) === fn && (word.value & MODIFIER) === 0;
  const operandOf = ({ address, value }: Word): number => (address & ~ADDRESS_MASK) | (value & ADDRESS_MASK);

  for (const word of words.values()) {
    const jump = words.get(word.address + 1);
    if (!obeys(word, Fn.storeS) || !obeys(jump, Fn.jump)) continue;
    const link = operandOf(word);
    const entry = operandOf(jump);
    // A second way in that has no label of its own is left to be named by its distance from one.
    const name = entry === link + 1 ? (names.get(link) ?? names.get(entry)) : names.get(entry);
    if (name !== undefined) routines.set(entry, name);
  }
  return [...routines].map(([address, name]) => ({ name, address }));
}
