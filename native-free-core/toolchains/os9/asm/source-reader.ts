// The stream of lines that one pass of the assembler reads. It is a stack of inputs: a source at the bottom, and above
// that each included file and macro expansion that is under way. A `rept` block winds its own input back.
import type { Origin } from '../../../common/diagnostics';
import { byteSize, count } from '../../../common/format';
import { FatalError } from './scanner';
import { parseLine, type SourceLine } from './source-line';

export const MAX_USE_DEPTH = 32;
// Macros and repeats multiply, so a short source could otherwise keep the assembler busy for ever.
export const MAX_LINES = 1_000_000;
const MAX_EXPANDED_CHARACTERS = 64 * 1024 * 1024;
const MAX_EXPANDED_LINE = 4096;

/** One call of a macro. */
export interface Expansion {
  name: string;
  /** The arguments of the call. */
  values: readonly string[];
  /** Returns the text of a line of the macro's body, with the call's arguments put in. */
  substitute(line: SourceLine): string;
}

interface Repeat {
  /** The index of the first line after the `rept`. */
  start: number;
  timesLeft: number;
  opener: SourceLine;
}

/** A file or a macro's body, and how far it has been read. */
interface Input {
  lines: readonly SourceLine[];
  index: number;
  /** The `use` or the macro call that opened this input. A source that the user named has none. */
  opener: SourceLine | undefined;
  macro: Expansion | undefined;
  repeat: Repeat | undefined;
}

export class SourceReader {
  /** How many macro expansions are under way. */
  macroDepth = 0;
  private readonly inputs: Input[] = [];
  /** The last of `inputs`, from which the lines are coming. */
  private top: Input | undefined;
  private linesRead = 0;
  private expandedCharacters = 0;

  /** `onLeave` is called when a file or an expansion ends, with the line of any `rept` that is still open in it. */
  constructor(private readonly onLeave: (wasMacro: boolean, openRepeat: SourceLine | undefined) => void) {}

  /** The files that are being read, outermost first. */
  get openFiles(): string[] {
    return this.inputs.filter(({ macro, lines }) => !macro && lines.length > 0).map(({ lines }) => lines[0].file);
  }

  /** The macro call, written in a file, from which the current line comes. */
  get outermostCall(): SourceLine | undefined {
    return this.macroDepth === 0 ? undefined : this.inputs.find(({ macro }) => macro)?.opener;
  }

  /** The macro call whose body the current line is in. */
  get expansion(): Expansion | undefined {
    return this.top?.macro;
  }

  /** An object that identifies this one reading of the current file or macro, for use as a key. */
  get currentInput(): object {
    return this.top ?? this;
  }

  /** The includes and macro calls that have led to the current line, innermost first. */
  get origins(): Origin[] {
    const origins: Origin[] = [];
    for (const { opener, macro } of this.inputs) {
      if (!opener) continue;
      const description = macro ? `in the macro ${macro.name}, called here` : 'included from here';
      origins.push({ file: opener.file, line: opener.number, description });
    }
    return origins.reverse();
  }

  /** Whether the current input is inside a `rept` block. */
  get repeating(): boolean {
    return this.top?.repeat !== undefined;
  }

  /** The next line, as it is written in its file or macro. */
  next(): SourceLine | undefined {
    while (this.top) {
      const input = this.top;
      if (input.index < input.lines.length) return input.lines[input.index++];
      this.inputs.pop();
      this.top = this.inputs.at(-1);
      if (input.macro) this.macroDepth--;
      this.onLeave(input.macro !== undefined, input.repeat?.opener);
    }
    return undefined;
  }

  /** Puts any macro arguments into the line that `next` has just given, and counts the line against the limits. */
  expand(line: SourceLine): SourceLine {
    this.linesRead++;
    if (this.linesRead > MAX_LINES)
      throw new FatalError(`the source expands to more than ${count(MAX_LINES, 'line')}`, 0);

    const macro = this.top?.macro;
    const text = macro ? macro.substitute(line) : line.text;
    if (this.inputs.length > 1 || this.repeating) this.expandedCharacters += text.length;
    if (this.expandedCharacters > MAX_EXPANDED_CHARACTERS)
      throw new FatalError(`the source expands to too much text: the limit is ${byteSize(MAX_EXPANDED_CHARACTERS)}`, 0);
    if (text === line.text) return line;

    if (text.length > MAX_EXPANDED_LINE) {
      const limit = count(MAX_EXPANDED_LINE, 'character');
      throw new FatalError(`the line expands to too much text: the limit is ${limit}`, 0);
    }
    return parseLine(text, line.file, line.number);
  }

  /** Reads the lines of a file next. `opener` is the `use` line that names the file, if there is one. */
  include(lines: readonly SourceLine[], opener?: SourceLine): void {
    const fileDepth = this.inputs.length - this.macroDepth;
    if (opener && fileDepth > MAX_USE_DEPTH) {
      const timesOpen = this.openFiles.filter((file) => file === opener.file).length;
      const cause = timesOpen > 1 ? `: ${opener.file} includes itself` : '';
      throw new FatalError(`use nests more than ${MAX_USE_DEPTH} deep${cause}`, opener.operandStart);
    }
    this.push(lines, opener, undefined);
  }

  /** Reads the body of a macro next. */
  call(body: readonly SourceLine[], opener: SourceLine, macro: Expansion): void {
    this.macroDepth++;
    this.push(body, opener, macro);
  }

  /** Has the lines from here to `endRepeat` read `times` times. */
  beginRepeat(times: number, opener: SourceLine): void {
    const input = this.top;
    if (input) input.repeat = { start: input.index, timesLeft: times, opener };
  }

  endRepeat(): void {
    const input = this.top;
    if (!input?.repeat) return;
    input.repeat.timesLeft--;
    if (input.repeat.timesLeft > 0) input.index = input.repeat.start;
    else input.repeat = undefined;
  }

  /** Reads no more of the current file, nor of the macros that are being expanded in it. */
  endFile(): void {
    for (const input of [...this.inputs].reverse()) {
      input.index = input.lines.length;
      if (!input.macro) break;
    }
  }

  private push(lines: readonly SourceLine[], opener: SourceLine | undefined, macro: Expansion | undefined): void {
    this.top = { lines, index: 0, opener, macro, repeat: undefined };
    this.inputs.push(this.top);
  }
}
