// When a source goes through a macro processor or a translator first, the assembler sees only generated text, and all
// the places in its results are lines of that text. This file moves them back to the lines that the user wrote.
import type { Diagnostic, Place } from './diagnostics';
import type { Build } from './toolchain';

/** Returns the line of the user's source from which a generated line was made, if there is one. */
type OriginOf = (place: Place) => Place | undefined;

/** Listing lines and debug lines that have no origin are dropped. A diagnostic that has none stays where it is. */
export function relocated(build: Build, originOf: OriginOf): Build {
  const diagnostics = build.diagnostics.map((diagnostic) => relocatedDiagnostic(diagnostic, originOf));
  const listing = relocatedItems(build.listing, originOf);
  const symbols = build.symbols.map((symbol) => {
    const definitions = relocatedItems(symbol.definition ? [symbol.definition] : [], originOf);
    return { ...symbol, definition: definitions.at(0) };
  });
  const { program } = build;
  const debug = program?.debug && { ...program.debug, symbols, lines: relocatedItems(program.debug.lines, originOf) };
  return { ...build, diagnostics, symbols, listing, program: program && { ...program, debug } };
}

function relocatedDiagnostic(diagnostic: Diagnostic, originOf: OriginOf): Diagnostic {
  const { file, line } = diagnostic;
  const origin = line === undefined ? undefined : originOf({ file, line });
  return origin ? { ...diagnostic, file: origin.file, line: origin.line } : diagnostic;
}

function relocatedItems<Item extends Place>(items: readonly Item[], originOf: OriginOf): Item[] {
  return items.flatMap((item) => {
    const origin = originOf(item);
    return origin ? [{ ...item, file: origin.file, line: origin.line }] : [];
  });
}
