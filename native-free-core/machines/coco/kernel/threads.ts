// Follows who has the processor. A *thread* is a process's own code, or one visit to the system: a system call or an
// interrupt. Taking a vector suspends the running thread and starts another, and an RTI resumes a suspended one. The
// debugger's steps stay with one thread, and the trace learns here that a call has returned.
//
// OS-9 does not nest its frames tidily. It makes some by hand, copies others, and abandons many. So an RTI is taken to
// resume a thread only if it restores that thread's own stack pointer and program counter, under the same process.
import type { Cpu } from '../../../chips/m6809/cpu';
import type { ThreadView } from '../../../common/processor';
import type { SystemCall } from './system-call';

/** A guest that never returns from its interrupts must not fill the host's memory. */
const MAX_SUSPENSIONS = 32;

export interface Thread {
  /** No other thread ever has this id. */
  id: number;
  kind: ThreadView['kind'];
  /** The process that was current when the thread began, or 0. */
  process: number;
  /** PC and S as they were when the thread began. */
  entry: { pc: number; pointer: number };
  /** The positions of the thread's first instruction, and of its first since it was last resumed. */
  start: number;
  resumed: number;
  /** The position of the last instruction that the thread ran before it was last suspended. */
  last: number | undefined;
  /** The thread has pulled a whole frame but for PC, and is likely to return within this many instructions. */
  closingSteps: number;
}

export interface Suspension {
  thread: Thread;
  /** The registers with which the thread was left. After a system call, PC is past the request's code. */
  registers: Cpu;
  /** The call that the thread is waiting for, if anybody is listening. */
  call: SystemCall | undefined;
  isInCall: boolean;
}

export class Threads {
  running: Thread;
  private lastId = 0;
  /** Each process's own thread, from its first instruction until it exits. */
  private readonly ofProcess = new Map<number, Thread>();
  /** The threads that were suspended while each process was the current one, the oldest first. */
  private readonly suspensions = new Map<number, Suspension[]>();

  constructor(private readonly cpu: Cpu) {
    this.running = this.begin('call', 0);
  }

  threadOf(process: number): Thread | undefined {
    return this.ofProcess.get(process);
  }

  suspensionOf(thread: Thread): Suspension | undefined {
    return this.suspensions.get(thread.process)?.findLast((suspension) => suspension.thread === thread);
  }

  isAlive(id: number): boolean {
    const hasId = (thread: Thread): boolean => thread.id === id;
    if (hasId(this.running) || [...this.ofProcess.values()].some(hasId)) return true;
    return [...this.suspensions.values()].some((list) => list.some(({ thread }) => hasId(thread)));
  }

  /** The position of the last instruction that a thread has run. */
  previousOf(thread: Thread): number | undefined {
    const { instructions } = this.cpu;
    return thread === this.running && instructions > thread.resumed ? instructions - 1 : thread.last;
  }

  /** Suspends the running thread, and starts one that serves its call or an interrupt. */
  enter(process: number, suspension: Omit<Suspension, 'thread'>): void {
    const { running } = this;
    // A frame that lay in the same place has been abandoned.
    const kept = (this.suspensions.get(process) ?? []).filter(
      ({ registers }) => registers.s !== suspension.registers.s,
    );
    kept.push({ ...suspension, thread: running });
    this.suspensions.set(process, kept.slice(-MAX_SUSPENSIONS));
    // What an interrupt's routine calls is still no process's doing.
    const isForProcess = suspension.isInCall && running.kind !== 'interrupt';
    this.switchTo(this.begin(isForProcess ? 'call' : 'interrupt', process));
  }

  /** After an RTI, resumes the thread that it has returned to, if there is one. */
  resume(process: number): Suspension | undefined {
    const { s, pc } = this.cpu;
    const list = this.suspensions.get(process) ?? [];
    // A program's own handler of SWI2 need not skip a request's code.
    const index = list.findLastIndex(
      ({ registers, isInCall }) => registers.s === s && (registers.pc === pc || (isInCall && registers.pc === pc + 1)),
    );
    if (index < 0) return undefined;
    const [suspension] = list.splice(index);
    this.switchTo(suspension.thread);
    return suspension;
  }

  /** An RTI has led into a process through a frame that the kernel made: at its start, or to its signal handler. */
  enterProcess(process: number): void {
    const thread = this.ofProcess.get(process) ?? this.begin('process', process);
    this.ofProcess.set(process, thread);
    const own = this.suspensions.get(process)?.filter((suspension) => suspension.thread === thread);
    this.suspensions.set(process, own ?? []);
    this.switchTo(thread);
  }

  /** An RTI has led to more of the system's code through such a frame, as it does when a sleeper wakes. */
  continueInSystem(process: number): void {
    if (process !== this.running.process) this.switchTo(this.begin('call', process));
  }

  endProcess(process: number): void {
    this.ofProcess.delete(process);
    this.suspensions.delete(process);
  }

  /** Forgets every thread, as when the machine is reset. */
  restart(): void {
    this.ofProcess.clear();
    this.suspensions.clear();
    this.running = this.begin('call', 0);
  }

  private begin(kind: Thread['kind'], process: number): Thread {
    const { instructions, pc, s } = this.cpu;
    this.lastId++;
    const entry = { pc, pointer: s };
    return {
      id: this.lastId,
      kind,
      process,
      entry,
      start: instructions,
      resumed: instructions,
      last: undefined,
      closingSteps: 0,
    };
  }

  private switchTo(thread: Thread): void {
    this.running.last = this.previousOf(this.running);
    this.running = thread;
    thread.resumed = this.cpu.instructions;
  }
}
