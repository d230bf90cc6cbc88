// What the debugger makes of threads (`Processor.thread`), on a machine where interrupts and system calls come between
// the instructions of the code that the user is stepping. On any other machine a processor is its own only thread.
import type { Processor, ThreadView } from '../common/processor';
import type { Interruption } from './task';

const ENDS: Record<ThreadView['kind'], string> = {
  process: 'The process has ended',
  call: 'The system call has returned',
  interrupt: 'The interrupt has been served',
};

export function isSameThread(left: Processor, right: Processor): boolean {
  return left.id === right.id && left.thread?.id === right.thread?.id;
}

export function endOf({ kind }: ThreadView): Interruption {
  return { reason: 'found', description: ENDS[kind] };
}

/**
 * Chooses whom to show after a write to the watched memory of one of the `owners`. When code without source has
 * written there on behalf of that very processor, as the system does in a read, the owner is of more interest.
 */
export function writerOf(running: Processor, hasSource: boolean, owners: readonly number[]): number {
  const process = running.thread?.process;
  return process !== undefined && !hasSource && owners.includes(process) ? process : running.id;
}
