// Makes the call stack that the debugger shows and steps by. A processor with a stack has that stack unwound, and any
// other tells the calls that its machine has followed (common/shadow-stack.ts).
import { covering, type CodeLine, type DebugFunction } from '../common/debug-info';
import type { Call, CallStack, Processor } from '../common/processor';
import type { DebugImage, Images } from './images';

const MAX_FRAMES = 64;

/** A call of a routine that has not returned yet. */
export interface Frame {
  /** In a caller's frame, this is the address that the call will return to. */
  pc: number;
  isCaller: boolean;
  /**
   * A deeper frame has a lower base. On a stack, which grows downwards, the base is where the frame's return address
   * lies. Where calls are followed instead, it is minus their depth.
   */
  base: number | undefined;
  /** The stack pointer as the frame's own code has left it, if the processor has a stack. */
  pointer?: number;
  /** The call that made the frame, if the machine follows calls. */
  call?: Call;
  /** The image, the line and the routine are known only for code that has debug information. */
  image: DebugImage | undefined;
  line: CodeLine | undefined;
  routine: DebugFunction | undefined;
}

/** Returns the frames, the innermost first. There is always at least one. */
export function framesOf(processor: Processor, images: Images, maxFrames = MAX_FRAMES): Frame[] {
  const followed = processor.callStack?.(maxFrames);
  if (followed) return followedFrames(processor, images, followed).slice(0, maxFrames);

  const { stack } = processor;
  const frames: Frame[] = [];
  let resumed = { pc: processor.pc, pointer: stack?.pointer ?? 0 };
  while (frames.length < maxFrames) {
    const { pc, pointer } = resumed;
    const source = sourceOf(processor, images, pc, frames.length > 0);
    const distance = source.line?.stack;
    // The compiler says where the return address is. In other code the stack has to be searched for one.
    const base = stack && (distance === undefined ? stack.findReturn(pointer) : pointer + distance);
    frames.push({ pc, base, pointer: stack && pointer, ...source });
    if (!stack || base === undefined) break;
    resumed = stack.returnAt(base);
  }
  return frames;
}

function followedFrames(processor: Processor, images: Images, { depth, calls }: CallStack): Frame[] {
  const counters = [processor.pc, ...calls.map(({ returnAddress }) => returnAddress)];
  return counters.map((pc, index) => ({
    pc,
    base: index - depth,
    call: calls.at(index),
    ...sourceOf(processor, images, pc, index > 0),
  }));
}

/** A return address may already belong to the next line, so a caller is placed by the end of its call. */
function sourceOf(
  processor: Processor,
  images: Images,
  pc: number,
  isCaller: boolean,
): Pick<Frame, 'isCaller' | 'image' | 'line' | 'routine'> {
  const location = images.locate(processor, isCaller ? pc - 1 : pc);
  return {
    isCaller,
    image: location?.image,
    line: location?.image.lineAt(location.offset),
    routine: location && covering(location.image.info.functions, location.offset),
  };
}

/** Returns the address at which a frame's routine was entered, if that can be told. */
export function entryOf({ stack }: Processor, { call, base }: Frame): number | undefined {
  if (call) return call.entry;
  return stack && base !== undefined ? stack.calleeBefore?.(stack.returnAt(base).pc) : undefined;
}
