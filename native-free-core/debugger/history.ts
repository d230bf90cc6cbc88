// A machine that can be taken to any instruction of its past.
//
// A *position* is the number of instructions that have been run. Machines are deterministic, so the state at a position
// follows from any earlier state and from the events (events.ts) that came from outside in between. The history
// therefore logs every event with its position, and takes a snapshot every few milliseconds. Going back is restoring
// the nearest earlier snapshot and running forwards again, with the logged events in place of the real world.
import { isEnding } from '../common/machine';
import type { Machine, MachinePort, MachineSetup, MachineType, Stop } from '../common/machine';
import { NO_PROBES, type Probes, type Processor } from '../common/processor';
import type { Program } from '../common/toolchain';
import { Checkpoints, type Checkpoint } from './checkpoints';
import { applyEdit, type ClockReading, type HistoryEvent } from './events';
import { Screens, SCREENS_BYTES } from './screens';
import { Marks } from './timeline';

export const HISTORY_BYTES = 256 * 1024 * 1024;
/** The estimated size of one logged event. */
const EVENT_BYTES = 200;
/** When events take more than this share of the history's memory, the oldest part of the history is dropped. */
const MAX_EVENT_SHARE = 0.25;
/** The guest's clock moves in steps of at least this size, since each step costs an event. */
const CLOCK_MILLISECONDS = 10;
/** The running time between two snapshots, which is what a step back then has to replay. */
const SNAPSHOT_MILLISECONDS = 12;
/** A large machine's snapshots are rarer, so that they take no more than this share of the time. */
const SNAPSHOT_SHARE = 0.1;
/**
 * The machine runs in strides of at least this many instructions. A stride is tuned to last between these two times.
 */
const MIN_STRIDE = 10_000;
const QUICK_STRIDE_MILLISECONDS = SNAPSHOT_MILLISECONDS / 8;
const SLOW_STRIDE_MILLISECONDS = SNAPSHOT_MILLISECONDS / 2;
/** A fine stride is at most this share of the run so far. */
const FINE_STRIDE_SHARE = 1 / 128;

export interface HistoryOptions {
  /** Reads any steady clock, in milliseconds. The readings decide only when snapshots are taken. */
  stopwatch(): number;
  maxBytes?: number;
  /** Some machines pass their output on only at the end of a stride. Fine strides put its marks in the right place. */
  hasFineStrides?: boolean;
}

/** The state of the world outside the machine at one position. It is saved and restored with each snapshot. */
interface ExternalState {
  /** How many events have been applied, counted from the start of the run. */
  appliedEvents: number;
  clock: ClockReading;
  screens: Screens;
}

interface LoggedEvent {
  position: number;
  event: HistoryEvent;
  /** For input, the length of its terminal's output when it came. What follows at the same position is its echo. */
  printed?: number;
}

export class History {
  readonly machine: Machine;
  /** The furthest position that has been reached. Anything before it is the past. */
  present = 0;
  /** The debugger sets this while it replays the past on the way to somewhere else. Output is then not passed on. */
  isSilent = false;
  /** A machine that keeps real time ends a stride at this count of cycles, so that its owner can pace it. */
  lastCycle = Infinity;
  readonly marks = new Marks();

  private readonly log: LoggedEvent[] = [];
  /** How many events have been dropped from the front of the log. */
  private droppedEvents = 0;
  private readonly checkpoints = new Checkpoints<Checkpoint & { external: ExternalState }>(SCREENS_BYTES);
  private external: ExternalState;
  private readonly realPort: MachinePort;
  /** This is set while the machine runs where it has not been before. */
  private isAtPresent = false;
  private isInStride = false;
  /** The machine has asked, in the middle of a stride, that its past be forgotten. */
  private owesRestart = false;
  private readonly probesWithoutCosts = new WeakMap<Probes, Probes>();
  private millisecondsSinceSnapshot = 0;
  private snapshotInterval = SNAPSHOT_MILLISECONDS;
  private stride = MIN_STRIDE;

  constructor(
    machineType: Pick<MachineType, 'create'>,
    program: Program,
    setup: MachineSetup,
    private readonly options: HistoryOptions,
  ) {
    this.realPort = setup.port;
    this.external = { appliedEvents: 0, clock: this.readRealClock(), screens: new Screens() };
    // A machine may run while it is being made, as one does that boots to a prompt. There is no history of that.
    const hasBegun = (): boolean => this.checkpoints.all.length > 0;
    const port: MachinePort = {
      streams: setup.port.streams,
      write: (channel, bytes) => this.write(channel, bytes),
      now: () => new Date(this.external.clock.time),
      screenSize: () => this.external.clock.screenSize,
      // A replay of the past has nothing new to tell.
      notify: setup.port.notify && ((notice) => (this.isAtPresent || !this.isInStride) && setup.port.notify?.(notice)),
      history: {
        isInPast: () =>
          hasBegun() && (this.isSilent || (this.isInStride ? !this.isAtPresent : this.position < this.present)),
        forgetPast: () => hasBegun() && this.restartHere(),
      },
    };
    // The mounts are copied because a disk that was mounted in mid-run would be there too early in a replay.
    this.machine = machineType.create(program, { ...setup, mounts: [...setup.mounts], port, reversible: true });
    this.machine.runTo(0, NO_PROBES);
    this.takeSnapshot();
  }

  get position(): number {
    return this.machine.statistics().instructions;
  }

  /** The cycles that are left before `lastCycle`. */
  get budget(): number {
    return this.lastCycle === Infinity ? Infinity : this.lastCycle - (this.machine.statistics().cycles ?? 0);
  }

  /** The first position that can still be reached. It is 0 until the history has been full. */
  get earliest(): number {
    return this.checkpoints.all[0].position;
  }

  /** The processor whose instruction comes next. */
  get running(): Processor {
    return this.machine.runningProcessor?.() ?? this.machine.processors()[0];
  }

  /** The end of what has been printed, by terminal. */
  get screens(): Readonly<Record<string, string>> {
    return this.external.screens.texts;
  }

  copyScreens(): Screens {
    return this.external.screens.copy();
  }

  /** Returns how many characters have been printed on a terminal. */
  printed(channel: string): number {
    return this.external.screens.lengthOf(channel);
  }

  /** Returns the position of the last snapshot at which a terminal did not have the character at this offset yet. */
  snapshotBeforeOutput(channel: string, offset: number): number | undefined {
    return this.checkpoints.all.findLast(({ external }) => external.screens.lengthOf(channel) <= offset)?.position;
  }

  /** Tells whether a character that first shows at the present position is the echo of input. */
  isEcho(channel: string, offset: number): boolean {
    const now = this.position;
    return this.log.some(
      ({ position, event, printed = Infinity }) =>
        position === now && event.kind === 'input' && event.input.device === channel && printed <= offset,
    );
  }

  /** An estimate of the memory that the history holds. */
  get bytes(): number {
    return this.checkpoints.bytes + this.logBytes;
  }

  /** Logs an event, which the next `runTowards` applies. An event in the past discards the future that followed. */
  record(event: HistoryEvent): void {
    const { position } = this;
    // The program may have waited long for its input, and must not find the clock where it was before that.
    if (event.kind === 'input' && position >= this.present) this.recordClock();
    // An event of this same position stays, even if the machine has not taken it in yet.
    this.log.length = this.log.findLastIndex((logged) => logged.position <= position) + 1;
    this.checkpoints.remove((checkpoint) => checkpoint.position > position);
    this.present = position;
    this.marks.keep(0, position);
    if (event.kind === 'input') this.marks.add('input', position);
    this.log.push({ position, event, printed: event.kind === 'input' ? this.printed(event.input.device) : undefined });
  }

  /** Gives up the part of the history that a replay from before a position would be needed for. */
  forgetBefore(position: number): void {
    const { checkpoints } = this;
    const last = checkpoints.all.length - 1;
    checkpoints.remove((checkpoint, index) => checkpoint.position < position && index < last);
    this.dropUnreachable();
  }

  /** Runs one stride towards a position. The machine has arrived only if it stops there with the reason `budget`. */
  runTowards(limit: number, probes: Probes): Stop {
    const startTime = this.options.stopwatch();
    const from = this.position;
    this.isAtPresent = from >= this.present;
    if (this.isAtPresent && !this.nextEvent) this.recordClock();
    let stop: Stop;
    this.isInStride = true;
    try {
      stop = this.runStride(limit, probes);
    } finally {
      this.isInStride = false;
    }

    const { position } = this;
    const milliseconds = this.options.stopwatch() - startTime;
    this.present = Math.max(this.present, position);
    if (this.owesRestart) this.restartHere();
    this.tuneStride(position - from, milliseconds);
    this.millisecondsSinceSnapshot += milliseconds;
    if (this.millisecondsSinceSnapshot >= this.snapshotInterval && !isEnding(stop)) this.takeSnapshotIfNew();
    return stop;
  }

  /** Restores the last snapshot at or before a position, unless the machine is already between the two. */
  approach(position: number, mustRestore = false): void {
    const checkpoint = this.checkpoints.before(position);
    if (!mustRestore && checkpoint.position <= this.position && this.position <= position) return;
    checkpoint.snapshot.restore();
    this.external = copyOf(checkpoint.external);
    this.millisecondsSinceSnapshot = 0;
  }

  /** Takes a snapshot for a search that will come back here, if that is quicker than getting here was. */
  mark(): void {
    if (this.millisecondsSinceSnapshot > this.snapshotInterval * SNAPSHOT_SHARE) this.takeSnapshotIfNew();
  }

  /** Makes this moment the whole history. A snapshot cannot be taken while the machine runs, so that has to wait. */
  private restartHere(): void {
    this.owesRestart = this.isInStride;
    if (this.isInStride) return;
    const { position } = this;
    this.log.length = this.log.findLastIndex((logged) => logged.position <= position) + 1;
    this.present = position;
    this.marks.keep(position, position);
    this.checkpoints.remove(() => true);
    this.takeSnapshot();
  }

  private get nextEvent(): LoggedEvent | undefined {
    return this.log.at(this.external.appliedEvents - this.droppedEvents);
  }

  private get logBytes(): number {
    return EVENT_BYTES * this.log.length;
  }

  /** A stride ends early at the next event, and where the past meets the present. */
  private runStride(limit: number, probes: Probes): Stop {
    const from = this.position;
    const stopBefore = this.applyDueEvents();
    if (stopBefore && isEnding(stopBefore)) return stopBefore;

    const isInPast = from < this.present;
    let goal = Math.min(limit, from + this.stride, this.nextEvent?.position ?? Infinity);
    if (isInPast) goal = Math.min(goal, this.present);
    else if (this.options.hasFineStrides) goal = Math.min(goal, from + 1 + Math.floor(from * FINE_STRIDE_SHARE));
    const stop = this.machine.runTo(goal, isInPast ? this.withoutCosts(probes) : probes, this.budget);
    if (isEnding(stop)) return stop;

    // An event may end a wait, but it does not cancel a probe's hit.
    const stopAfter = this.applyDueEvents();
    if (stop.reason === 'breakpoint' || stop.reason === 'watchpoint') return stop;
    return stopAfter ?? stop;
  }

  /** Applies the events of this position, if there are any, and returns how the machine stands after the last. */
  private applyDueEvents(): Stop | undefined {
    const { position } = this;
    let stop: Stop | undefined;
    while (this.nextEvent && this.nextEvent.position <= position) {
      this.apply(this.nextEvent.event);
      this.external.appliedEvents++;
      // This runs no instruction, but lets the machine take in each event before the next comes.
      stop = this.machine.runTo(position, NO_PROBES);
      if (isEnding(stop)) break;
    }
    return stop;
  }

  private apply(event: HistoryEvent): void {
    if (event.kind === 'input') this.machine.input(event.input);
    else if (event.kind === 'clock') this.external.clock = event;
    else applyEdit(event, this.machine.processors());
  }

  /** The past has been profiled once, and must not be counted again. */
  private withoutCosts(probes: Probes): Probes {
    if (!probes.costs) return probes;
    const result = this.probesWithoutCosts.get(probes) ?? { ...probes, costs: undefined };
    this.probesWithoutCosts.set(probes, result);
    return result;
  }

  private readRealClock(): ClockReading {
    return { kind: 'clock', time: this.realPort.now().getTime(), screenSize: this.realPort.screenSize() };
  }

  private recordClock(): void {
    const reading = this.readRealClock();
    if (Math.abs(reading.time - this.external.clock.time) >= CLOCK_MILLISECONDS) this.record(reading);
  }

  private write(channel: string, bytes: Uint8Array): void {
    this.external.screens.write(channel, bytes);
    if (this.isAtPresent && bytes.length > 0) this.marks.add('output', this.position);
    if (!this.isSilent) this.realPort.write(channel, bytes);
  }

  private tuneStride(instructions: number, milliseconds: number): void {
    if (instructions >= this.stride && milliseconds < QUICK_STRIDE_MILLISECONDS) this.stride *= 2;
    if (milliseconds > SLOW_STRIDE_MILLISECONDS) this.stride = Math.max(MIN_STRIDE, this.stride >> 1);
  }

  private takeSnapshotIfNew(): void {
    const { position } = this;
    if (this.checkpoints.before(position).position < position) this.takeSnapshot();
  }

  private takeSnapshot(): void {
    const { checkpoints, position, options } = this;
    const startTime = options.stopwatch();
    const earlier = checkpoints.all.length > 0 ? checkpoints.before(position).snapshot : undefined;
    checkpoints.add({ position, snapshot: this.machine.snapshot(earlier), external: copyOf(this.external) });
    this.keepWithinLimit();
    this.snapshotInterval = Math.max(SNAPSHOT_MILLISECONDS, (options.stopwatch() - startTime) / SNAPSHOT_SHARE);
    this.millisecondsSinceSnapshot = 0;
  }

  /** Snapshots can be thinned out, but events cannot: they go only with the oldest checkpoint, which needs them. */
  private keepWithinLimit(): void {
    const { checkpoints, position } = this;
    const { maxBytes = HISTORY_BYTES } = this.options;
    if (this.logBytes > maxBytes * MAX_EVENT_SHARE) {
      checkpoints.remove((checkpoint, index) => index === 0 && checkpoint.position < position);
    }
    checkpoints.thin(position, maxBytes - this.logBytes);
    this.dropUnreachable();
  }

  /** Drops the events and the marks that lie before the first checkpoint. */
  private dropUnreachable(): void {
    this.marks.keep(this.earliest, Infinity);
    const firstNeeded = this.checkpoints.all[0].external.appliedEvents;
    const dropped = this.log.splice(0, firstNeeded - this.droppedEvents);
    this.droppedEvents += dropped.length;
  }
}

function copyOf(external: ExternalState): ExternalState {
  return { ...external, screens: external.screens.copy() };
}
