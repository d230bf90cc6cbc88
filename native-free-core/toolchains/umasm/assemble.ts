// The assembler for UMASM, the Universal Machine's assembly language. The machine has only fourteen instructions, so
// the language is more like a small compiler's than like a list of them, and one statement may become a dozen words:
//
//   .zero r0                      # A promise that r0 holds 0.
//   .temps r6, r7                 # The registers that any statement may spoil.
//   loop: r1 := r1 - 1
//         if (r1 != 0) goto loop
//
// Each statement goes through these stages, which assembler.ts drives:
//
//   tokens.ts -> macros.ts -> parser.ts -> expansion.ts (machine instructions) -> allocation.ts (their registers)
//
// When all the files have been read, the sections are laid end to end, and the labels get their addresses. This file
// then encodes the words, which are the whole program: there is no linker and no header. views.ts makes the listing.
import { encode, encodeValue, VALUE_LIMIT } from '../../chips/um/instructions';
import { hasErrors, type Diagnostic } from '../../common/diagnostics';
import { indexNames } from '../../common/name-recorder';
import type { NameIndex } from '../../common/names';
import { decodeText } from '../../common/text';
import type { Build, BuildRequest, ListingLine } from '../../common/toolchain';
import { UserError } from '../../common/user-error';
import { debugInfoFor } from './debug';
import { addressOf, Assembler, FIRST_SECTION, MAX_ERRORS, type Item } from './assembler';
import type { Step } from './expansion';
import { UmasmObserver } from './names';
import { signedWord } from './negative-addresses';
import type { Constant } from './parser';
import { diagnosticAt, StatementError } from './tokens';
import { listingRows, mapOf, symbolsOf } from './views';

const WORD_BYTES = 4;

type AssemblyRequest = Pick<BuildRequest, 'name' | 'sources' | 'files' | 'purpose'>;

/** Returns the error that stopped the reading, if one did. Lesser errors are in the assembler's diagnostics. */
function readSources(assembler: Assembler, { sources, files }: AssemblyRequest): Diagnostic | undefined {
  for (const file of sources) {
    try {
      assembler.readFile(decodeText(files.read(file), file).text, file);
    } catch (error) {
      if (error instanceof StatementError) return diagnosticAt(error.at, error.message);
      if (error instanceof UserError)
        return { severity: 'error', message: error.message.replace(`${file}: `, ''), file };
      throw error;
    }
  }
  return undefined;
}

/** An undefined label is reported, and gives 0. */
function valueOf({ label, value }: Constant, { labels, diagnostics }: Assembler): number {
  if (!label) return value;
  const defined = labels.get(label.text);
  if (defined) return addressOf(defined.item) + value;
  diagnostics.push(diagnosticAt(label, `the label ${label.text} is not defined`));
  return 0;
}

/** A step's registers fill the last of the fields A, B and C, with the result, if there is one, before the operands. */
function encodeRegisters({ op, result = 0, operands }: Step): number {
  if (operands.length === 0) return encode(op, 0, 0, result);
  if (operands.length === 1) return encode(op, 0, result, operands[0]);
  if (operands.length === 2) return encode(op, result, operands[0], operands[1]);
  return encode(op, operands[0], operands[1], operands[2]);
}

function encodeStep(step: Step, item: Item, assembler: Assembler): number {
  const { result = 0, value, signed } = step;
  if (signed) return signedWord(step, valueOf(signed, assembler));
  if (!value) return encodeRegisters(step);
  const number = 'index' in value ? addressOf(item) + value.index : valueOf(value, assembler);
  if (number < 0 || number >= VALUE_LIMIT)
    assembler.diagnostics.push(diagnosticAt(item.tokens[0], `the address ${number} is outside any program`));
  return encodeValue(result, number & (VALUE_LIMIT - 1));
}

/** A `.space` gives no words, since the program starts out as zeros. */
function wordsOf(item: Item, assembler: Assembler): number[] {
  if (item.steps) return item.steps.map((step) => encodeStep(step, item, assembler));
  return item.data?.map((constant) => valueOf(constant, assembler)) ?? [];
}

/** If there are too many diagnostics to show, warnings must not crowd the errors out. */
function withinLimit(diagnostics: Diagnostic[]): Diagnostic[] {
  if (diagnostics.length <= MAX_ERRORS) return diagnostics;
  return diagnostics.filter(({ severity }) => severity === 'error').slice(0, MAX_ERRORS);
}

/** Reads the sources only for what their names mean. */
export function findNames(request: AssemblyRequest): NameIndex {
  const observer = new UmasmObserver(FIRST_SECTION);
  const assembler = new Assembler(observer);
  const fatal = readSources(assembler, request);
  return indexNames([observer.recorder], fatal ? [...assembler.diagnostics, fatal] : assembler.diagnostics);
}

export function assemble(request: AssemblyRequest): Build {
  const assembler = new Assembler();
  const { diagnostics, items } = assembler;
  const fatal = readSources(assembler, request);
  if (fatal) return { diagnostics: [...diagnostics, fatal], listing: [], symbols: [] };

  const size = assembler.layOut();
  const wantsViews = request.purpose !== 'check';
  const image = new DataView(new ArrayBuffer(WORD_BYTES * size));
  const listing: ListingLine[] = [];
  for (const item of items) {
    const words = wordsOf(item, assembler);
    const address = addressOf(item);
    words.forEach((word, index) => image.setInt32(WORD_BYTES * (address + index), word));
    if (!wantsViews) continue;
    // A long string has more rows than a call can take as arguments.
    for (const row of listingRows(item, words)) listing.push(row);
  }
  const symbols = wantsViews ? symbolsOf(assembler) : [];
  if (hasErrors(diagnostics)) return { diagnostics: withinLimit(diagnostics), listing, symbols };

  const debug = debugInfoFor(assembler, listing, symbols);
  const program = { name: request.name, bytes: new Uint8Array(image.buffer), debug };
  return { diagnostics, listing, symbols, program, map: mapOf(assembler, size) };
}
