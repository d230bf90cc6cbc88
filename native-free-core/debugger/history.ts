// A machine that can be taken to any instruction of its past. Whatever reaches it from outside is noted with the
// position at which it came, so going back is a snapshot and a replay.
import {
  isEnding,
  type Machine,
  type MachinePort,
  type MachineSetup,
  type MachineType,
  type Stop,
} from '../common/machine';
import { NO_PROBES, type Probes } from '../common/processor';
import type { Program } from '../common/toolchain';
import { Checkpoints, type Checkpoint } from './checkpoints';

export const HISTORY_BYTES = 256 * 1024 * 1024;
/** Of each terminal's output, this much of the end can be shown again. */
const SCREEN_CHARACTERS = 32 * 1024;
/** What a checkpoint's screens are taken to hold: twice the characters that are kept, at two bytes each. */
const SCREENS_BYTES = 4 * SCREEN_CHARACTERS;
const EVENT_BYTES = 200;
const CLOCK_MILLISECONDS = 10;
/** Of running between two snapshots: what a step back then has to replay. */
const SNAPSHOT_MILLISECONDS = 12;
/** A large machine's snapshots are rarer, so that they take no more than this share of the time. */
const SNAPSHOT_SHARE = 0.1;
const LEAST_STRIDE = 10_000;

export interface HistoryOptions {
  /** Any steady clock, in milliseconds. It decides only when snapshots are taken. */
  stopwatch(): number;
  mostBytes?: number;
}

/** What has come from outside, or gone there. */
interface Surroundings {
  /** How many events have happened. */
  events: number;
  time: number;
  screens: Record<string, string>;
  screenSize: { columns: number; rows: number };
}

export class History {
  readonly machine: Machine;
  /** The furthest position that has been reached. */
  present = 0;
  /** Set while it goes over old ground on the way to somewhere else. Nothing is then shown. */
  isSilent = false;
  private readonly events: { position: number; happen(): void }[] = [];
  private forgottenEvents = 0;
  private readonly checkpoints = new Checkpoints<Checkpoint & Surroundings>(SCREENS_BYTES);
  private readonly now: Surroundings;
  private readonly port: MachinePort;
  private readonly costless = new WeakMap<Probes, Probes>();
  private unsaved = 0;
  private saveAfter = SNAPSHOT_MILLISECONDS;
  /** Instructions that take a small part of the time between snapshots. */
  private stride = LEAST_STRIDE;

  constructor(
    machineType: Pick<MachineType, 'create'>,
    program: Program,
    setup: MachineSetup,
    private readonly options: HistoryOptions,
  ) {
    const port = (this.port = setup.port);
    this.now = { events: 0, time: port.now().getTime(), screens: {}, screenSize: port.screenSize() };
    const { now } = this;
    const decoder = new TextDecoder();
    const write = (channel: string, bytes: Uint8Array): void => {
      // Errors share the main screen.
      const screen = channel === 'error' ? 'output' : channel;
      const text = (now.screens[screen] ?? '') + decoder.decode(bytes);
      now.screens[screen] = text.length > 2 * SCREEN_CHARACTERS ? text.slice(-SCREEN_CHARACTERS) : text;
      if (!this.isSilent) port.write(channel, bytes);
    };
    const recorded = { streams: port.streams, write, now: () => new Date(now.time), screenSize: () => now.screenSize };
    this.machine = machineType.create(program, {
      ...setup,
      mounts: [...setup.mounts],
      port: recorded,
      reversible: true,
    });
    this.machine.runTo(0, NO_PROBES);
    this.save();
  }

  get position(): number {
    return this.machine.statistics().instructions;
  }

  get earliest(): number {
    return this.checkpoints.all[0].position;
  }

  get screens(): Readonly<Record<string, string>> {
    return this.now.screens;
  }

  get bytes(): number {
    return this.checkpoints.bytes + EVENT_BYTES * this.events.length;
  }

  /** Does something to the machine from outside. If that is in the past, what came after it is forgotten. */
  record(happen: () => void): void {
    const { position } = this;
    // An event of this same position stays, even if the machine has not taken it in yet.
    this.events.length = this.events.findLastIndex((event) => event.position <= position) + 1;
    this.checkpoints.remove((checkpoint) => checkpoint.position > position);
    this.present = position;
    this.events.push({ position, happen });
  }

  /** Goes some way towards a position. Only `budget` at that position means that it has arrived. */
  runTowards(limit: number, probes: Probes): Stop {
    const { machine, options } = this;
    const start = options.stopwatch();
    const from = this.position;
    if (from >= this.present && !this.nextEvent) this.noteClock();
    let stop = this.catchUp();
    if (!stop || !isEnding(stop)) {
      const goal = Math.min(
        limit,
        from + this.stride,
        this.nextEvent?.position ?? Infinity,
        from < this.present ? this.present : Infinity,
      );
      stop = machine.runTo(goal, from < this.present && probes.costs ? this.withoutCosts(probes) : probes);
      const settled = isEnding(stop) ? undefined : this.catchUp();
      if (settled && stop.reason !== 'breakpoint' && stop.reason !== 'watchpoint') stop = settled;
    }
    const { position } = this;
    this.present = Math.max(this.present, position);
    const spent = options.stopwatch() - start;
    if (position - from >= this.stride && spent < SNAPSHOT_MILLISECONDS / 8) this.stride *= 2;
    if (spent > SNAPSHOT_MILLISECONDS / 2) this.stride = Math.max(LEAST_STRIDE, this.stride >> 1);
    if (
      (this.unsaved += spent) >= this.saveAfter &&
      !isEnding(stop) &&
      position > this.checkpoints.before(position).position
    )
      this.save();
    return stop;
  }

  /** Goes to the last snapshot at or before a position, unless it is nearer to that already. */
  approach(position: number, evenIfThere = false): void {
    const checkpoint = this.checkpoints.before(position);
    if (!evenIfThere && checkpoint.position <= this.position && this.position <= position) return;
    checkpoint.snapshot.restore();
    Object.assign(this.now, {
      events: checkpoint.events,
      time: checkpoint.time,
      screens: { ...checkpoint.screens },
      screenSize: checkpoint.screenSize,
    });
    this.unsaved = 0;
  }

  /** Takes a snapshot here, if that is quicker than getting here was, for a search that will come back. */
  mark(): void {
    if (
      this.unsaved > this.saveAfter * SNAPSHOT_SHARE &&
      this.checkpoints.before(this.position).position < this.position
    )
      this.save();
  }

  private get nextEvent(): (typeof this.events)[number] | undefined {
    return this.events.at(this.now.events - this.forgottenEvents);
  }

  /** What has been profiled once is not counted again. */
  private withoutCosts(probes: Probes): Probes {
    if (!this.costless.has(probes)) this.costless.set(probes, { ...probes, costs: undefined });
    return this.costless.get(probes) ?? probes;
  }

  private noteClock(): void {
    const [time, screenSize] = [this.port.now().getTime(), this.port.screenSize()];
    if (Math.abs(time - this.now.time) >= CLOCK_MILLISECONDS)
      this.record(() => Object.assign(this.now, { time, screenSize }));
  }

  /** Lets the events of this position happen. The machine takes in each before the next. */
  private catchUp(): Stop | undefined {
    const { position } = this;
    let stop: Stop | undefined;
    for (
      let event;
      (event = this.nextEvent) && event.position <= position && !(stop && isEnding(stop));
      this.now.events++
    ) {
      event.happen();
      stop = this.machine.runTo(position, NO_PROBES);
    }
    return stop;
  }

  private save(): void {
    const { checkpoints, position, now, options } = this;
    const start = options.stopwatch();
    const earlier = checkpoints.all.length > 0 ? checkpoints.before(position).snapshot : undefined;
    checkpoints.add({ ...now, screens: { ...now.screens }, position, snapshot: this.machine.snapshot(earlier) });
    const { mostBytes = HISTORY_BYTES } = options;
    if (EVENT_BYTES * this.events.length > mostBytes / 4)
      checkpoints.remove((checkpoint, index) => index === 0 && checkpoint.position < position);
    checkpoints.thin(position, mostBytes - EVENT_BYTES * this.events.length);
    this.forgottenEvents += this.events.splice(0, checkpoints.all[0].events - this.forgottenEvents).length;
    this.saveAfter = Math.max(SNAPSHOT_MILLISECONDS, (options.stopwatch() - start) / SNAPSHOT_SHARE);
    this.unsaved = 0;
  }
}
