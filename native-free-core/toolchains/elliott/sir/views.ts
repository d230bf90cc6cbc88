// Presents an assembled SIR program (see assemble.ts) in the shapes that every toolchain gives the workbench: a
// listing, symbols and a map of memory. It also makes the list of labels that the original assembler prints.
import type { ListingLine, MapPart, MapRegion, SymbolInfo } from '../../../common/toolchain';
import { MODELS, TIME_UNITS_PER_MICROSECOND } from '../../../chips/elliott903/models';
import { ADDRESS_MASK, Fn, functionOf, MODIFIER, octal, signed } from '../../../chips/elliott903/words';
import type { Name, SirAssembly, Word } from './assemble';
import type { Item } from './items';

const LABEL_COLUMNS = 7;
const SCOPE_LETTERS = { global: 'G', 'sub-global': 'S', local: '' };

/** Gives an instruction's shortest time on a 903, in microseconds. */
function timeOf(word: number): number {
  const { times, modification } = MODELS[903];
  return (times[functionOf(word)] + (word & MODIFIER ? modification : 0)) / TIME_UNITS_PER_MICROSECOND;
}

/** An item of the source with its address: a word, or else a label or directive. */
type Entry = Word | SirAssembly['marks'][number];

const isWord = (entry: Entry | undefined): entry is Word => entry !== undefined && 'kind' in entry;

function plainRow({ at: { file, line } }: Item, text: string, address: number): ListingLine {
  return { file, line, text, address, bytes: '', depth: 0, skipped: false };
}

function literalText(word: number): string {
  const value = signed(word);
  return `${value < 0 ? '' : '+'}${value} (literal)`;
}

function wordRow({ item, value, address, kind }: Word, label = ''): ListingLine {
  const text = kind === 'literal' ? literalText(value) : item.text;
  const row = { ...plainRow(item, `${label.padEnd(LABEL_COLUMNS - 1)} ${text}`, address), bytes: octal(value) };
  return kind === 'instruction' ? { ...row, size: 1, time: timeOf(value) } : row;
}

function inSourceOrder({ words, marks }: SirAssembly, files: readonly string[]): Entry[] {
  const entries: Entry[] = [...marks, ...words.filter(({ kind }) => kind !== 'literal')];
  return entries.sort(
    ({ item: { at: left } }, { item: { at: right } }) =>
      files.indexOf(left.file) - files.indexOf(right.file) || left.line - right.line || left.column - right.column,
  );
}

/** Gives a row for each item, except that a label shares the row of the word that follows it. */
export function listingOf(assembly: SirAssembly, files: readonly string[]): ListingLine[] {
  const entries = inSourceOrder(assembly, files);
  const rows: ListingLine[] = [];
  let label = '';
  for (const [index, entry] of entries.entries()) {
    const { item, address } = entry;
    if (isWord(entry)) {
      rows.push(wordRow(entry, label));
      label = '';
    } else if (item.kind === 'label' && item.value === undefined && isWord(entries.at(index + 1))) {
      label = item.text;
    } else {
      rows.push(plainRow(item, item.text.replace(/\s+/g, ' '), address));
    }
  }
  // The literals are listed at the last line, and not at their first uses.
  const { file, line } = rows.at(-1) ?? { file: '', line: 0 };
  const literals = assembly.words.filter(({ kind }) => kind === 'literal');
  return [...rows, ...literals.map((word) => ({ ...wordRow(word), file, line }))];
}

export function symbolsOf({ names, words }: SirAssembly): SymbolInfo[] {
  const instructions = words.filter(({ kind }) => kind === 'instruction');
  const codeAddresses = new Set(instructions.map(({ address }) => address));
  // A call is `11 SUB`, `8 SUB+1`. So a subroutine's name labels its link, the data word that holds the return address.
  const calls = instructions.filter(({ value }) => functionOf(value) === Fn.storeS);
  const links = new Set(calls.map(({ value }) => value & ADDRESS_MASK));

  function kindOf({ value = 0, isConstant }: Name): string {
    if (isConstant) return 'constant';
    const isSubroutine = links.has(value) && codeAddresses.has(value + 1);
    return codeAddresses.has(value) || isSubroutine ? 'code' : 'data';
  }

  return names.map((symbol) => {
    const { name, value = 0, scope, block, definedAt } = symbol;
    const definition = definedAt && { file: definedAt.file, line: definedAt.line };
    return { name, value, kind: kindOf(symbol), global: scope !== 'local', section: block, definition };
  });
}

/** A map's parts must cover its region exactly, so gaps are named, and what a patch overlaps is counted only once. */
export function storeMap(assembly: SirAssembly): MapRegion {
  const inAddressOrder = [...assembly.parts].sort((left, right) => left.start - right.start);
  const parts: MapPart[] = [];
  let covered = 0;
  for (const { name, start, size, isLiterals } of inAddressOrder) {
    if (start > covered) {
      parts.push({ name: 'Not used', kind: 'overhead', start: covered, size: start - covered });
      covered = start;
    }
    const end = start + size;
    if (end > covered) {
      parts.push({ name, kind: isLiterals ? 'data' : 'code', start: covered, size: end - covered });
      covered = end;
    }
  }
  return { title: 'Store', unit: 'word', size: covered, parts };
}

/** Lists each label with its address and scope, and then the extent of each program, as the original prints them. */
export function labelList({ names, programs }: SirAssembly): string[] {
  const column = (value = 0): string => String(value).padStart(6);
  return [
    ...names.map(({ name, value, scope }) =>
      `${name.padEnd(LABEL_COLUMNS)}${column(value)} ${SCOPE_LETTERS[scope]}`.trimEnd(),
    ),
    ...programs.flatMap(({ first, last, next }) => [' FIRST  LAST  NEXT', [first, last, next].map(column).join('')]),
  ];
}
