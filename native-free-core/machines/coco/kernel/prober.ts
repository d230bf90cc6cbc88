// Runs a booted machine for the debugger. A breakpoint is a module and an offset, and the bus looks out for marked
// bytes of RAM, so the marks hold in every process that sees the module, at whatever address.
//
// Only the kernel changes its directory of modules and the processes' maps, and only in a system call. The marks are
// therefore checked whenever another thread gets the processor, which is before a new module's first instruction.
import { CallTracker, imageAt } from '../../../chips/m6809/call-tracker';
import { Mark, type Halt } from '../../../chips/m6809/cpu';
import { breakpointsIn, isProbing, NO_PROBES, type LoadedImage, type Probes } from '../../../common/processor';
import { AddressMap } from './address-map';
import type { GuestKernel } from './guest-kernel';
import type { ImageNames } from './image-names';
import { modulesIn, type GuestModule } from './modules';
import { SYSTEM_ID } from './processors';
import type { Thread } from './threads';

/** What the bus's marks were made from. */
interface Marking {
  probes: Probes;
  modules: readonly GuestModule[];
  namesVersion: number;
  /** Where in RAM each watched span begins and ends. */
  watched: string;
}

export class Prober {
  private probes = NO_PROBES;
  private marking: Marking | undefined;
  private markedLocations: number[] = [];
  /** The modules whose cycles the bus is counting, each with the profile that gets them. */
  private counted: { module: GuestModule; totals: Float64Array }[] = [];
  /** The thread that ran the last slice of the present run. */
  private thread: Thread | undefined;
  private followed: { tracker: CallTracker; images: LoadedImage[] } | undefined;
  private readonly trackers = new WeakMap<Thread, CallTracker>();

  constructor(
    private readonly kernel: GuestKernel,
    private readonly names: ImageNames,
  ) {}

  /** The probes hold while `run` runs the machine. */
  during<Result>(probes: Probes, run: () => Result): Result {
    const { kernel } = this;
    if (!isProbing(probes) && !probes.thread) return run();
    this.probes = probes;
    this.thread = undefined;
    kernel.runSlicesWith((budget) => this.runSlice(budget));
    try {
      return run();
    } finally {
      this.collectCosts();
      kernel.runSlicesWith(undefined);
      kernel.bus.setProbing(false);
    }
  }

  private runSlice(budget: number): Halt {
    const { bus, mpu, threads } = this.kernel;
    const { cpu } = mpu;
    if (threads.running !== this.thread) {
      if (this.isThreadAwaited()) return 'breakpoint';
      this.prepareFor(threads.running);
    }
    if (!this.followed) return bus.execute(cpu, budget);

    const before = cpu.cycles;
    bus.setFollowingCalls(true);
    const halt = bus.execute(cpu, budget);
    bus.setFollowingCalls(false);
    const last = halt === 'budget' || halt === 'watchpoint' ? (cpu.pc - bus.haltLength) & 0xffff : undefined;
    this.followed.tracker.noteSlice(cpu.cycles - before, last, this.followed.images);
    return halt;
  }

  /** An interrupt often comes just as a call returns, and is no place to leave the user in. */
  private isThreadAwaited(): boolean {
    const { threads } = this.kernel;
    const awaited = this.probes.thread;
    if (!awaited) return false;
    if (threads.running.id === awaited.id) return awaited.until === 'turn';
    return threads.running.kind !== 'interrupt' && !threads.isAlive(awaited.id);
  }

  private prepareFor(thread: Thread): void {
    const { probes, kernel, names, marking } = this;
    const isFirstSlice = this.thread === undefined;
    this.thread = thread;
    this.followed = undefined;
    const { onlyThread = thread.id } = probes;
    const isProbed = isProbing(probes) && onlyThread === thread.id;
    kernel.bus.setProbing(isProbed);
    if (!isProbed) return;

    const modules = kernel.modules();
    const spans = this.watchedSpans();
    const watched = spans.map(({ memory, address, size }) => [
      memory.locate(address),
      memory.locate(address + size - 1),
    ]);
    const next = { probes, modules, namesVersion: names.version, watched: watched.join() };
    const isSame = marking && (Object.keys(next) as (keyof Marking)[]).every((key) => marking[key] === next[key]);
    this.marking = next;
    if (!isSame) this.mark(modules, spans);
    if (!isSame || isFirstSlice) this.startCounting(modules);
    if (thread.kind === 'process' && this.counted.length > 0) this.followCalls(thread, modules);
  }

  private watchedSpans(): { memory: AddressMap; address: number; size: number }[] {
    if (this.probes.watched.length === 0) return [];
    const tables = this.kernel.uncheckedTables();
    return this.probes.watched.flatMap(({ processor, address, size }) => {
      const memory = processor === SYSTEM_ID ? tables.system : tables.process(processor)?.memory;
      return memory ? [{ memory, address, size }] : [];
    });
  }

  private mark(modules: readonly GuestModule[], spans: ReturnType<Prober['watchedSpans']>): void {
    const { probes } = this;
    const { marks } = this.kernel.bus;
    for (const location of this.markedLocations) marks[location] = 0;
    this.markedLocations = [];
    const add = (location: number | undefined, mark: number): void => {
      if (location === undefined) return;
      marks[location] |= mark;
      this.markedLocations.push(location);
    };

    for (const module of modules) {
      const image = this.names.imageOf(module);
      const locate = (offset: number): number | undefined =>
        offset < module.size ? module.memory.locate(module.address + offset) : undefined;
      for (const offset of breakpointsIn(probes, image)) add(locate(offset), Mark.breakpoint);
      for (const offset of probes.calls?.entriesOf(image) ?? []) add(locate(offset), Mark.routine);
    }
    for (const { memory, address, size } of spans) {
      for (let offset = 0; offset < size; offset++) add(memory.locate(address + offset), Mark.watched);
    }
  }

  /** The bus counts cycles at every byte of RAM, so the counts of whatever lay there before are cleared. */
  private startCounting(modules: readonly GuestModule[]): void {
    this.collectCosts();
    const profiles = this.probes.costs;
    if (!profiles) return;
    const { costs } = this.kernel.bus;
    for (const module of modules) {
      const totals = profiles.get(this.names.imageOf(module));
      if (!totals) continue;
      this.counted.push({ module, totals });
      for (const { location, length } of module.memory.stretches(module.address, module.size))
        costs.fill(0, location, location + length);
    }
  }

  private collectCosts(): void {
    for (const { module, totals } of this.counted) {
      const { costs } = this.kernel.bus;
      for (const { offset, location, length } of module.memory.stretches(module.address, module.size)) {
        for (let index = 0; index < length; index++) totals[offset + index] += costs[location + index];
      }
    }
    this.counted = [];
  }

  /** Follows a process's calls for the profile, if the process has any of the modules that are being profiled. */
  private followCalls(thread: Thread, modules: readonly GuestModule[]): void {
    const { bus, mpu } = this.kernel;
    const { calls } = this.probes;
    const mapped = modulesIn(AddressMap.ofBus(bus), modules);
    const isProfiled = mapped.some(({ module }) => this.counted.some((counted) => counted.module === module));
    if (!calls || !isProfiled) return;

    const images = mapped.map(({ module, base }) => ({ name: this.names.imageOf(module), base, size: module.size }));
    const { cpu } = mpu;
    const { name, base } = imageAt(images, cpu.pc);
    const byteAt = (address: number): number => this.kernel.byteAt(address);
    const tracker = this.trackers.get(thread) ?? new CallTracker(cpu, byteAt, calls.logOf(thread, name, cpu.pc - base));
    this.trackers.set(thread, tracker);
    this.followed = { tracker, images };
  }
}
