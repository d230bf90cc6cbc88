import { latin1Bytes } from '../../../common/bytes';
import type { Device, MachineInput } from '../../../common/devices';
import type { Ending, Machine, MachineSetup, Pause, Statistics, Stop } from '../../../common/machine';
import type { Medium } from '../../../common/medium';
import { NO_PROBES, type Probes, type Processor } from '../../../common/processor';
import { GraphSnapshot, JointSnapshot, type Snapshot } from '../../../common/snapshots';
import type { Program } from '../../../common/toolchain';
import { characterByte } from '../../../common/text';
import { UserError } from '../../../common/user-error';
import { Attribute } from '../../../formats/os9/attributes';
import { ErrorCode } from '../../../formats/os9/errors';
import { Tracer } from './calls/tracer';
import { about, TERM } from './io/devices';
import { sharePath } from './io/path-table';
import { parsePathlist } from './io/pathlist';
import { Kernel, type BuiltIns } from './kernel';
import { deliverInput, devicesOf } from './machine-devices';
import type { LoadedModule } from './module-directory';
import { Prober } from './probing';
import type { DirectoryRef, Process } from './process';
import { viewOf } from './process-view';
import { Scheduler } from './scheduler';

/** A busy guest's changes to its disks are stored at least this often. */
const FLUSH_MILLISECONDS = 2000;
const BUDGET_OF_RUN_TO = 4_000_000;
const BELL = '\x07';

/** An OS-9 system that runs one program, with whatever that starts, and ends when that program does. */
export class Os9Machine implements Machine {
  readonly kernel: Kernel;
  private readonly scheduler: Scheduler;
  private readonly module: LoadedModule;
  private ending: Ending | undefined;
  private lastFlush: number;
  private isShutDown = false;

  constructor(program: Program, setup: MachineSetup, builtIns: BuiltIns) {
    const kernel = (this.kernel = new Kernel(setup, builtIns));
    this.lastFlush = kernel.clock.milliseconds;

    const module = (this.module = kernel.modules.load(program.bytes, program.name));
    const parameters = Uint8Array.from(
      `${setup.arguments}\r`,
      (character) => characterByte(character) ?? '?'.charCodeAt(0),
    );
    const first = kernel.processes.fork(undefined, { module, parameters, pages: 0 });
    kernel.devices.standardPaths().forEach((path, number) => (first.paths[number] = sharePath(path)));
    first.dataDirectory = this.directory(first, setup.dataDirectory);
    first.executionDirectory = this.directory(first, setup.executionDirectory);

    this.scheduler = new Scheduler(kernel, {
      prober: new Prober(module),
      isFinished: () => this.ending !== undefined,
      betweenTurns: () => this.ringAlarm(),
      onCrash: (process, message, address) => {
        const offset = address - (process.memory.addressOf(module) ?? Infinity);
        if (process === first) this.ending = { reason: 'fault', message, address: offset >= 0 ? offset : undefined };
        else kernel.report(message);
      },
    });
    if (setup.reversible) for (const medium of this.media()) medium.hold(() => setup.port.now());
    kernel.processes.onExit = (process, name) => {
      if (process === first) this.ending ??= endingOf(process, name);
    };
  }

  run(budget: number): Pause {
    const pause = this.advance(budget, Infinity, NO_PROBES) as Pause;
    try {
      if (pause.reason === 'exit' || pause.reason === 'fault') this.shutDown();
      else if (pause.reason === 'input' || this.kernel.clock.milliseconds - this.lastFlush > FLUSH_MILLISECONDS)
        this.flush();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return (this.ending = { reason: 'fault', message: error.message });
    }
    return pause;
  }

  runTo(position: number, probes: Probes): Stop {
    return this.advance(BUDGET_OF_RUN_TO, position, probes);
  }

  processors(): Processor[] {
    const next = this.scheduler.turn?.process;
    const { alive } = this.kernel.processes;
    return alive
      .sort((left, right) => Number(right === next) - Number(left === next))
      .map((process) => viewOf(process, this.module));
  }

  snapshot(earlier?: Snapshot): Snapshot {
    const { setup, builtIns, mounts } = this.kernel;
    const media = this.media();
    const outside = new Set<object>([setup, setup.port, builtIns, ...mounts, ...media]);
    const isOutside = (object: object): boolean =>
      outside.has(object) || object instanceof Prober || object instanceof Tracer;
    const own = (earlier?: Snapshot): Snapshot => new GraphSnapshot(this, isOutside, earlier);
    return new JointSnapshot([own, ...media.map((medium) => medium.snapshot.bind(medium))], earlier);
  }

  devices(): Device[] {
    return devicesOf(this.kernel);
  }

  input(event: MachineInput): void {
    deliverInput(this.kernel, event);
  }

  shutDown(): void {
    const { processes } = this.kernel;
    for (const process of processes.alive) processes.exit(process, ErrorCode.PrcAbt);
    const lost = this.isShutDown ? [] : this.kernel.builtIns.unkeptFiles();
    if (lost.length > 0) this.kernel.report(`/dd is only in memory, so these were not kept: ${lost.join(', ')}`);
    this.isShutDown = true;
    if (this.kernel.setup.reversible) for (const medium of this.media()) medium.release();
    this.flush();
  }

  statistics(): Statistics {
    return { instructions: this.scheduler.instructions, cycles: this.scheduler.cycles };
  }

  private advance(budget: number, position: number, probes: Probes): Stop {
    const reason = this.scheduler.run(budget, position, probes);
    return this.ending ?? (reason === 'idle' ? this.idlePause() : { reason });
  }

  private media(): Medium[] {
    return [...new Set(this.kernel.mounts.map(({ medium }) => medium))];
  }

  private directory(process: Process, path: string | undefined): DirectoryRef | undefined {
    if (path === undefined) return undefined;
    const pathlist = parsePathlist(path);
    return about(pathlist, () => this.kernel.devices.files.directory(process, pathlist, Attribute.read));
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
    if (failures.length > 0) throw failures[0];
  }

  private ringAlarm(): void {
    const { alarm, clock, processes, setup } = this.kernel;
    if (!alarm || clock.date.getTime() < alarm.time) return;
    this.kernel.alarm = undefined;
    if (alarm.process === 0) setup.port.write('error', latin1Bytes(BELL));
    else processes.notify(alarm.process, alarm.signal);
  }

  private idlePause(): Pause {
    const { processes, clock, devices, alarm } = this.kernel;
    const main = devices.terminals.get(TERM);
    const delays = processes.alive.flatMap(({ wait }) =>
      wait?.deadline === undefined ? [] : [wait.deadline - clock.milliseconds],
    );
    if (alarm) delays.push(alarm.time - clock.date.getTime());
    const wantsInput = processes.alive.some(({ wait }) => wait?.reason === 'input') || main?.inputSignal !== undefined;
    if (delays.length > 0) return { reason: 'sleep', milliseconds: Math.max(0, Math.min(...delays)), wantsInput };
    if (!main?.ended && (wantsInput || main?.inputKind === 'terminal')) return { reason: 'input' };
    const waiting = processes.alive
      .map(({ module, wait }) => `${module?.name ?? ''} (${wait?.reason ?? ''})`)
      .join(', ');
    return (this.ending = {
      reason: 'fault',
      message: `every process is waiting, and nothing can wake one: ${waiting}`,
    });
  }
}

function endingOf({ status = 0, lastError }: Process, name: string): Ending {
  if (status === 0 || lastError?.code !== status || lastError.message === '') return { reason: 'exit', status };
  return { reason: 'exit', status, message: `${name} ended with error ${status}: ${lastError.message}` };
}
