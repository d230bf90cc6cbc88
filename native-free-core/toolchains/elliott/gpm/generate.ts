// The GPM as one function: tapes in; text, its origins and the monitor's report out.
import { lastAt } from '../../../common/debug-info';
import type { Diagnostic, Place } from '../../../common/diagnostics';
import { Fault } from './calls';
import { Mark } from './characters';
import { Gpm, type GpmOptions } from './gpm';
import { traceBack } from './monitor';

export interface TextTape {
  file: string;
  text: string;
}

export interface GenerateOptions extends GpmOptions {
  /** Go on after a halt code that has more text behind it, as an operator does by entering at 32 again. */
  pastHalts?: boolean;
}

export interface Generated {
  /** As far as it got. */
  text: string;
  /** Where a line of the text, counted from 1, comes from. */
  placeOf(line: number): Place;
  /** Of the macros that the texts have left defined. */
  macroNames(): string[];
  warnings: Diagnostic[];
  fault?: Diagnostic;
  /** What the monitor prints after the fault's message. */
  traceBack: string[];
}

const UNREAD = 'this comes after a halt code, and is not read; "ferrite gpm --continue" goes on';
const SPACE = 0x20;
const isText = (code: number): boolean => code > SPACE || (code < 0 && code !== Mark.halt && code !== Mark.ignored);

export function generate(tapes: readonly TextTape[], options: GenerateOptions = {}): Generated {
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
  const diagnosticAt = (offset: number, severity: Diagnostic['severity'], message: string): Diagnostic => {
    const { address, ...place } = lineAt(offset);
    return { severity, message, ...place, column: offset - address + 1 };
  };
  const warnings: Diagnostic[] = [];
  const readTape = (codes: Int32Array, base: number): void => {
    for (let at = 0; ;) {
      at += gpm.read(codes.subarray(at), base + at);
      const unread = codes.subarray(at).findIndex(isText);
      if (unread < 0) return;
      if (!options.pastHalts) return void warnings.push(diagnosticAt(base + at + unread, 'warning', UNREAD));
    }
  };
  const macroNames = (): string[] =>
    [...gpm.definitions.all].flatMap(({ name, builtIn }) => (builtIn ? [] : [gpm.characters.write(name)]));
  try {
    let base = 0;
    for (const { text } of tapes) {
      readTape(gpm.characters.read(text), base);
      base += text.length + 1;
    }
    gpm.finish();
    return { text: gpm.punch.text, placeOf, macroNames, warnings, traceBack: [] };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const { entered, collecting } = gpm;
    const isIncomplete = error.monitorMessage === 'INCOMPLETE CALL' && collecting.depth > 0;
    const offset =
      error.offset ??
      (entered.depth > 0 ? entered.innermost.offset : isIncomplete ? collecting.innermost.offset : gpm.offset);
    return {
      text: gpm.punch.text,
      placeOf,
      macroNames,
      warnings,
      fault: diagnosticAt(offset, 'error', `${error.monitorMessage}: ${error.detail}`),
      traceBack: [`**MONITOR: ${error.monitorMessage}`, ...traceBack(gpm)],
    };
  }
}
