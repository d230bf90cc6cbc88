// Error messages for the LOWL translator. A LOWL program is translated to SIR and then assembled, but its user should
// see the program's own lines, and not the SIR that was made of them.
import type { Diagnostic, Place } from '../../../common/diagnostics';

export interface LowlSource {
  file: string;
  lines: readonly string[];
}

/**
 * An error without a line concerns the whole file. The caret goes under `name`, or else at the start of the statement.
 */
export function errorAt({ file, lines }: LowlSource, line: number | undefined, message: string, name = ''): Diagnostic {
  if (line === undefined) return { severity: 'error', message, file };
  const sourceText = lines[line - 1];
  const atName = name === '' ? -1 : sourceText.search(new RegExp(`\\b${name}`, 'i'));
  const column = 1 + (atName < 0 ? sourceText.search(/\S/) : atName);
  return { severity: 'error', message, file, line, sourceText, column };
}

/** Rewords and moves a message of the assembler's. `placeOf` gives the origin of a line of the generated SIR. */
export function fromSir(
  diagnostic: Diagnostic,
  source: LowlSource,
  placeOf: (line: number) => Place | undefined,
): Diagnostic {
  const { severity, file, line } = diagnostic;
  if (file !== source.file || line === undefined) return diagnostic;
  // Only EQU makes a patch, which is what EP is about. SIR's other codes mean nothing to a LOWL programmer.
  const message = diagnostic.message
    .replace(/^EP: .*/, "EQU's second name must be declared before it")
    .replace(/^E.: /, '')
    .replace(/(?<=already defined), at .*:(\d+)$/, (_, first: string) => {
      const earlier = placeOf(Number(first));
      return earlier ? `, at ${earlier.file}:${earlier.line}` : ', by the run-time system';
    });
  const place = placeOf(line);
  if (place && place.file !== file) return { severity, message, ...place };
  const name = /^(\w+) is /.exec(message)?.[1];
  return { ...errorAt(source, place?.line, message, name), severity };
}
