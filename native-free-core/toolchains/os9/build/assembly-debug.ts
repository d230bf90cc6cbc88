// What the debugger is told of 6809 assembly beyond its lines: what each label of data holds, which follows from the
// directives after the label, and where the routines start, which follows from the calls.
import { signed16, signed8 } from '../../../common/bytes';
import type { DataLabel, Routine } from '../../../common/debug-info';
import type { ListingLine, SymbolInfo } from '../../../common/toolchain';
import type { Area } from '../../../formats/os9/rof';
import { SYNONYMS } from '../asm/absolute/synonyms';
import type { AssembledSymbol, ListingRow } from '../asm/assembly';

/** The bytes that one line defines or reserves. */
export interface LineData extends Pick<DataLabel, 'itemSize' | 'text'> {
  size: number;
  isReserved: boolean;
}

interface DataLine extends Pick<ListingRow, 'area' | 'length'> {
  address?: number;
  data?: LineData;
}

type Form = Pick<LineData, 'itemSize' | 'text'>;

const FORM_BY_DIRECTIVE: Record<string, Form> = {
  fcb: { itemSize: 1 },
  fdb: { itemSize: 2 },
  fqb: { itemSize: 4 },
  fcc: { itemSize: 1, text: {} },
  fcn: { itemSize: 1, text: {} },
  fcs: { itemSize: 1, text: { isMarked: true } },
  rmb: { itemSize: 1 },
  rmd: { itemSize: 2 },
  rmq: { itemSize: 4 },
  rzb: { itemSize: 1 },
  zmb: { itemSize: 1 },
  zmd: { itemSize: 2 },
  zmq: { itemSize: 4 },
  fill: { itemSize: 1 },
  includebin: { itemSize: 1 },
};
const FORMS = new Map(
  Object.entries(FORM_BY_DIRECTIVE).flatMap(([directive, form]) =>
    [directive, ...(SYNONYMS[directive] ?? [])].map((spelling) => [spelling, form] as const),
  ),
);
const WORD_SIZE = 2;
/** The first bytes of BSR, of LBSR, and of JSR with an offset of one or two bytes from PC. An offset follows each. */
const RELATIVE_CALL = /^(?:8D|17|AD8C|AD8D)(\w\w|\w{4})$/;

export function dataOn({ line, length, reserved }: ListingRow): LineData | undefined {
  const size = reserved ?? length;
  if (size <= 0) return undefined;
  const form = FORMS.get(line.mnemonic.toLowerCase());
  // An instance of a `struct` reserves bytes under a mnemonic of the user's own.
  if (reserved !== undefined) return { itemSize: 1, ...form, size, isReserved: true };
  return form && { ...form, size, isReserved: false };
}

/** Describes the data at each of a source's labels. `bases` say where the linker has put each area. */
export function dataLabels(
  lines: readonly DataLine[],
  symbols: readonly AssembledSymbol[],
  bases?: Record<Area, number>,
): DataLabel[] {
  // The absolute assembler's rows give no area for a variable, and its symbols call that area udat.
  const keyOf = ({ area = 'udat', address }: Pick<DataLine, 'area' | 'address'>): string => `${area} ${address}`;
  const labels = symbols.filter(({ area }) => area !== undefined);
  const labelled = new Set(labels.map(({ area, value }) => keyOf({ area, address: value })));

  // A label's data goes on over the lines that follow without a label of their own.
  const runs = new Map<string, LineData[]>();
  let run: LineData[] | undefined;
  for (const line of lines) {
    const { data } = line;
    if (!data) {
      if (line.length > 0) run = undefined;
    } else if (labelled.has(keyOf(line))) {
      run = [data];
      // Variables may overlay each other, as after a second `org`, so the first at an address stands for all.
      if (!runs.has(keyOf(line))) runs.set(keyOf(line), run);
    } else if (data.isReserved || run?.[0].isReserved || (run?.at(-1)?.text?.isMarked && !data.text)) {
      // A byte after an `fcs`, such as the edition after a module's name, is no part of that string.
      run = undefined;
    } else {
      run?.push(data);
    }
  }

  return labels.flatMap(({ name, area, value }) => {
    const found = runs.get(keyOf({ area, address: value }));
    const base = area && bases ? bases[area] : 0;
    return found ? [{ name, address: (base + value) & 0xffff, ...shapeOf(found) }] : [];
  });
}

/** Text among bytes makes a string, as in `fcc "Hello"` and `fcb 13`. Items of different sizes count as bytes. */
function shapeOf(run: readonly LineData[]): Omit<DataLabel, 'name' | 'address'> {
  const [first] = run;
  const size = run.reduce((sum, data) => sum + data.size, 0);
  if (first.isReserved && size === WORD_SIZE) return { itemSize: WORD_SIZE, length: 1 };
  if (run.some(({ itemSize }) => itemSize !== first.itemSize)) return { itemSize: 1, length: size };
  const texts = run.flatMap(({ text }) => text ?? []);
  const text = texts.find(({ isMarked }) => isMarked) ?? texts.at(0);
  return { itemSize: first.itemSize, length: size / first.itemSize, text };
}

/** A routine is a label that is called, or one that an object without source exports, as the library's functions are. */
export function routinesOf(listing: readonly ListingLine[], symbols: readonly SymbolInfo[]): Routine[] {
  const called = new Set<number>();
  for (const { address = 0, size, bytes } of listing) {
    const digits = size && RELATIVE_CALL.exec(bytes)?.[1];
    if (!digits) continue;
    const offset = (digits.length === 2 ? signed8 : signed16)(parseInt(digits, 16));
    called.add((address + size + offset) & 0xffff);
  }
  return symbols
    .filter(({ kind, value, definition, section }) => {
      const isExported = !definition && section !== 'linker';
      return kind === 'code' && (called.has(value) || isExported);
    })
    .map(({ name, value }) => ({ name, address: value }));
}
