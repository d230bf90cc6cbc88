// Presents an assembled UMASM program (see assemble.ts) in the shapes that every toolchain gives the workbench: a
// listing, symbols and a map of memory.
import { disassemble } from '../../chips/um/instructions';
import type { Place } from '../../common/diagnostics';
import { hex } from '../../common/format';
import type { ListingLine, MapPart, ProgramMap, SymbolInfo } from '../../common/toolchain';
import { addressOf, type Assembler, type Item } from './assembler';

/** A statement that comes from a macro has the place of the outermost call. */
export function placeOf({ tokens: [first] }: Item): Place {
  return first.origins?.at(-1) ?? first;
}

/** A statement from a macro is in no source as it stands, so its text is put together from its tokens. */
function textOf({ tokens }: Item): string {
  const first = tokens[0];
  const last = tokens[tokens.length - 1];
  if (first.origins) return tokens.map(({ text }) => text).join(' ');
  return first.sourceText.slice(first.column - 1, last.column - 1 + last.text.length);
}

/** Gives a row for the statement and, if it became several words, an indented row for each of them. */
export function listingRows(item: Item, words: readonly number[]): ListingLine[] {
  const { tokens, steps } = item;
  const { file, line } = placeOf(item);
  const depth = tokens[0].origins?.length ?? 0;
  const address = addressOf(item);
  const row = {
    file,
    line,
    text: textOf(item),
    address,
    depth,
    skipped: false,
    size: steps?.length,
    time: steps?.length,
  };
  const digits = words.map((word) => hex(word >>> 0, 8));
  if (words.length <= 1) return [{ ...row, bytes: digits.join('') }];
  const wordRows = words.map((word, index) => ({
    file,
    line,
    text: steps ? disassemble(word) : `.data ${word}`,
    address: address + index,
    bytes: digits[index],
    depth: depth + 1,
    skipped: false,
  }));
  return [{ ...row, bytes: '' }, ...wordRows];
}

export function symbolsOf({ labels }: Assembler): SymbolInfo[] {
  return Array.from(labels, ([name, { item, at }]) => ({
    name,
    value: addressOf(item),
    kind: item.section.hasCode ? 'code' : 'data',
    // A label in a macro's body has the serial number of its call after an @.
    global: !name.includes('@'),
    section: item.section.name,
    definition: { file: at.file, line: at.line },
  }));
}

export function mapOf({ sections }: Assembler, size: number): ProgramMap {
  const parts = [...sections.values()]
    .filter((section) => section.size > 0)
    .map(({ hasCode, ...part }): MapPart => ({ ...part, kind: hasCode ? 'code' : 'data' }));
  return { regions: [{ title: 'Segment 0', unit: 'word', size, parts }] };
}
