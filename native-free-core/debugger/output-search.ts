// Finds the moment at which a character on a terminal was printed.
//
// The history knows how many characters each terminal had at each snapshot, which gives the stretch to search. That is
// replayed in ever smaller steps, down to the one instruction that printed the character. The instruction is seldom
// what the user means: in C it is a system call deep in the library, which may send the text of several calls of printf
// at once. So the search goes on backwards, to where the character was put in its buffer, and from there to the user's
// own code that made the call.
import { isEnding } from '../common/machine';
import { NO_PROBES, type Processor } from '../common/processor';
import type { History } from './history';
import { imageOffsetOf } from './images';
import { seek, type Rewinder } from './rewinder';
import type { Task, TaskContext } from './task';

/** Each replay narrows the stretch by this factor. Restoring a snapshot costs far more than a step does. */
const STEPS_PER_REPLAY = 32;
/** All of C's buffered output passes through this routine, a character at a time. */
const BUFFERING_ROUTINE = 'putc';
/** A buffer is searched for the printed text across at most this many control codes. */
const MAX_SKIPPED_CODES = 256;
const UNPRINTABLE = /[^ -~]/g;

export class OutputSearch {
  private readonly history: History;

  constructor(
    private readonly context: TaskContext,
    private readonly rewinder: Rewinder,
  ) {
    this.history = context.history;
  }

  /** Goes to just before the printing of the character at an offset of a terminal's output, which has been printed. */
  *toCharacter(channel: string, offset: number): Task {
    const { history } = this;
    const start = history.snapshotBeforeOutput(channel, offset);
    if (start === undefined)
      return { reason: 'found', description: 'That was printed before the start of the history' };

    const position = yield* this.firstPositionWith(channel, offset, start);
    const text = history.screens[channel] ?? '';
    const indexOf = (wanted: number): number => Math.max(0, text.length - (history.printed(channel) - wanted));
    const character = text.charAt(indexOf(offset));
    const textStart = history.printed(channel) - text.length;

    const isEcho = history.isEcho(channel, offset) && history.machine.processors().length > 0;
    if (!isEcho) {
      yield* seek(history, Math.max(history.earliest, position - 1), true);
      const sent = text.slice(Math.max(0, history.printed(channel) - textStart), Math.max(0, offset + 1 - textStart));
      yield* this.toBuffering(sent);
    }
    yield* this.rewinder.toSource(history.running);
    return {
      reason: 'found',
      description: isEcho ? `This reads the “${character}”` : `This prints the “${character}”`,
    };
  }

  /** Goes to the first position after `start` at which the character is on its terminal, and returns that position. */
  private *firstPositionWith(channel: string, offset: number, start: number): Task<number> {
    const { history } = this;
    const isPrinted = (): boolean => history.printed(channel) > offset;
    let before = start;
    let step = Infinity;
    yield* seek(history, start, true);
    for (;;) {
      while (!isPrinted() && history.position < history.present) {
        before = history.position;
        if (isEnding(history.runTowards(before + step, NO_PROBES))) break;
        yield { reason: 'budget' };
      }
      const distance = history.position - before;
      if (distance <= 1 || !isPrinted()) return history.position;
      step = Math.ceil(distance / STEPS_PER_REPLAY);
      yield* seek(history, before, true);
      history.mark();
    }
  }

  /**
   * The next instruction prints `sent`, which ends with the character that is sought. If that comes from a library's
   * buffer, this goes back to where it was put there.
   */
  private *toBuffering(sent: string): Task<void> {
    const { history, context } = this;
    const { position, running } = history;
    const location = context.images.locate(running, running.pc);
    const isInLibrary = location !== undefined && !location.image.lineAt(location.offset);
    const address = isInLibrary ? addressOfLast(sent, running) : undefined;
    // Text that lies in the program itself has never been written there.
    if (address === undefined || imageOffsetOf(running, address)) return;

    yield* this.rewinder.toLastWrite({ processor: running.id, address, size: 1 });
    const writer = context.images.locate(history.running, history.running.pc);
    if (writer?.image.routineAt(writer.offset)?.name !== BUFFERING_ROUTINE) yield* seek(history, position);
  }
}

/**
 * Finds a text in memory, where one of the registers points, and returns the address of its last character. Control
 * codes are left out of the comparison, since a terminal's driver adds and changes them.
 */
function addressOfLast(text: string, processor: Processor): number | undefined {
  const wanted = text.replace(UNPRINTABLE, '');
  if (wanted === '') return undefined;
  for (const { value: start } of processor.registers()) {
    let matched = 0;
    for (let address = start; address < start + wanted.length + MAX_SKIPPED_CODES; address++) {
      const character = String.fromCharCode(processor.read(address) ?? 0).replace(UNPRINTABLE, '');
      if (character === '') continue;
      if (character !== wanted[matched]) break;
      matched++;
      if (matched === wanted.length) return address;
    }
  }
  return undefined;
}
