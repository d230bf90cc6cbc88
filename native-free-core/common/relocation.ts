import type { Diagnostic, Place } from './diagnostics';
import type { Build } from './toolchain';

/** Moves every place in a build from generated text back to what it was made from. A line with no such place is dropped. */
export function relocated(build: Build, origin: (place: Place) => Place | undefined): Build {
  const moved = <Placed extends Place>(items: readonly Placed[]): Placed[] =>
    items.flatMap((item) => {
      const place = origin(item);
      return place ? [{ ...item, file: place.file, line: place.line }] : [];
    });
  const diagnostics = build.diagnostics.map((diagnostic): Diagnostic => {
    const { file, line } = diagnostic;
    const place = line === undefined ? undefined : origin({ file, line });
    return { ...diagnostic, file: place?.file ?? file, line: place?.line ?? line };
  });
  const symbols = build.symbols.map((symbol) => ({
    ...symbol,
    definition: moved(symbol.definition ? [symbol.definition] : []).at(0),
  }));
  const { program } = build;
  const debug = program?.debug && { ...program.debug, symbols, lines: moved(program.debug.lines) };
  return { ...build, diagnostics, symbols, listing: moved(build.listing), program: program && { ...program, debug } };
}
