// The GPM as one function: tapes in; text, its origins and the monitor's report out.
import { lastAt } from '../../common/debug-info';
import type { Diagnostic, Place } from '../../common/diagnostics';
import { Fault } from './calls';
import { Gpm, type GpmOptions } from './gpm';
import { traceBack } from './monitor';

export interface TextTape {
  file: string;
  text: string;
}

export interface Generated {
  /** As far as it got. */
  text: string;
  /** Where a line of the text, counted from 1, comes from. */
  placeOf(line: number): Place;
  fault?: Diagnostic;
  /** What the monitor prints after the fault's message. */
  traceBack: string[];
}

export function generate(tapes: readonly TextTape[], options: GpmOptions = {}): Generated {
  const gpm = new Gpm(options);
  let lines: (Place & { address: number; sourceText: string })[] | undefined;
  const lineAt = (offset: number): NonNullable<typeof lines>[number] => {
    let address = 0;
    lines ??= tapes.flatMap(({ file, text }) =>
      text
        .split('\n')
        .map((sourceText, index) => ({
          file,
          line: index + 1,
          sourceText,
          address: (address += sourceText.length + 1) - sourceText.length - 1,
        })),
    );
    return lastAt(lines, offset) ?? lines[0];
  };
  const placeOf = (line: number): Place => {
    const found = lineAt(gpm.punch.origins.at(line - 1) ?? gpm.offset);
    return { file: found.file, line: found.line };
  };
  try {
    let base = 0;
    for (const { text } of tapes) {
      gpm.read(gpm.characters.read(text), base);
      base += text.length + 1;
    }
    gpm.finish();
    return { text: gpm.punch.text, placeOf, traceBack: [] };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const { entered, collecting } = gpm;
    const isIncomplete = error.monitorMessage === 'INCOMPLETE CALL' && collecting.depth > 0;
    const offset =
      entered.depth > 0 ? entered.innermost.offset : isIncomplete ? collecting.innermost.offset : gpm.offset;
    const { address, ...place } = lineAt(offset);
    const fault: Diagnostic = {
      severity: 'error',
      message: `${error.monitorMessage}: ${error.detail}`,
      ...place,
      column: offset - address + 1,
    };
    return {
      text: gpm.punch.text,
      placeOf,
      fault,
      traceBack: [`**MONITOR: ${error.monitorMessage}`, ...traceBack(gpm)],
    };
  }
}
