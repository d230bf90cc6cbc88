// The directives that mean the same in both dialects.
import { LAST_CHARACTER } from '../../../formats/os9/names';
import type { Assembler, Directive } from './assembler';
import type { ListingChange, ListingControl } from './assembly';
import { isName } from './scanner';

/** What the shared directives need beyond what every assembler has. */
export interface Dialect<Self> extends Assembler<Self> {
  /** An expression that must be a plain number by now, such as a count. Signed. */
  knownNumber(): number;
  /** Whether the expression of a conditional, which is signed, passes the test. */
  condition(test: (value: number) => boolean): boolean;
  /** The byte for the next character of a string that ends at `end`. */
  stringByte(end: number): number;
  /** Checks that bytes may be emitted here. */
  admitData(): void;
}

export type Directives<Self> = Record<string, Directive<Self>>;

const SWI2 = [0x10, 0x3f];
export const MAX_REPEAT = 32767;

export function dataList<Self extends Dialect<Self>>(size: number): Directive<Self> {
  return {
    run(assembler) {
      const { scanner, row } = assembler;
      assembler.admitData();
      if (row) row.itemSize = size;
      do {
        scanner.skipBlanks();
        assembler.emitField(assembler.expression(), size, 'data');
      } while (scanner.take(','));
    },
  };
}

export function text<Self extends Dialect<Self>>(ending: 'plain' | 'marked' | 'zero'): Directive<Self> {
  return {
    run(assembler) {
      const { scanner } = assembler;
      assembler.admitData();
      const delimiter = scanner.next || scanner.fail('constant definition: the string is missing');
      const end = scanner.text.indexOf(delimiter, scanner.position + 1);
      if (end < 0) scanner.fail(`constant definition: the string has no closing ${delimiter}`);
      for (scanner.position++; scanner.position < end;) {
        const byte = assembler.stringByte(end);
        assembler.emitByte(ending === 'marked' && scanner.position === end ? byte | LAST_CHARACTER : byte);
      }
      if (ending === 'zero') assembler.emitByte(0);
      scanner.position++;
      if (!scanner.atEnd)
        assembler.warn('only one string is taken; the rest of the line is a comment', scanner.position);
      scanner.until();
    },
  };
}

export function control<Self extends Dialect<Self>>(read: (assembler: Self) => ListingControl): Directive<Self> {
  return {
    run(assembler) {
      const wanted = read(assembler);
      if (assembler.row) assembler.row.control = wanted;
    },
  };
}

/** `l`, `-l` or `w80`; undefined if it is no option. */
export function listingChange(option: string, on: boolean): ListingChange | undefined {
  const size = /^([dw])(\d{1,4})$/i.exec(option);
  if (size) return { size: size[1].toLowerCase() as 'd' | 'w', value: Number(size[2]) };
  return /^[lcfgxes]$/i.test(option) ? { flag: option.toLowerCase(), on } : undefined;
}

export function sharedDirectives<Self extends Dialect<Self>>(): Directives<Self> {
  const test = (holds: (value: number) => boolean): Directive<Self> => ({
    structure: 'if',
    run: (assembler) => assembler.condition(holds),
  });
  const misplaced = (structure: 'endm', message: string): Directive<Self> => ({
    structure,
    run: ({ scanner, line }) => scanner.fail(message, line.mnemonicStart),
  });
  return {
    fcb: dataList(1),
    fdb: dataList(2),
    fcc: text('plain'),
    fcs: text('marked'),
    os9: {
      run(assembler) {
        assembler.admitData();
        const code = assembler.expression();
        for (const byte of SWI2) assembler.emitByte(byte);
        assembler.emitField(code, 1, 'immediate');
      },
    },

    ifeq: test((value) => value === 0),
    ifne: test((value) => value !== 0),
    iflt: test((value) => value < 0),
    ifle: test((value) => value <= 0),
    ifgt: test((value) => value > 0),
    ifge: test((value) => value >= 0),
    else: { structure: 'else', run() {} },
    endc: { structure: 'endc', run() {} },

    macro: {
      structure: 'macro',
      ownsLabel: true,
      run(assembler) {
        const { line, macros } = assembler;
        // The body is taken in any case, so that a fault here does not have it assembled.
        const macro = (assembler.defining = { name: line.label, line, body: [] });
        if (!isName(assembler.requireLabel())) assembler.scanner.fail(`bad label: "${line.label}"`, 0);
        const earlier = macros.get(assembler.macroKey(line.label));
        if (earlier && earlier.line !== line)
          assembler.scanner.fail(
            `redefined name: the macro ${line.label} is already defined on line ${earlier.line.number}`,
            0,
          );
        macros.set(assembler.macroKey(line.label), macro);
      },
    },
    endm: misplaced('endm', 'ENDM without MACRO'),

    rept: {
      structure: 'rept',
      run(assembler) {
        const { reader, scanner, line } = assembler;
        if (reader.repeating) scanner.fail('nested REPT', line.mnemonicStart);
        reader.beginRepeat(1, line);
        const times = assembler.knownNumber();
        if (times < 0 || times > MAX_REPEAT)
          scanner.fail(`value out of range: rept takes 0 to ${MAX_REPEAT}`, line.operandStart);
        reader.beginRepeat(times, line);
        assembler.skippingRepeat = times === 0;
      },
    },
    endr: {
      structure: 'endr',
      run({ reader, scanner, line }) {
        if (!reader.repeating) scanner.fail('ENDR without REPT', line.mnemonicStart);
        reader.endRepeat();
      },
    },

    use: { run: (assembler) => assembler.use(fileName(assembler), assembler.line.operandStart) },

    nam: control(({ scanner }) => ({ kind: 'name', text: scanner.rest() })),
    ttl: control(({ scanner }) => ({ kind: 'title', text: scanner.rest() })),
    pag: control(() => ({ kind: 'page' })),
    spc: control((assembler) => ({
      kind: 'space',
      lines: assembler.scanner.atEnd ? 1 : assembler.knownNumber() & 0xff,
    })),
  };
}

/** Bare, or in quotes if it has blanks. */
export function fileName<Self>({ scanner }: Assembler<Self>, stops = ';'): string {
  const quote = scanner.next === '"' || scanner.next === "'" ? scanner.next : undefined;
  if (!quote) return scanner.until(stops) || scanner.fail('bad operand: the file name is missing');
  const end = scanner.text.indexOf(quote, scanner.position + 1);
  if (end < 0) scanner.fail('unmatched quotes');
  return scanner.text.slice(scanner.position + 1, (scanner.position = end + 1) - 1);
}
