// The stream of lines: files, with the includes, macro expansions and repeats that are open in them.
import type { Origin } from '../../../common/diagnostics';
import { byteSize, count } from '../../../common/format';
import { FatalError } from './scanner';
import { parseLine, type SourceLine } from './source-line';

export const MAX_USE_DEPTH = 32;
export const MAX_LINES = 1_000_000;
const MAX_EXPANDED_CHARACTERS = 64 * 1024 * 1024;
const MAX_EXPANDED_LINE = 4096;

interface Frame {
  lines: readonly SourceLine[];
  index: number;
  /** The line that opened it. */
  opener: SourceLine | undefined;
  macro: { name: string; substitute(line: SourceLine): string } | undefined;
  repeat: { start: number; left: number; opener: SourceLine } | undefined;
}

export class SourceReader {
  macroDepth = 0;
  private readonly frames: Frame[] = [];
  private linesRead = 0;
  private expandedCharacters = 0;

  /** `onLeave` is told when an include or an expansion ends, with the line of a repeat that it left open. */
  constructor(private readonly onLeave: (wasMacro: boolean, openRepeat: SourceLine | undefined) => void) {}

  /** The files that are being read, outermost first. */
  get openFiles(): string[] {
    return this.frames.flatMap(({ macro, lines }) => (macro || lines.length === 0 ? [] : [lines[0].file]));
  }

  /** The macro call, written in a file, from which the current line comes. */
  get outermostCall(): SourceLine | undefined {
    return this.macroDepth === 0 ? undefined : this.frames.find(({ macro }) => macro)?.opener;
  }

  /** Stands for the file or macro expansion that is being read, and for no other reading of it. */
  get currentInput(): object {
    return this.top ?? this;
  }

  get origins(): Origin[] {
    return this.frames
      .flatMap(({ opener, macro }) =>
        opener
          ? [
              {
                file: opener.file,
                line: opener.number,
                description: macro ? `in the macro ${macro.name}, called here` : 'included from here',
              },
            ]
          : [],
      )
      .reverse();
  }

  /** As it stands in its file or macro. */
  next(): SourceLine | undefined {
    for (let frame = this.top; frame; frame = this.top) {
      if (frame.index < frame.lines.length) return frame.lines[frame.index++];
      this.frames.pop();
      if (frame.macro) this.macroDepth--;
      this.onLeave(frame.macro !== undefined, frame.repeat?.opener);
    }
    return undefined;
  }

  /** The line that `next` has just given, with the arguments of the macro that it is in. */
  expand(line: SourceLine): SourceLine {
    if (++this.linesRead > MAX_LINES)
      throw new FatalError(`the source expands to more than ${count(MAX_LINES, 'line')}`, 0);
    const text = this.top?.macro?.substitute(line) ?? line.text;
    if (this.frames.length > 1 || this.top?.repeat) this.expandedCharacters += text.length;
    if (this.expandedCharacters > MAX_EXPANDED_CHARACTERS)
      throw new FatalError(`the source expands to too much text: the limit is ${byteSize(MAX_EXPANDED_CHARACTERS)}`, 0);
    if (text.length > MAX_EXPANDED_LINE && text !== line.text)
      throw new FatalError(
        `the line expands to too much text: the limit is ${count(MAX_EXPANDED_LINE, 'character')}`,
        0,
      );
    return text === line.text ? line : parseLine(text, line.file, line.number);
  }

  include(lines: readonly SourceLine[], opener?: SourceLine): void {
    if (opener && this.frames.length - this.macroDepth > MAX_USE_DEPTH) {
      const itself =
        this.openFiles.filter((file) => file === opener.file).length > 1 ? `: ${opener.file} includes itself` : '';
      throw new FatalError(`use nests more than ${MAX_USE_DEPTH} deep${itself}`, opener.operandStart);
    }
    this.frames.push({ lines, index: 0, opener, macro: undefined, repeat: undefined });
  }

  call(lines: readonly SourceLine[], opener: SourceLine, macro: NonNullable<Frame['macro']>): void {
    this.macroDepth++;
    this.frames.push({ lines, index: 0, opener, macro, repeat: undefined });
  }

  get repeating(): boolean {
    return this.top?.repeat !== undefined;
  }

  /** The lines from here to `endRepeat` are read `times` times. */
  beginRepeat(times: number, opener: SourceLine): void {
    const frame = this.top;
    if (frame) frame.repeat = { start: frame.index, left: times, opener };
  }

  endRepeat(): void {
    const frame = this.top;
    if (!frame?.repeat) return;
    if (--frame.repeat.left > 0) frame.index = frame.repeat.start;
    else frame.repeat = undefined;
  }

  /** Reads no more of the current file. */
  endFile(): void {
    for (const frame of [...this.frames].reverse()) {
      frame.index = frame.lines.length;
      if (!frame.macro) break;
    }
  }

  private get top(): Frame | undefined {
    return this.frames.length === 0 ? undefined : this.frames[this.frames.length - 1];
  }
}
