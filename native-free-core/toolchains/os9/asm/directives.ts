// The directives that mean the same in both dialects of the 6809 assembler. Each dialect spreads `sharedDirectives()`
// into a table of its own, and uses the other exports to build more directives of the same kinds.
import { LAST_CHARACTER } from '../../../formats/os9/names';
import type { Assembler } from './assembler';
import type { ListingChange, ListingControl } from './assembly';
import { isName, type Scanner } from './scanner';
import type { Macro, Directive, Directives } from './statement';

/** What the shared directives need from a dialect, beyond what every assembler has. */
export interface Dialect<Self> extends Assembler<Self> {
  /** Reads an expression that must be a plain number by now, such as a count. The result is signed. */
  knownNumber(): number;
  /** Reads the expression of a conditional, and returns whether its signed value passes the test. */
  condition(test: (value: number) => boolean): boolean;
  /** Reads the next character of a string that ends at the position `end`, and returns its byte. */
  stringByte(end: number): number;
  /** Abandons the line unless bytes may be emitted here. */
  requireDataAllowed(): void;
}

/** An OS-9 system call is the instruction SWI2, followed by a byte that holds the request's code. */
const SWI2 = [0x10, 0x3f];
export const MAX_REPEAT = 32767;

/** A list of expressions that take `size` bytes each, as in `fcb 1,2,3`. */
export function dataList<Self extends Dialect<Self>>(size: number): Directive<Self> {
  return {
    run(assembler) {
      const { scanner, row } = assembler;
      assembler.requireDataAllowed();
      if (row) row.itemSize = size;
      do {
        scanner.skipBlanks();
        assembler.emitField(assembler.expression(), size, 'data');
      } while (scanner.take(','));
    },
  };
}

/**
 * A string between two of any delimiter, as in `fcc /text/`. A `marked` string has bit 7 set in its last character,
 * as OS-9's names do, and a `zero` string is followed by a zero byte.
 */
export function stringConstant<Self extends Dialect<Self>>(ending: 'plain' | 'marked' | 'zero'): Directive<Self> {
  return {
    run(assembler) {
      const { scanner } = assembler;
      assembler.requireDataAllowed();
      const delimiter = scanner.next;
      if (delimiter === '') scanner.fail('constant definition: the string is missing');
      const end = scanner.text.indexOf(delimiter, scanner.position + 1);
      if (end < 0) scanner.fail(`constant definition: the string has no closing ${delimiter}`);

      scanner.position++;
      while (scanner.position < end) {
        const byte = assembler.stringByte(end);
        const isMarked = ending === 'marked' && scanner.position === end;
        assembler.emitByte(isMarked ? byte | LAST_CHARACTER : byte);
      }
      if (ending === 'zero') assembler.emitByte(0);
      scanner.position++;

      if (!scanner.atEnd)
        assembler.warn('only one string is taken; the rest of the line is a comment', scanner.position);
      scanner.until();
    },
  };
}

/** A directive that only shapes the printed listing. Its operand is read even when there is no listing. */
export function listingControl<Self extends Dialect<Self>>(read: (assembler: Self) => ListingControl): Directive<Self> {
  return {
    run(assembler) {
      const control = read(assembler);
      if (assembler.row) assembler.row.control = control;
    },
  };
}

/** Reads a listing option such as `l` or `w80`, without its dash. Returns undefined if there is no such option. */
export function listingChange(option: string, on: boolean): ListingChange | undefined {
  const size = /^([dw])(\d{1,4})$/i.exec(option);
  if (size) return { size: size[1].toLowerCase() as 'd' | 'w', value: Number(size[2]) };
  return /^[lcfgxes]$/i.test(option) ? { flag: option.toLowerCase(), on } : undefined;
}

/** Reads a file's name, which is either in quotes or runs up to a blank or one of `stops`. */
export function readFileName(scanner: Scanner, stops = ';'): string {
  const quote = scanner.next;
  if (quote !== '"' && quote !== "'") {
    const name = scanner.until(stops);
    if (name === '') scanner.fail('bad operand: the file name is missing');
    return name;
  }
  const start = scanner.position + 1;
  const end = scanner.text.indexOf(quote, start);
  if (end < 0) scanner.fail('unmatched quotes');
  scanner.position = end + 1;
  return scanner.text.slice(start, end);
}

function systemCall<Self extends Dialect<Self>>(assembler: Self): void {
  assembler.requireDataAllowed();
  const code = assembler.expression();
  for (const byte of SWI2) assembler.emitByte(byte);
  assembler.emitField(code, 1, 'immediate');
}

function beginMacro<Self extends Dialect<Self>>(assembler: Self): void {
  const { line, macros, scanner } = assembler;
  // The body is collected in any case, so that a fault in this line does not cause the body to be assembled.
  const macro: Macro = { name: line.label, line, body: [] };
  assembler.openMacro = macro;

  const name = assembler.requireLabel();
  if (!isName(name)) scanner.fail(`bad label: "${name}"`, 0);
  const key = assembler.macroKey(name);
  assembler.observer?.defineMacro(key);
  const earlier = macros.get(key);
  if (earlier && earlier.line !== line)
    scanner.fail(`redefined name: the macro ${name} is already defined on line ${earlier.line.number}`, 0);
  macros.set(key, macro);
}

function beginRepeat<Self extends Dialect<Self>>(assembler: Self): void {
  const { reader, scanner, line } = assembler;
  if (reader.repeating) scanner.fail('nested REPT', line.mnemonicStart);
  // The block is opened before its count is read, so that its endr still matches if the count has a fault.
  reader.beginRepeat(1, line);
  const times = assembler.knownNumber();
  if (times < 0 || times > MAX_REPEAT)
    scanner.fail(`value out of range: rept takes 0 to ${MAX_REPEAT}`, line.operandStart);
  reader.beginRepeat(times, line);
  assembler.skippingRepeat = times === 0;
}

function endRepeat<Self extends Dialect<Self>>({ reader, scanner, line }: Self): void {
  if (!reader.repeating) scanner.fail('ENDR without REPT', line.mnemonicStart);
  reader.endRepeat();
}

export function sharedDirectives<Self extends Dialect<Self>>(): Directives<Self> {
  const conditional = (test: (value: number) => boolean): Directive<Self> => ({
    block: 'if',
    run: (assembler) => assembler.condition(test),
  });
  return {
    // "Form constant" byte, double byte, characters and string.
    fcb: dataList(1),
    fdb: dataList(2),
    fcc: stringConstant('plain'),
    fcs: stringConstant('marked'),
    os9: { run: systemCall },

    ifeq: conditional((value) => value === 0),
    ifne: conditional((value) => value !== 0),
    iflt: conditional((value) => value < 0),
    ifle: conditional((value) => value <= 0),
    ifgt: conditional((value) => value > 0),
    ifge: conditional((value) => value >= 0),
    // The assembler itself acts on these two, by their roles.
    else: { block: 'else', run() {} },
    endc: { block: 'endc', run() {} },

    macro: { block: 'macro', ownsLabel: true, run: beginMacro },
    // An endm that closes a macro is consumed with the body, so only a stray one is ever run.
    endm: { block: 'endm', run: ({ scanner, line }) => scanner.fail('ENDM without MACRO', line.mnemonicStart) },
    rept: { block: 'rept', run: beginRepeat },
    endr: { block: 'endr', run: endRepeat },

    use: { run: (assembler) => assembler.use(readFileName(assembler.scanner), assembler.line.operandStart) },

    nam: listingControl(({ scanner }) => ({ kind: 'name', text: scanner.rest() })),
    ttl: listingControl(({ scanner }) => ({ kind: 'title', text: scanner.rest() })),
    pag: listingControl(() => ({ kind: 'page' })),
    spc: listingControl((assembler) => ({
      kind: 'space',
      lines: assembler.scanner.atEnd ? 1 : assembler.knownNumber() & 0xff,
    })),
  };
}
