// Unwinds a processor's stack into the call stack that the debugger shows and steps by.
import { covering, type CodeLine, type DebugFunction } from '../common/debug-info';
import type { Processor } from '../common/processor';
import type { DebugImage, Images } from './images';

const MAX_FRAMES = 64;

/** A call of a routine that has not returned yet. */
export interface Frame {
  /** In a caller's frame, this is the address that the call will return to. */
  pc: number;
  /** The address of the frame's return address. The stack grows downwards, so a deeper frame has a lower base. */
  base: number | undefined;
  /** The image, the line and the routine are known only for code that has debug information. */
  image: DebugImage | undefined;
  line: CodeLine | undefined;
  routine: DebugFunction | undefined;
}

/** Returns the frames, the innermost first. A processor without a stack has just one. */
export function framesOf(processor: Processor, images: Images, maxFrames = MAX_FRAMES): Frame[] {
  const { stack } = processor;
  const frames: Frame[] = [];
  let resumed = { pc: processor.pc, pointer: stack?.pointer ?? 0 };
  while (frames.length < maxFrames) {
    const { pc, pointer } = resumed;
    // A return address may already belong to the next line, so a caller is placed by the last byte of its call.
    const location = images.locate(processor, frames.length === 0 ? pc : pc - 1);
    const line = location?.image.lineAt(location.offset);
    const routine = location && covering(location.image.info.functions, location.offset);
    // The compiler says where the return address is. In other code the stack has to be searched for one.
    const base = stack && (line?.stack === undefined ? stack.findReturn(pointer) : pointer + line.stack);
    frames.push({ pc, base, image: location?.image, line, routine });
    if (!stack || base === undefined) break;
    resumed = stack.returnAt(base);
  }
  return frames;
}
