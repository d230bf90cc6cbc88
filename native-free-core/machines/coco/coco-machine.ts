// A Tandy Color Computer that boots OS-9 from a disk, with no ROM.
//
//   board.ts       the processor, the memory and the chips      boot-track.ts   which machine a disk is for
//   clock.ts       time, and the chips' alarms                  booter.ts       the boot, resets and crashes
//   drives.ts      the disks                                    cartridges.ts   their controllers, and the clocks
//
// This file makes a `Machine` of those. The debugger counts time in instructions, but a processor that waits for an
// interrupt runs none. So each whole frame that passes in waiting counts as one instruction.
import { isControlInput } from '../../common/controls';
import { isDriveInput, type Device, type MachineInput } from '../../common/devices';
import type { Activity, Machine, MachineSetup, Pause, Presence, Statistics, Stop } from '../../common/machine';
import { NO_PROBES, type Processor } from '../../common/processor';
import { choiceOf } from '../../common/settings';
import { GraphSnapshot, JointSnapshot, type Snapshot } from '../../common/snapshots';
import { UserError } from '../../common/user-error';
import { Board, TICKS_PER_FRAME, type BoardDesign } from './board';
import { readBootTrack, type BootTrack } from './boot-track';
import { Booter } from './booter';
import { Cartridges } from './cartridges';
import { TICKS_PER_SECOND } from './clock';
import { DiskWork } from './disk-work';
import { displayOf } from './display';
import { Drives } from './drives';
import { DriveWire } from './drivewire';
import { KernelDebugging } from './kernel/debugging';
import { GuestKernel } from './kernel/guest-kernel';
import { presenceAmong } from './kernel/presence';
import { CPU, MODEL, MONITOR, RAM, type Monitor } from './profile';

const KILOBYTE = 1024;
const RAM_BYTES = { '64K': 64 * KILOBYTE, '512K': 512 * KILOBYTE, '2M': 2048 * KILOBYTE };
/** The machine is idle once it has done nothing but wait and keep its clock for this many frames. */
const IDLE_FRAMES = 30;

function designFor(track: BootTrack, { settings }: MachineSetup): BoardDesign {
  const chosenModel = choiceOf(MODEL, settings);
  const chosenCpu = choiceOf(CPU, settings);
  const model = chosenModel === 'auto' ? track.model : chosenModel;
  const processor = chosenCpu === 'auto' ? track.processor : chosenCpu;
  return { model, processor, ramBytes: RAM_BYTES[model === 'coco3' ? choiceOf(RAM, settings) : '64K'] };
}

/** If the machine cannot be made, its disks must be free for others again. */
function planBoot(drives: Drives, setup: MachineSetup): { track: BootTrack; design: BoardDesign } {
  const [disk] = drives.disks;
  try {
    if (!disk) throw new UserError('there is no disk to boot');
    const track = readBootTrack(disk);
    return { track, design: designFor(track, setup) };
  } catch (error) {
    drives.close();
    throw error;
  }
}

export class CocoMachine implements Machine {
  readonly board: Board;
  readonly kernel: GuestKernel;
  readonly drives: Drives;
  readonly cartridges: Cartridges;
  readonly booter: Booter;
  readonly driveWire: DriveWire;
  readonly #debugging: KernelDebugging;
  private readonly monitor: Monitor;
  private readonly diskWork: DiskWork;
  /** The count of instructions with which the last frame ended. */
  private instructionsAtFrame = -1;
  /** A whole frame has passed in waiting, and has not yet been counted as an instruction. */
  private hasWaitedOutFrame = false;
  private isPausing = false;
  private idleFrames = 0;

  constructor(setup: MachineSetup) {
    this.drives = new Drives(setup, {
      tables: () => this.kernel.tables(),
      runOn: (cycles) => this.run(cycles).reason === 'budget',
    });
    const { track, design } = planBoot(this.drives, setup);
    this.board = new Board(design);
    this.monitor = choiceOf(MONITOR, setup.settings);
    this.kernel = new GuestKernel(this.board.bus, this.board.mpu);
    this.#debugging = new KernelDebugging(this.kernel);
    if (setup.reversible) this.kernel.followThreads();
    this.cartridges = new Cartridges(this.board, this.drives, () => setup.port.now());
    this.driveWire = new DriveWire(this.board, this.drives, setup.port);
    this.diskWork = new DiskWork(this.board, this.kernel, track.hasKernel);
    this.board.frameListeners.push(
      () => this.onFrame(),
      () => this.drives.onFrame(),
    );
    this.booter = new Booter(this.board, this.drives, this.cartridges, this.kernel, track);
    this.booter.resetListeners.push(() => this.driveWire.reset());
  }

  run(budget: number): Pause {
    return this.runTo(Infinity, NO_PROBES, budget) as Pause;
  }

  runTo(position: number, probes = NO_PROBES, budget = Infinity): Stop {
    const { cpu } = this.board.mpu;
    const stop = this.#debugging.prober.during(probes, () => this.advance(cpu.cycles + budget, position));
    if (stop.reason !== 'budget' && stop.reason !== 'watchpoint') return stop;
    // Input must arrive between two instructions, after any interrupt that is due, where a replay can stop too.
    const settled = this.advance(Infinity, cpu.instructions);
    return settled.reason === 'budget' ? stop : settled;
  }

  budgetFor(microseconds: number): number {
    const { clock, mpu } = this.board;
    const frame = Math.floor((clock.now + (microseconds * TICKS_PER_SECOND) / 1e6) / TICKS_PER_FRAME);
    return clock.cycleAt((frame + 1) * TICKS_PER_FRAME) - mpu.now;
  }

  /** Lets a listener to the kernel end the present run before the next instruction. */
  pauseSoon(): void {
    this.isPausing = true;
    this.board.mpu.stopAt(0);
  }

  statistics(): Statistics {
    const { mpu, clock } = this.board;
    const { instructions, cycles } = mpu.cpu;
    return { instructions, cycles, microseconds: Math.round((clock.now * 1e6) / TICKS_PER_SECOND) };
  }

  activity(): Activity {
    const { keyboard } = this.board.controls;
    if (this.diskWork.isGoingOn || keyboard.isPasting) return 'hurrying';
    if (this.driveWire.channels.hasWaitingInput) return 'busy';
    return this.idleFrames >= IDLE_FRAMES && !keyboard.isTyping ? 'idle' : 'busy';
  }

  shutDown(): void {
    this.drives.shutDown();
  }

  processors(): Processor[] {
    return this.#debugging.processors();
  }

  runningProcessor(): Processor {
    return this.#debugging.runningProcessor();
  }

  presenceOf(bytes: Uint8Array): Presence {
    return presenceAmong(this.kernel.modules(), bytes);
  }

  identifyImage(name: string, bytes: Uint8Array): void {
    this.#debugging.names.add(name, bytes);
  }

  snapshot(earlier?: Snapshot): Snapshot {
    const disks = this.drives.disks.filter((disk) => disk !== undefined);
    const isOutside = (object: object): boolean => disks.some((disk) => disk === object);
    return new JointSnapshot(
      [
        (earlier) => new GraphSnapshot(this, isOutside, earlier),
        // The bus remembers which page the code was in, and mapping again makes it forget.
        () => ({ blocks: [], restore: () => this.board.remap() }),
        ...disks.map((disk) => () => disk.snapshot()),
      ],
      earlier,
    );
  }

  devices(): Device[] {
    return [
      displayOf(this.board, this.kernel, this.monitor),
      ...this.board.controls.devices(),
      ...this.drives.devices(),
      ...this.driveWire.channels.devices(),
      ...this.#debugging.devices(),
    ];
  }

  input(event: MachineInput): void {
    if (isControlInput(event)) this.board.controls.input(event);
    else if (event.kind === 'bytes') this.driveWire.channels.type(event.device, event.bytes);
    else if (isDriveInput(event)) this.drives.input(event);
    else if (event.kind === 'reset') this.booter.reset();
    this.booter.onInput();
    this.idleFrames = 0;
  }

  /** Runs until a cycle, or until the instruction of a position is the very next thing to happen. */
  private advance(lastCycle: number, position: number): Stop {
    const { mpu, clock } = this.board;
    const { cpu } = mpu;
    for (;;) {
      if (this.isPausing) position = Math.min(position, cpu.instructions);
      this.isPausing = false;
      clock.ringDueAlarms();
      if (this.booter.ending) return this.booter.ending;
      if (this.hasWaitedOutFrame) {
        if (cpu.instructions >= position) return { reason: 'budget' };
        this.hasWaitedOutFrame = false;
        cpu.instructions++;
      }
      if (cpu.cycles >= lastCycle) return { reason: 'budget' };
      const stop = mpu.runUntil(Math.min(lastCycle, clock.nextCycle), position);
      if (stop === 'position') return { reason: 'budget' };
      if (stop === 'breakpoint' || stop === 'watchpoint') return { reason: stop };
      if (stop === 'illegal') return this.booter.crash({ kind: 'illegal', address: cpu.pc });
    }
  }

  private onFrame(): void {
    const { mpu, controls } = this.board;
    const { keyboard } = controls;
    const { instructions } = mpu.cpu;
    const isWaiting = mpu.waitingIn !== undefined;
    this.hasWaitedOutFrame = instructions === this.instructionsAtFrame;
    this.diskWork.onFrame(this.drives.transfers);
    const isDiskBusy = this.diskWork.framesSinceTransfer === 0;
    this.idleFrames = isWaiting && !isDiskBusy && !keyboard.isTyping ? this.idleFrames + 1 : 0;
    this.instructionsAtFrame = instructions + Number(this.hasWaitedOutFrame);
    controls.onFrame(isDiskBusy);
  }
}
