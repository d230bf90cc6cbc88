// The General Purpose Macrogenerator (GPM): Strachey's macro processor, as Harold Thimbleby's 1976 report describes it
// for the Elliott 903. This file is the way in. Texts go in, and out come the expanded text and the origin of each
// line.
//
// The GPM copies its input to its output, except where it meets a warning character:
//
//   $NAME,a,b;   calls the macro NAME with two arguments, and is replaced by the result
//   ?1           in a macro's text, stands for the first argument (?0 is the name, and ?A the tenth argument)
//   <text>       is a quotation: it is copied without its outer brackets, and nothing in it is obeyed
//   !            vanishes, with the line ends after it
//
// So `$DEF,TWICE,<?1?1>;$TWICE,ab;` gives `abab`. Even DEF is only a call, of a built-in macro.
//
// characters.ts turns the text into codes, and gpm.ts scans them, with the stacks of calls.ts and the macros of
// definitions.ts and built-ins.ts. The original's words are kept: the input is on tapes, the output goes to the punch
// (punch.ts), and errors and traces are printed by the monitor (monitor.ts).
import { lastAt } from '../../../common/debug-info';
import type { Diagnostic, Place } from '../../../common/diagnostics';
import { Fault } from './calls';
import { Mark } from './characters';
import { Gpm, type GpmOptions } from './gpm';
import { traceBack } from './monitor';

/** A source file's name and text. */
export interface TextTape {
  file: string;
  text: string;
}

export interface GenerateOptions extends GpmOptions {
  /** A halt code ends its tape, unless this says to read on, as the original's operator could by restarting it. */
  pastHalts?: boolean;
}

export interface Generated {
  /** After a fault, this is the text up to the fault. */
  text: string;
  /** Says where a line of the text, counted from 1, comes from. */
  placeOf(line: number): Place;
  /** Lists the macros that the tapes have left defined. */
  macroNames(): string[];
  warnings: Diagnostic[];
  /** The GPM stops at its first error. */
  fault?: Diagnostic;
  /** What the monitor prints after the fault's message. */
  traceBack: string[];
}

const UNREAD = 'this comes after a halt code, and is not read; "ferrite gpm --continue" goes on';
const SPACE = 0x20;

/** Whether a code is more than white space, blank tape or a halt code. */
const isText = (code: number): boolean => code > SPACE || (code < 0 && code !== Mark.halt && code !== Mark.ignored);

interface SourceLine extends Place {
  /** The offset of the line's first character. */
  address: number;
  sourceText: string;
}

/**
 * The scanner knows a place only as an offset, counted through all the tapes. This turns offsets into files and lines.
 */
class SourceMap {
  /** Most runs never ask for a place, so the lines are found at the first request. */
  private lines: SourceLine[] | undefined;

  constructor(private readonly tapes: readonly TextTape[]) {}

  lineAt(offset: number): SourceLine {
    this.lines ??= this.findLines();
    return lastAt(this.lines, offset) ?? this.lines[0];
  }

  diagnosticAt(offset: number, severity: Diagnostic['severity'], message: string): Diagnostic {
    const { address, ...place } = this.lineAt(offset);
    return { severity, message, ...place, column: offset - address + 1 };
  }

  private findLines(): SourceLine[] {
    const lines: SourceLine[] = [];
    let address = 0;
    for (const { file, text } of this.tapes) {
      for (const [index, sourceText] of text.split('\n').entries()) {
        lines.push({ file, line: index + 1, sourceText, address });
        address += sourceText.length + 1;
      }
    }
    return lines;
  }
}

/** Reads a tape whose offsets start at `base`. If a halt code leaves some text unread, returns that text's offset. */
function readTape(gpm: Gpm, text: string, base: number, pastHalts = false): number | undefined {
  const codes = gpm.characters.read(text);
  let at = 0;
  for (;;) {
    at += gpm.read(codes.subarray(at), base + at);
    const unread = codes.subarray(at).findIndex(isText);
    if (unread < 0) return undefined;
    if (!pastHalts) return base + at + unread;
  }
}

/** A fault is reported at the call that it concerns, if there is one, and otherwise where the reading has got to. */
function offsetOf(fault: Fault, { entered, collecting, offset }: Gpm): number {
  if (fault.offset !== undefined) return fault.offset;
  if (entered.depth > 0) return entered.innermost.offset;
  if (fault.monitorMessage === 'INCOMPLETE CALL' && collecting.depth > 0) return collecting.innermost.offset;
  return offset;
}

/** Reads the tapes in turn, as one text. */
export function generate(tapes: readonly TextTape[], options: GenerateOptions = {}): Generated {
  const gpm = new Gpm(options);
  const sourceMap = new SourceMap(tapes);
  const warnings: Diagnostic[] = [];

  function placeOf(outputLine: number): Place {
    const { file, line } = sourceMap.lineAt(gpm.punch.origins.at(outputLine - 1) ?? gpm.offset);
    return { file, line };
  }

  function macroNames(): string[] {
    const macros = [...gpm.definitions.all].filter(({ builtIn }) => !builtIn);
    return macros.map(({ name }) => gpm.characters.write(name));
  }

  try {
    let base = 0;
    for (const { text } of tapes) {
      const unread = readTape(gpm, text, base, options.pastHalts);
      if (unread !== undefined) warnings.push(sourceMap.diagnosticAt(unread, 'warning', UNREAD));
      base += text.length + 1;
    }
    gpm.finish();
    return { text: gpm.punch.text, placeOf, macroNames, warnings, traceBack: [] };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return {
      text: gpm.punch.text,
      placeOf,
      macroNames,
      warnings,
      fault: sourceMap.diagnosticAt(offsetOf(error, gpm), 'error', `${error.monitorMessage}: ${error.detail}`),
      traceBack: [`**MONITOR: ${error.monitorMessage}`, ...traceBack(gpm)],
    };
  }
}
