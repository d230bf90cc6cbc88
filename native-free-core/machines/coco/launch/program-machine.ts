// A booted Color Computer that runs one program, and to its owner is a machine like the re-made kernel: it has a main
// terminal, it ends with the program's status, and its time starts at the shell's prompt.
//
//   prompt.ts, kept-prompts.ts   get to the prompt          supervisor.ts        follows the command's system calls
//   command.ts, overlay.ts       put the program in reach   terminal.ts          its input and output
//   calls.ts                     hear and answer calls      basic09-console.ts   works Basic09 for a source
//   boot-modules.ts              boot with a driver         system-parts.ts      attaches and uses its devices
import { KEYBOARD, MAIN_TERMINAL, type Device, type MachineInput } from '../../../common/devices';
import type { Machine, MachineSetup, Pause, Presence, Statistics, Stop } from '../../../common/machine';
import type { Probes, Processor } from '../../../common/processor';
import { GraphSnapshot, JointSnapshot, type Snapshot } from '../../../common/snapshots';
import type { Program } from '../../../common/toolchain';
import { UserError } from '../../../common/user-error';
import { CocoMachine } from '../coco-machine';
import { bootWithModules } from './boot-modules';
import { prepareCommand } from './command';
import { reachPrompt } from './kept-prompts';
import { Supervisor } from './supervisor';

export class ProgramMachine implements Machine {
  /** With a pipe for its input nobody is watching, so the machine keeps no real time, and can stop to wait. */
  readonly activity: Machine['activity'];
  readonly budgetFor: Machine['budgetFor'];
  private readonly coco: CocoMachine;
  private readonly supervisor: Supervisor;
  private readonly atPrompt: Statistics;
  /** Whether the machine goes on when the command has ended. */
  private readonly staysUp: boolean;
  private readonly told = { hasEnded: false };

  /** The first of the mounts is the system disk. */
  constructor(
    private readonly program: Program,
    private readonly setup: MachineSetup,
  ) {
    const mounts = setup.mounts.map((mount, index) => (index === 0 ? { ...mount, isOverlay: true } : mount));
    const coco = new CocoMachine({ ...setup, mounts });
    this.coco = coco;
    try {
      this.supervisor = this.start();
    } catch (error) {
      coco.shutDown();
      throw error;
    }
    this.atPrompt = coco.statistics();
    // The debugger rests at a program's end by itself, but a driver has only begun when it has been loaded.
    this.staysUp = setup.staysUp === true && (!setup.reversible || this.supervisor.isOnlyLoading);
    if (this.supervisor.terminal.isPiped) return;
    this.activity = () => (this.supervisor.isStarting ? 'hurrying' : coco.activity());
    this.budgetFor = (microseconds) => coco.budgetFor(microseconds);
  }

  run(budget: number): Pause {
    return this.pending() ?? this.after(this.coco.run(budget));
  }

  runTo(position: number, probes: Probes, budget?: number): Stop {
    for (;;) {
      const stop = this.pending() ?? this.after(this.coco.runTo(this.atPrompt.instructions + position, probes, budget));
      // A machine that stays up has paused at the command's end, and has not yet arrived.
      const isShort = budget === undefined && this.statistics().instructions < position;
      if (stop.reason !== 'budget' || !isShort) return stop;
    }
  }

  statistics(): Statistics {
    const { instructions, cycles = 0, microseconds = 0 } = this.coco.statistics();
    const { atPrompt } = this;
    return {
      instructions: instructions - atPrompt.instructions,
      cycles: cycles - (atPrompt.cycles ?? 0),
      microseconds: microseconds - (atPrompt.microseconds ?? 0),
    };
  }

  shutDown(): void {
    this.coco.shutDown();
  }

  processors(): Processor[] {
    return this.coco.processors().map((processor) => this.fromPrompt(processor));
  }

  runningProcessor(): Processor {
    return this.fromPrompt(this.coco.runningProcessor());
  }

  presenceOf(bytes: Uint8Array): Presence {
    return this.coco.presenceOf(bytes);
  }

  identifyImage(name: string, bytes: Uint8Array): void {
    this.coco.identifyImage(name, bytes);
  }

  snapshot(earlier?: Snapshot): Snapshot {
    const { ram } = this.coco.board.bus;
    const takeOwn = (part?: Snapshot): Snapshot =>
      new GraphSnapshot([this.supervisor, this.told], (object) => object === ram, part);
    return new JointSnapshot([(part) => this.coco.snapshot(part), takeOwn], earlier);
  }

  devices(): Device[] {
    return [{ kind: 'terminal', id: MAIN_TERMINAL, title: 'Output' }, ...this.coco.devices()];
  }

  input(event: MachineInput): void {
    if (event.device !== MAIN_TERMINAL) this.coco.input(event);
    else if (event.kind === 'bytes') this.supervisor.receive(event.bytes);
    else if (event.kind === 'end') this.supervisor.terminal.end();
  }

  /** A thread's positions count from the boot, and this machine's from the prompt. Each Processor is a new object. */
  private fromPrompt(processor: Processor): Processor {
    const { thread } = processor;
    if (!thread) return processor;
    const origin = this.atPrompt.instructions;
    const previous = thread.previous === undefined ? undefined : thread.previous - origin;
    return Object.assign(processor, { thread: { ...thread, start: thread.start - origin, previous } });
  }

  private start(): Supervisor {
    const { coco, program, setup } = this;
    const { drives, kernel } = coco;
    const name = drives.disks[0]?.name ?? '';
    const prompt = bootWithModules(coco, program) ?? reachPrompt(coco, setup);
    const tables = kernel.uncheckedTables();
    const shell = tables.process(prompt.shell);
    if (!shell) throw new UserError(`the shell on ${name} ended before it could be given a command`);

    const disk = {
      name,
      read: (lsn: number) => drives.read(0, lsn),
      write: (lsn: number, bytes: Uint8Array) => drives.write(0, lsn, bytes),
    };
    const command = prepareCommand(program, setup.arguments, { tables, shell, disk });
    if (command.line.length >= prompt.lineBytes)
      throw new UserError(`the arguments do not fit in the shell's line of ${prompt.lineBytes - 1} characters`);
    const supervisor = new Supervisor(coco, setup.port, shell, command, program);
    kernel.listen(supervisor);
    // The keyboard can make these characters on any system. The supervisor puts the others right.
    coco.input({ device: KEYBOARD, kind: 'type', text: `${command.line.replace(/[^ -~]/g, '?')}\r` });
    return supervisor;
  }

  /** Says why the machine cannot run on, if it cannot. */
  private pending(): Pause | undefined {
    const { ending, terminal } = this.supervisor;
    if (ending && !this.staysUp) return ending;
    return terminal.hunger === 'waiting' ? { reason: 'input' } : undefined;
  }

  private after<Result extends Stop>(stop: Result): Result | Pause {
    if (stop.reason !== 'budget') return stop;
    const { ending, terminal } = this.supervisor;
    if (ending && this.staysUp && !this.told.hasEnded) {
      this.told.hasEnded = true;
      this.setup.port.notify?.({ kind: 'ended', message: this.supervisor.describeEnd(ending), ending });
    }
    if (terminal.hunger !== 'polling') return this.pending() ?? stop;
    terminal.hunger = undefined;
    return { reason: 'sleep', milliseconds: 0, wantsInput: true };
  }
}
