// An assembly in the shapes that the workbench shows, and as SIR prints it.
import type { ListingLine, MapPart, MapRegion, SymbolInfo } from '../../../common/toolchain';
import { MODELS, TIME_UNITS_PER_MICROSECOND } from '../../../chips/elliott903/models';
import { ADDRESS_MASK, Fn, functionOf, MODIFIER, octal, signed } from '../../../chips/elliott903/words';
import type { SirAssembly, Word } from './assemble';
import type { Item } from './items';

const LABEL_COLUMNS = 7;
const SCOPE_LETTERS = { global: 'G', 'sub-global': 'S', local: '' };

/** On a 903, in microseconds, for a jump that is not taken and a shift of no places. */
function timeOf(word: number): number {
  const { times, modification } = MODELS[903];
  return (times[functionOf(word)] + (word & MODIFIER ? modification : 0)) / TIME_UNITS_PER_MICROSECOND;
}

const isWord = (entry: object): entry is Word => 'kind' in entry;

export function listingOf({ words, marks }: SirAssembly, files: readonly string[]): ListingLine[] {
  const row = ({ at: { file, line } }: Item, text: string, address: number): ListingLine => ({
    file,
    line,
    text,
    address,
    bytes: '',
    depth: 0,
    skipped: false,
  });
  const wordRow = ({ item, value, address, kind }: Word, label = ''): ListingLine => ({
    ...row(
      item,
      `${label.padEnd(LABEL_COLUMNS - 1)} ${kind === 'literal' ? `${signed(value) < 0 ? '' : '+'}${signed(value)} (literal)` : item.text}`,
      address,
    ),
    bytes: octal(value),
    ...(kind === 'instruction' && { size: 1, time: timeOf(value) }),
  });
  const written: (Word | SirAssembly['marks'][number])[] = [
    ...marks,
    ...words.filter(({ kind }) => kind !== 'literal'),
  ].sort(
    ({ item: { at: left } }, { item: { at: right } }) =>
      files.indexOf(left.file) - files.indexOf(right.file) || left.line - right.line || left.column - right.column,
  );
  const labels = (index: number): boolean => {
    const [entry, next] = [written.at(index), written.at(index + 1)];
    return (
      index >= 0 && entry?.item.kind === 'label' && entry.item.value === undefined && next !== undefined && isWord(next)
    );
  };
  const rows = written.flatMap((entry, index) => {
    if (isWord(entry)) return [wordRow(entry, labels(index - 1) ? written[index - 1].item.text : '')];
    return labels(index) ? [] : [row(entry.item, entry.item.text.replace(/\s+/g, ' '), entry.address)];
  });
  // They stand after the last line, and not at their first uses.
  const { file, line } = rows.at(-1) ?? { file: '', line: 0 };
  return [...rows, ...words.filter(({ kind }) => kind === 'literal').map((word) => ({ ...wordRow(word), file, line }))];
}

export function symbolsOf({ names, words }: SirAssembly): SymbolInfo[] {
  const instructions = new Set(words.flatMap(({ kind, address }) => (kind === 'instruction' ? [address] : [])));

  // A subroutine's name labels its link, and it is entered at the next word.
  const links = new Set(
    words.flatMap(({ kind, value }) =>
      kind === 'instruction' && functionOf(value) === Fn.storeS ? [value & ADDRESS_MASK] : [],
    ),
  );
  return names.map(({ name, value = 0, isConstant, scope, block, definedAt }) => ({
    name,
    value,
    kind: isConstant
      ? 'constant'
      : instructions.has(value) || (links.has(value) && instructions.has(value + 1))
        ? 'code'
        : 'data',
    global: scope !== 'local',
    section: block,
    definition: definedAt && { file: definedAt.file, line: definedAt.line },
  }));
}

export function storeMap({ parts }: SirAssembly): MapRegion {
  let size = 0;
  const covering = [...parts]
    .sort((left, right) => left.start - right.start)
    .flatMap(({ name, start, size: length, isLiterals }): MapPart[] => {
      const [gap, from] = [start - size, Math.max(start, size)];
      const free: MapPart[] = gap > 0 ? [{ name: 'Not used', kind: 'overhead', start: size, size: gap }] : [];
      size = Math.max(size, start + length);
      return size > from
        ? [...free, { name, kind: isLiterals ? 'data' : 'code', start: from, size: size - from }]
        : free;
    });
  return { title: 'Store', unit: 'word', size, parts: covering };
}

export function labelList({ names, programs }: SirAssembly): string[] {
  const column = (value = 0): string => String(value).padStart(6);
  return [
    ...names.map(({ name, value, scope }) =>
      `${name.padEnd(LABEL_COLUMNS)}${column(value)} ${SCOPE_LETTERS[scope]}`.trimEnd(),
    ),
    ...programs.flatMap(({ first, last, next }) => [' FIRST  LAST  NEXT', [first, last, next].map(column).join('')]),
  ];
}
