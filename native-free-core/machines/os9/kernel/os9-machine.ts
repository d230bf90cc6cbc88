// The OS-9 machine: an emulated processor under a kernel that is re-made in TypeScript. It runs one program, with
// whatever that program starts, and ends when that program does.
//
// No code of the real OS-9 is involved. A process runs on the CPU until it makes a system call, and the kernel then
// serves the call directly on the process's registers and memory.
//
//   kernel.ts          holds the system's state: processes, modules, devices and the clock
//   scheduler.ts       gives the processes their turns
//   calls/             has the system calls
//   io/                has the terminals, pipes and files behind the I/O calls
//
// This file fits those to the Machine contract: starting, pausing, snapshots, and storing the guest's changes to disks.
import { latin1Bytes } from '../../../common/bytes';
import type { Device, MachineInput } from '../../../common/devices';
import {
  isEnding,
  type Ending,
  type Machine,
  type MachineSetup,
  type Pause,
  type Statistics,
  type Stop,
} from '../../../common/machine';
import type { Medium } from '../../../common/medium';
import { NO_PROBES, type Probes, type Processor } from '../../../common/processor';
import { GraphSnapshot, JointSnapshot, type Snapshot } from '../../../common/snapshots';
import type { Program } from '../../../common/toolchain';
import { characterByte } from '../../../common/text';
import { UserError } from '../../../common/user-error';
import { Attribute } from '../../../formats/os9/attributes';
import { ErrorCode } from '../../../formats/os9/errors';
import { parsePathlist } from '../../../formats/os9/pathlist';
import { Tracer } from './calls/tracer';
import type { Fault } from './faults';
import { TERM } from './io/devices';
import { sharePath } from './io/path-table';
import { Kernel, type BuiltIns } from './kernel';
import { deliverInput, devicesOf } from './machine-devices';
import type { LoadedModule } from './module-directory';
import { Prober } from './probing';
import type { DirectoryRef, Process } from './process';
import { viewOf } from './process-view';
import { Scheduler } from './scheduler';
import type { Startup } from './startup';

/** A busy guest's changes to its disks are stored at least this often. */
const FLUSH_MILLISECONDS = 2000;
/** `runTo` pauses after this many cycles, so that the debugger can be interrupted. */
const BUDGET_OF_RUN_TO = 4_000_000;
/** Another session does not say when it gives up a lock, so a process that waits for one tries this often. */
const LOCK_RETRY_MILLISECONDS = 20;
const BELL = '\x07';

export class Os9Machine implements Machine {
  readonly kernel: Kernel;
  private readonly scheduler: Scheduler;
  /** The module that the machine was started with. */
  private readonly mainModule: LoadedModule;
  private ending: Ending | undefined;
  private lastFlush: number;
  private isShutDown = false;

  constructor(program: Program, setup: MachineSetup, builtIns: BuiltIns, startup: Startup = {}) {
    this.kernel = new Kernel(setup, builtIns);
    this.lastFlush = this.kernel.clock.milliseconds;
    this.mainModule = this.kernel.modules.load(program.bytes, program.name);
    const { modules } = this.kernel;
    for (const { bytes, name } of startup.modules ?? []) modules.link(modules.load(bytes, name));
    const first = this.startFirstProcess(startup);

    this.scheduler = new Scheduler(this.kernel, {
      prober: new Prober(this.kernel.bus, this.mainModule),
      isFinished: () => this.ending !== undefined,
      betweenTurns: () => this.ringAlarm(),
      onFault: (process, fault) => {
        if (process === first) this.ending = this.endingOfFault(process, fault);
        else this.kernel.report(fault.message);
      },
    });
    this.kernel.processes.onExit = (process, name) => {
      if (process === first) this.ending ??= process.supervisor?.ending ?? endingOfExit(process, name);
    };
    if (setup.reversible) for (const medium of this.media()) medium.hold(() => setup.port.now());
  }

  run(budget: number): Pause {
    const pause = this.advance(budget, Infinity, NO_PROBES) as Pause;
    try {
      if (isEnding(pause)) this.shutDown();
      else if (pause.reason === 'input' || this.isFlushDue()) this.flush();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.ending = { reason: 'fault', message: error.message };
      return this.ending;
    }
    return pause;
  }

  runTo(position: number, probes: Probes): Stop {
    return this.advance(BUDGET_OF_RUN_TO, position, probes);
  }

  processors(): Processor[] {
    const { processes, bus } = this.kernel;
    const next = this.scheduler.turn?.process;
    const nextFirst = processes.alive.sort((left, right) => Number(right === next) - Number(left === next));
    return nextFirst.map((process) => viewOf(process, this.mainModule, bus.processor));
  }

  /** Each medium takes its own snapshot. What belongs to the host or to the debugger is left out. */
  snapshot(earlier?: Snapshot): Snapshot {
    const { setup, builtIns, mounts } = this.kernel;
    const media = this.media();
    const outside = new Set<object>([setup, setup.port, builtIns, ...mounts, ...media]);
    const isOutside = (object: object): boolean =>
      outside.has(object) || object instanceof Prober || object instanceof Tracer;
    const takeOwn = (earlierOwn?: Snapshot): Snapshot => new GraphSnapshot(this, isOutside, earlierOwn);
    return new JointSnapshot([takeOwn, ...media.map((medium) => medium.snapshot.bind(medium))], earlier);
  }

  devices(): Device[] {
    return devicesOf(this.kernel);
  }

  input(event: MachineInput): void {
    deliverInput(this.kernel, event);
  }

  shutDown(): void {
    const { processes, builtIns, setup } = this.kernel;
    for (const process of processes.alive) processes.exit(process, ErrorCode.PrcAbt);
    for (const medium of this.media()) this.kernel.devices.openFiles.leave(medium);
    const lost = this.isShutDown ? [] : builtIns.unkeptFiles();
    if (lost.length > 0) this.kernel.report(`/dd is only in memory, so these were not kept: ${lost.join(', ')}`);
    this.isShutDown = true;
    if (setup.reversible) for (const medium of this.media()) medium.release();
    this.flush();
  }

  statistics(): Statistics {
    return { instructions: this.scheduler.instructions, cycles: this.scheduler.cycles };
  }

  /** Starts the main module as a shell would: with its arguments ended by CR, and the standard paths open. */
  private startFirstProcess({ pages = 0, supervisor }: Startup): Process {
    const { setup, processes, devices } = this.kernel;
    const byteOf = (character: string): number => characterByte(character) ?? '?'.charCodeAt(0);
    const parameters = Uint8Array.from(`${setup.arguments}\r`, byteOf);
    const first = processes.fork(undefined, { module: this.mainModule, parameters, pages });
    first.supervisor = supervisor;
    for (const [number, path] of devices.standardPaths().entries()) first.paths[number] = sharePath(path);
    // Both are found before either is set, so that a machine that fails to start is not left using a directory.
    const dataDirectory = this.findDirectory(first, setup.dataDirectory);
    first.executionDirectory = this.findDirectory(first, setup.executionDirectory);
    first.dataDirectory = dataDirectory;
    return first;
  }

  private findDirectory(process: Process, path: string | undefined): DirectoryRef | undefined {
    if (path === undefined) return undefined;
    const pathlist = parsePathlist(path);
    return this.kernel.devices.directory(process, pathlist, Attribute.read);
  }

  private advance(budget: number, position: number, probes: Probes): Stop {
    const reason = this.scheduler.run(budget, position, probes);
    if (this.ending) return this.ending;
    return reason === 'idle' ? this.idlePause() : { reason };
  }

  private media(): Medium[] {
    return [...new Set(this.kernel.mounts.map(({ medium }) => medium))];
  }

  private isFlushDue(): boolean {
    return this.kernel.clock.milliseconds - this.lastFlush > FLUSH_MILLISECONDS;
  }

  /** One disk that cannot be written must not keep the changes to the others from being stored. */
  private flush(): void {
    this.lastFlush = this.kernel.clock.milliseconds;
    const failures: unknown[] = [];
    for (const { medium } of this.kernel.setup.mounts) {
      try {
        medium.flush();
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 1 && failures.every((failure) => failure instanceof UserError))
      throw new UserError(failures.map(({ message }) => message).join('\n'));
    if (failures.length > 0) throw failures[0];
  }

  /** Acts on the alarm that F$Alarm set, if its time has come. */
  private ringAlarm(): void {
    const { alarm, clock, processes, setup } = this.kernel;
    if (!alarm || clock.date.getTime() < alarm.time) return;
    this.kernel.alarm = undefined;
    if (alarm.process === 0) setup.port.write('error', latin1Bytes(BELL));
    else processes.notify(alarm.process, alarm.signal);
  }

  /** When no process can run, says what the machine is waiting for. If nothing could end the wait, the machine ends. */
  private idlePause(): Pause {
    const { processes, devices } = this.kernel;
    const terminal = devices.terminals.get(TERM);
    const isReading = processes.alive.some(({ wait }) => wait?.reason === 'input');
    const wantsInput = isReading || terminal?.inputSignal !== undefined;

    const delays = this.pendingDelays();
    if (delays.length > 0) return { reason: 'sleep', milliseconds: Math.max(0, Math.min(...delays)), wantsInput };
    // A person at a keyboard can always send a signal, even when no process is reading.
    if (!terminal?.ended && (wantsInput || terminal?.inputKind === 'terminal')) return { reason: 'input' };

    const waits = processes.alive.map(({ module, wait }) => `${module?.name ?? ''} (${wait?.reason ?? ''})`);
    this.ending = {
      reason: 'fault',
      message: `every process is waiting, and nothing can wake one: ${waits.join(', ')}`,
    };
    return this.ending;
  }

  /** Gives the milliseconds until each timed wait ends, and until the alarm. */
  private pendingDelays(): number[] {
    const { processes, clock, alarm } = this.kernel;
    const delays: number[] = [];
    for (const { wait } of processes.alive) {
      if (wait?.deadline !== undefined) delays.push(wait.deadline - clock.milliseconds);
      const holder = wait?.holder?.();
      if (holder && !processes.all.includes(holder)) delays.push(LOCK_RETRY_MILLISECONDS);
    }
    if (alarm) delays.push(alarm.time - clock.date.getTime());
    return delays;
  }

  private endingOfFault({ memory }: Process, { message, address }: Fault): Ending {
    const base = memory.addressOf(this.mainModule);
    const offset = base !== undefined && address >= base ? address - base : undefined;
    return { reason: 'fault', message, address: offset };
  }
}

/** A program that exits with the error of its last failed call gets that call's explanation. */
function endingOfExit({ status = 0, lastError }: Process, name: string): Ending {
  if (status === 0 || lastError?.code !== status || lastError.message === '') return { reason: 'exit', status };
  return { reason: 'exit', status, message: `${name} ended with error ${status}: ${lastError.message}` };
}
