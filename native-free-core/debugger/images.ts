// From a processor's addresses to the source, and back.
import { covering, lastAt, type CodeLine, type DebugFunction, type DebugInfo } from '../common/debug-info';
import type { Place } from '../common/diagnostics';
import { imageBase, MAIN_IMAGE, type Processor } from '../common/processor';

const MAX_FRAMES = 64;

/** A routine that has not returned yet. */
export interface Frame {
  /** For a caller, where it will go on. */
  pc: number;
  /** Where its return address lies. A deeper routine's is lower. */
  base: number | undefined;
  line: CodeLine | undefined;
  routine: DebugFunction | undefined;
}

export const isSameLine = (left: Place | undefined, right: Place | undefined): boolean =>
  left?.line === right?.line && left?.file === right?.file;

export class Places {
  readonly labels: { name: string; address: number }[];

  constructor(readonly info: DebugInfo) {
    this.labels = info.symbols
      .flatMap(({ name, kind, value }) => (kind === 'code' ? [{ name, address: value }] : []))
      .sort((left, right) => left.address - right.address);
  }

  lineAt(processor: Processor, address: number): CodeLine | undefined {
    const programBase = imageBase(processor, MAIN_IMAGE);
    return programBase === undefined ? undefined : covering(this.info.lines, address - programBase);
  }

  /** The first instruction of each stretch of a line's code. A line without code means the next that has some. */
  startsOf({ file, line }: Place): number[] {
    const { lines } = this.info;
    const nearest = lines.reduce(
      (least, other) => (other.file === file && other.line >= line ? Math.min(least, other.line) : least),
      Infinity,
    );
    return lines.flatMap((other, index) =>
      other.file === file && other.line === nearest && !isSameLine(other, lines[index - 1]) ? [other.address] : [],
    );
  }

  /** `name` or `name+3`, for an address within the program. */
  nameAt(offset: number): string | undefined {
    const label = covering(this.info.functions, offset) ?? lastAt(this.labels, offset);
    return label && (label.address === offset ? label.name : `${label.name}+${offset - label.address}`);
  }

  /** Of the function or the label that is at exactly this address. */
  labelAt(offset: number): string | undefined {
    const nearest = [covering(this.info.functions, offset), lastAt(this.labels, offset)];
    return nearest.find((label) => label?.address === offset)?.name;
  }

  /** The innermost first. Compiled code says where its return address is; elsewhere the stack is searched for one. */
  frames(processor: Processor, most = MAX_FRAMES): Frame[] {
    const { stack } = processor;
    const programBase = imageBase(processor, MAIN_IMAGE) ?? Infinity;
    const frames: Frame[] = [];
    for (let [pc, pointer] = [processor.pc, stack?.pointer]; frames.length < most;) {
      const inside = pc - Math.sign(frames.length);
      const line = this.lineAt(processor, inside);
      const base =
        pointer === undefined
          ? undefined
          : line?.stack === undefined
            ? stack?.findReturn(pointer)
            : pointer + line.stack;
      frames.push({ pc, base, line, routine: covering(this.info.functions, inside - programBase) });
      if (base === undefined || !stack) break;
      ({ pc, pointer } = stack.returnAt(base));
    }
    return frames;
  }
}
