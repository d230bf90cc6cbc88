// The end of a program that the debugger stays with after it has exited. The program's changes to its disks are stored
// at that moment. A process that has ended has no registers or memory left to show, so the machine is then taken back
// to just before the instruction that ended it, and rests there.
import type { Ending } from '../common/machine';
import type { History } from './history';
import type { RecordedMedia } from './recorded-media';
import type { Rewinder } from './rewinder';
import type { Screens } from './screens';

export type Exit = Extract<Ending, { reason: 'exit' }>;

/** What the page is told of a program that rests at its end. */
export interface EndView {
  exit: Exit;
  /** What the exit status means, where the machine has a list of them. */
  statusMeaning?: string;
  hasStoredChanges: boolean;
  /** Why some of the program's changes could not be stored. */
  problems: string[];
}

export interface RunEnd {
  exit: Exit;
  /** The position at which the machine rests. */
  position: number;
  /** All that was printed, including by the last instruction. */
  screens: Screens;
  problems: string[];
}

/**
 * The machine has just exited. This is no task, since a pause in the middle would leave the end half made. It returns
 * undefined for a program that ended before its first instruction, and so has no moment to rest at.
 */
export function restAtEnd(exit: Exit, history: History, rewinder: Rewinder, media: RecordedMedia): RunEnd | undefined {
  const screens = history.copyScreens();
  const problems = media.store();
  history.forgetBefore(media.completeFrom);
  history.isSilent = true;
  Array.from(rewinder.toBeforeEnding());
  if (history.machine.processors().length === 0) return undefined;
  return { exit, position: history.position, screens, problems };
}

export function describeEnd({ exit, statusMeaning }: EndView): string {
  return `Ended with status ${exit.status}${statusMeaning ? ` (${statusMeaning})` : ''}`;
}
