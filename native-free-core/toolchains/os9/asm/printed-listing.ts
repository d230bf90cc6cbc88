// Prints an assembly as a paged listing with a symbol table, in the columns of Microware's RMA. Both dialects use it.
//
//   00007 0002=17fffb     start    lbsr  print      say hello
//   |     |   ||         ||
//   |     |   |bytes     |label, mnemonic, operand and comment
//   |     |   |          "+" in a macro expansion
//   |     |   "=" if the line uses an external name
//   |     address
//   running number
//
// The options are single letters, from the command line or from `opt` lines:
//
//   l  list the lines       c  list conditionals and skipped lines     e  show errors above their lines
//   s  list the symbols     x  list macro expansions                   f  end pages with a form feed
//   g  list every byte      dN, wN  the depth and width of a page
import type { Diagnostic } from '../../../common/diagnostics';
import { hexBytes, lowerHex, twoDigits } from '../../../common/format';
import { inHashOrder, SYMBOL_KINDS } from '../../../formats/os9/rof';
import { BYTES_PER_ROW, type AssembledSymbol, type Assembly, type ListingChange, type ListingRow } from './assembly';

export interface ListingRequest {
  assembly: Assembly;
  bytesOf(row: ListingRow): Uint8Array;
  /** The options from the command line. `opt` lines change them further. */
  options: readonly ListingChange[];
  /** The text that starts each page's first line. */
  banner: string;
  file: string;
  now: Date;
}

const DEFAULT_DEPTH = 66;
const DEFAULT_WIDTH = 80;
const HEADING_LINES = 3;
const FOOT_LINES = 2;
const SYMBOL_COLUMN_WIDTH = 26;

/** The flag byte that RMA prints for each sort of symbol. The bits are internal to RMA, and are copied as observed. */
const SymbolFlags = { external: 0x10, macro: 0xa8, common: 0xa6, set: 0x88, address: 0xa2, constant: 0x80 };
const GLOBAL_FLAG = 0x04;

/** Holds the options that are in force, and breaks the printed lines into pages with headings. */
class Pager {
  readonly flags = new Set(['x', 'e']);
  /** Lines are cut only to a width that has been asked for. */
  width: number | undefined;
  /** The second line of each heading shows the texts of the latest `nam` and `ttl`. */
  readonly captions = { name: '', title: '' };
  private depth = DEFAULT_DEPTH;
  private readonly lines: string[] = [];
  private page = 0;
  private linesOnPage = 0;
  private pendingFormFeed = '';

  constructor(private readonly request: ListingRequest) {}

  changeOptions(changes: readonly ListingChange[]): void {
    for (const change of changes) {
      if ('flag' in change) {
        if (change.on) this.flags.add(change.flag);
        else this.flags.delete(change.flag);
      } else if (change.size === 'd') {
        this.depth = change.value;
      } else {
        this.width = change.value;
      }
    }
  }

  print(line: string): void {
    // A depth that leaves no room for text, such as 0, means one endless page.
    const isPaged = this.depth > HEADING_LINES + FOOT_LINES;
    if (isPaged && this.linesOnPage >= this.depth - FOOT_LINES) this.endPage();
    if (this.linesOnPage === 0) this.beginPage();
    const cut = this.width ? line.slice(0, this.width) : line;
    this.lines.push(cut.trimEnd());
    this.linesOnPage++;
  }

  endPage(): void {
    if (this.linesOnPage === 0) return;
    if (this.flags.has('f')) this.pendingFormFeed = '\f';
    else for (let line = this.linesOnPage; line < this.depth; line++) this.lines.push('');
    this.linesOnPage = 0;
  }

  finish(): string {
    const text = this.lines.map((line) => `${line}\n`).join('');
    return this.flags.has('f') && this.page > 0 ? `${text}\f` : text;
  }

  private beginPage(): void {
    const { banner, file, now } = this.request;
    const date = [now.getFullYear() % 100, now.getMonth() + 1, now.getDate()].map(twoDigits).join('/');
    const time = [now.getHours(), now.getMinutes()].map(twoDigits).join(':');
    this.page++;
    this.lines.push(
      `${this.pendingFormFeed}${banner}  ${date}  ${time}   ${file.padEnd(20)} Page ${String(this.page).padStart(5)}`,
      `${this.captions.name} - ${this.captions.title}`.trimEnd(),
      '',
    );
    this.pendingFormFeed = '';
    this.linesOnPage = HEADING_LINES;
  }
}

/** The result is empty unless the options ask for a listing or a symbol table. */
export function printListing(request: ListingRequest): string {
  const pager = new Pager(request);
  pager.changeOptions(request.options);
  // The first page already shows the first `nam` and `ttl`, wherever those stand.
  pager.captions.name = firstCaption(request.assembly.rows, 'name');
  pager.captions.title = firstCaption(request.assembly.rows, 'title');
  printRows(pager, request);
  if (pager.flags.has('s')) printSymbols(pager, request.assembly.symbols);
  return pager.finish();
}

function firstCaption(rows: readonly ListingRow[], kind: 'name' | 'title'): string {
  for (const { control } of rows) {
    if (control?.kind === kind) return control.text;
  }
  return '';
}

function printRows(pager: Pager, request: ListingRequest): void {
  const { flags } = pager;
  // A source cannot ask for a listing: `opt l` only turns back on what `opt -l` has turned off.
  const isWanted = flags.has('l');
  const takeFaults = faultsByLine(request.assembly.diagnostics);
  let sequence = 0;
  for (const row of request.assembly.rows) {
    const { control, role } = row;
    const faults = takeFaults(row);
    const isLeftOut = row.hidden || (row.macroDepth > 0 && !flags.has('x'));
    if (isLeftOut && faults.length === 0) continue;
    sequence++;
    if (control?.kind === 'name' || control?.kind === 'title') pager.captions[control.kind] = control.text;

    const isListing = isWanted && flags.has('l');
    const isShown = isListing && (flags.has('c') || (role !== 'conditional' && role !== 'skipped'));
    if (isListing && control?.kind === 'page') {
      pager.endPage();
    } else if (isListing && control?.kind === 'space') {
      for (let line = 0; line < control.lines; line++) pager.print('');
    } else if (isShown || (isWanted && faults.length > 0)) {
      if (flags.has('e')) printFaults(pager, faults);
      for (const text of formatRow(row, sequence, request.bytesOf(row), flags.has('g'))) pager.print(text);
    }
    if (control?.kind === 'options') pager.changeOptions(control.changes);
  }
}

/** Returns a function that gives the diagnostics of a row. A line that is listed twice has them only the first time. */
function faultsByLine(diagnostics: readonly Diagnostic[]): (row: ListingRow) => Diagnostic[] {
  const byLine = new Map<string, Diagnostic[]>();
  for (const diagnostic of diagnostics) {
    const key = `${diagnostic.line}:${diagnostic.sourceText}`;
    const earlier = byLine.get(key) ?? [];
    byLine.set(key, [...earlier, diagnostic]);
  }
  return ({ line }) => {
    const key = `${line.number}:${line.text}`;
    const faults = byLine.get(key) ?? [];
    byLine.delete(key);
    return faults;
  };
}

function printFaults(pager: Pager, faults: readonly Diagnostic[]): void {
  for (const { severity, message } of faults) pager.print(`*** ${severity} - ${message} ***`);
}

function formatRow(row: ListingRow, sequence: number, bytes: Uint8Array, showsAllBytes: boolean): string[] {
  const { line, address } = row;
  const number = String(sequence).padStart(5, '0');
  if (line.kind !== 'statement') return [`${number} ${line.text}`];

  // The column has room for the five bytes of the longest instruction, which is not worth a second row.
  const fitsWhole = row.itemSize === BYTES_PER_ROW && bytes.length === BYTES_PER_ROW + 1;
  const bytesPerRow = fitsWhole ? bytes.length : row.itemSize;
  const leftColumns = (offset: number): string => {
    const place = address === undefined ? '    ' : lowerHex((address + offset) & 0xffff, 4);
    const externalMark = row.external && offset === 0 ? '=' : ' ';
    const shown = hexBytes(bytes.subarray(offset, offset + bytesPerRow)).toLowerCase();
    return `${number} ${place}${externalMark}${shown.padEnd(10)}`;
  };

  const macroMark = row.macroDepth > 0 ? '+' : ' ';
  const texts = [leftColumns(0) + macroMark + formatFields(row)];
  if (showsAllBytes) {
    for (let offset = bytesPerRow; offset < bytes.length; offset += bytesPerRow) texts.push(leftColumns(offset));
  }
  return texts;
}

function formatFields({ line, operandEnd }: ListingRow): string {
  const label = line.global ? `${line.label}:` : line.label;
  const operand = line.text.slice(line.operandStart, operandEnd);
  const comment = line.text.slice(Math.max(line.operandStart, operandEnd)).trim();
  return `${label.padEnd(8)} ${line.mnemonic.padEnd(5)} ${operand.padEnd(10)} ${comment}`;
}

function printSymbols(pager: Pager, symbols: readonly AssembledSymbol[]): void {
  const entries = inHashOrder(symbols).map(formatSymbol);
  const perRow = Math.max(1, Math.floor((pager.width || DEFAULT_WIDTH) / SYMBOL_COLUMN_WIDTH));
  pager.print('');
  pager.print('Symbol Table');
  for (let index = 0; index < entries.length; index += perRow)
    pager.print(entries.slice(index, index + perRow).join('  |'));
}

function formatSymbol(symbol: AssembledSymbol): string {
  const { type, flags } = symbolCodes(symbol);
  return `  ${symbol.name.padEnd(9)} ${lowerHex(type, 2)} ${lowerHex(flags, 2)} ${lowerHex(symbol.value & 0xffff, 4)}`;
}

/** The two bytes that RMA prints for a symbol. The type is that of an object file, and a macro has the next number. */
function symbolCodes({ role, area, global }: AssembledSymbol): { type: number; flags: number } {
  if (role === 'external') return { type: 0, flags: SymbolFlags.external };
  if (role === 'macro') return { type: SYMBOL_KINDS.length, flags: SymbolFlags.macro };
  if (role === 'common') return { type: SYMBOL_KINDS.indexOf('comm'), flags: SymbolFlags.common };
  const globalFlag = global ? GLOBAL_FLAG : 0;
  if (role === 'set') return { type: SYMBOL_KINDS.indexOf('set'), flags: SymbolFlags.set | globalFlag };
  if (area) return { type: SYMBOL_KINDS.indexOf(area), flags: SymbolFlags.address | globalFlag };
  return { type: SYMBOL_KINDS.indexOf('cnst'), flags: SymbolFlags.constant | globalFlag };
}
