// The paged listing and symbol table, in the columns of Microware's RMA.
import type { Diagnostic } from '../../../common/diagnostics';
import { hex, hexBytes, twoDigits } from '../../../common/format';
import { inHashOrder, SYMBOL_KINDS } from '../../../formats/os9/rof';
import type { AssembledSymbol, Assembly, ListingChange, ListingRow } from './assembly';

export interface ListingRequest {
  assembly: Assembly;
  bytesOf(row: ListingRow): Uint8Array;
  /** From the command line; `opt` lines change them further. */
  options: readonly ListingChange[];
  /** The start of each page's first line. */
  banner: string;
  file: string;
  now: Date;
}

const HEADING_LINES = 3;
const FOOT_LINES = 2;
const SYMBOL_COLUMN = 26;
const BYTES_PER_ROW = 4;
const lowerHex = (value: number, digits: number): string => hex(value, digits).toLowerCase();

class Printer {
  readonly flags = new Set(['x', 'e']);
  depth = 66;
  /** Lines are cut only to a width that has been asked for. */
  width: number | undefined;
  name = '';
  title = '';
  private readonly lines: string[] = [];
  private page = 0;
  private used = 0;
  private formFeed = '';

  constructor(private readonly request: ListingRequest) {}

  change(changes: readonly ListingChange[]): void {
    for (const change of changes) {
      if ('size' in change) this[change.size === 'd' ? 'depth' : 'width'] = change.value;
      else if (change.on) this.flags.add(change.flag);
      else this.flags.delete(change.flag);
    }
  }

  print(line: string): void {
    if (this.depth > HEADING_LINES + FOOT_LINES && this.used >= this.depth - FOOT_LINES) this.eject();
    if (this.used === 0) this.heading();
    this.lines.push(line.slice(0, this.width || undefined).trimEnd());
    this.used++;
  }

  eject(): void {
    if (this.used === 0) return;
    if (this.flags.has('f')) this.formFeed = '\f';
    else while (this.used++ < this.depth) this.lines.push('');
    this.used = 0;
  }

  finish(): string {
    return this.lines.map((line) => `${line}\n`).join('') + (this.flags.has('f') && this.page > 0 ? '\f' : '');
  }

  private heading(): void {
    const { banner, file, now } = this.request;
    const date = [now.getFullYear() % 100, now.getMonth() + 1, now.getDate()].map(twoDigits).join('/');
    const time = [now.getHours(), now.getMinutes()].map(twoDigits).join(':');
    this.lines.push(
      `${this.formFeed}${banner}  ${date}  ${time}   ${file.padEnd(20)} Page ${String(++this.page).padStart(5)}`,
      `${this.name} - ${this.title}`.trimEnd(),
      '',
    );
    this.formFeed = '';
    this.used = HEADING_LINES;
  }
}

/** Empty unless the options ask for a listing or a symbol table. */
export function printListing(request: ListingRequest): string {
  const { rows, symbols, diagnostics } = request.assembly;
  const printer = new Printer(request);
  printer.change(request.options);
  // `opt l` only turns back on what `opt -l` has turned off.
  const wanted = printer.flags.has('l');
  for (const kind of ['name', 'title'] as const) {
    printer[kind] = rows.flatMap(({ control }) => (control?.kind === kind ? [control.text] : [])).at(0) ?? '';
  }
  const errors = new Map<string, Diagnostic[]>();
  for (const error of diagnostics)
    errors.set(`${error.line}:${error.sourceText}`, [
      ...(errors.get(`${error.line}:${error.sourceText}`) ?? []),
      error,
    ]);

  let sequence = 0;
  for (const row of rows) {
    const { control, line, role } = row;
    const key = `${line.number}:${line.text}`;
    const faults = errors.get(key) ?? [];
    errors.delete(key);
    const isLeftOut = row.hidden || (row.macroDepth > 0 && !printer.flags.has('x'));
    if (isLeftOut && faults.length === 0) continue;
    sequence++;
    if (control?.kind === 'name' || control?.kind === 'title') printer[control.kind] = control.text;
    const listed = wanted && printer.flags.has('l');
    if (control?.kind === 'page' && listed) printer.eject();
    else if (control?.kind === 'space' && listed) for (let left = control.lines; left > 0; left--) printer.print('');
    else if (
      (wanted && faults.length > 0) ||
      (listed && (printer.flags.has('c') || (role !== 'conditional' && role !== 'skipped')))
    ) {
      if (printer.flags.has('e'))
        for (const { severity, message } of faults) printer.print(`*** ${severity} - ${message} ***`);
      for (const text of formatRow(row, sequence, request.bytesOf(row), printer.flags.has('g'))) printer.print(text);
    }
    if (control?.kind === 'options') printer.change(control.changes);
  }
  if (printer.flags.has('s')) printSymbols(printer, symbols);
  return printer.finish();
}

function formatRow(row: ListingRow, sequence: number, bytes: Uint8Array, allBytes: boolean): string[] {
  const { line, address } = row;
  const number = String(sequence).padStart(5, '0');
  if (line.kind !== 'statement') return [`${number} ${line.text}`];
  const size = row.itemSize === BYTES_PER_ROW && bytes.length === BYTES_PER_ROW + 1 ? bytes.length : row.itemSize;
  const start = (offset: number): string =>
    `${number} ${address === undefined ? '    ' : lowerHex((address + offset) & 0xffff, 4)}${row.external && offset === 0 ? '=' : ' '}` +
    hexBytes(bytes.subarray(offset, offset + size))
      .toLowerCase()
      .padEnd(10);
  const fields = [
    (line.label + (line.global ? ':' : '')).padEnd(8),
    line.mnemonic.padEnd(5),
    line.text.slice(line.operandStart, row.operandEnd).padEnd(10),
    line.text.slice(Math.max(line.operandStart, row.operandEnd)).trim(),
  ];
  const more = allBytes ? Math.max(0, Math.ceil(bytes.length / size) - 1) : 0;
  return [
    `${start(0)}${row.macroDepth > 0 ? '+' : ' '}${fields.join(' ')}`,
    ...Array.from({ length: more }, (_, index) => start((index + 1) * size)),
  ];
}

/** The type and flag bytes that the original prints for a symbol. */
function symbolCodes({ role, area, global }: AssembledSymbol): [type: number, flags: number] {
  const globalBit = global ? 0x04 : 0;
  if (role === 'external') return [0, 0x10];
  if (role === 'macro') return [SYMBOL_KINDS.length, 0xa8];
  if (role === 'common') return [SYMBOL_KINDS.indexOf('comm'), 0xa6];
  if (role === 'set') return [SYMBOL_KINDS.indexOf('set'), 0x88 | globalBit];
  return [SYMBOL_KINDS.indexOf(area ?? 'cnst'), (area ? 0xa2 : 0x80) | globalBit];
}

function printSymbols(printer: Printer, symbols: readonly AssembledSymbol[]): void {
  const entries = inHashOrder(symbols).map((symbol) => {
    const [type, flags] = symbolCodes(symbol);
    return `  ${symbol.name.padEnd(9)} ${lowerHex(type, 2)} ${lowerHex(flags, 2)} ${lowerHex(symbol.value & 0xffff, 4)}`;
  });
  const perRow = Math.max(1, Math.floor((printer.width || 80) / SYMBOL_COLUMN));
  printer.print('');
  printer.print('Symbol Table');
  for (let index = 0; index < entries.length; index += perRow)
    printer.print(entries.slice(index, index + perRow).join('  |'));
}
