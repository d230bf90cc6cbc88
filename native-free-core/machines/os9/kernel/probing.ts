// Runs a process for the debugger, on the slower form of the CPU that looks out for marked addresses and counts cycles.
import { sameBytes } from '../../../common/bytes';
import { breakpointsIn, type CallProfile, type LoadedImage, type Probes } from '../../../common/processor';
import { CallTracker, imageAt } from '../../../chips/m6809/call-tracker';
import { Mark, type Cpu, type Halt } from '../../../chips/m6809/cpu';
import type { FlatBus } from '../../../chips/m6809/flat-bus';
import type { LoadedModule } from './module-directory';
import type { Process } from './process';

export class Prober {
  /** What the bus's marks were made from. The marks are made again only when one of these changes. */
  private marked: { probes: Probes; processId: number; images: LoadedImage[] } | undefined;
  private readonly trackers = new WeakMap<Process, CallTracker>();

  /** `main` is the module that the machine was started with. */
  constructor(
    private readonly bus: FlatBus,
    private readonly main: LoadedModule,
  ) {}

  /** The bus must be probing, and have the process's space selected. */
  execute(process: Process, probes: Probes, budget: number): Halt {
    const { bus } = this;
    const { id, cpu, memory } = process;
    const images = memory.images(this.main);
    this.mark(probes, id, images);

    // The bus counts cycles by address, and the profile keeps them by image and offset.
    const profiles = images.flatMap(({ name, base, size }) => {
      const totals = probes.costs?.get(name)?.subarray(0, size);
      return totals ? [{ totals, counted: bus.costs.subarray(base, base + totals.length) }] : [];
    });
    for (const { counted } of profiles) counted.fill(0);
    const tracker = profiles.length > 0 && probes.calls ? this.trackerOf(process, probes.calls, images) : undefined;
    const halt = tracker ? this.followCalls(cpu, budget, tracker, images) : bus.execute(cpu, budget);
    for (const { totals, counted } of profiles)
      for (let offset = 0; offset < counted.length; offset++) totals[offset] += counted[offset];
    return halt;
  }

  private trackerOf(process: Process, profile: CallProfile, images: readonly LoadedImage[]): CallTracker {
    const { cpu } = process;
    const { name, base } = imageAt(images, cpu.pc);
    const byteAt = (address: number): number => process.memory.bytes[address];
    const tracker =
      this.trackers.get(process) ?? new CallTracker(cpu, byteAt, profile.logOf(process, name, cpu.pc - base));
    this.trackers.set(process, tracker);
    return tracker;
  }

  /** Spends the budget in short slices, of which each ends at a call or a return. */
  private followCalls(cpu: Cpu, budget: number, tracker: CallTracker, images: readonly LoadedImage[]): Halt {
    const { bus } = this;
    const end = cpu.cycles + budget;
    let halt: Halt;
    bus.setFollowingCalls(true);
    do {
      const before = cpu.cycles;
      halt = bus.execute(cpu, end - before);
      const hasRunLast = halt === 'budget' || halt === 'watchpoint';
      tracker.noteSlice(cpu.cycles - before, hasRunLast ? (cpu.pc - bus.haltLength) & 0xffff : undefined, images);
    } while (halt === 'budget' && cpu.cycles < end);
    bus.setFollowingCalls(false);
    return halt;
  }

  /** Binds the breakpoints to the addresses at which this process has their images, and marks what it has watched. */
  private mark(probes: Probes, processId: number, images: LoadedImage[]): void {
    const { marked } = this;
    if (marked?.probes === probes && marked.processId === processId && areSameImages(marked.images, images)) return;
    this.marked = { probes, processId, images };

    const marks = this.bus.marks.fill(0);
    for (const { name, base } of images) {
      for (const offset of breakpointsIn(probes, name)) marks[base + offset] |= Mark.breakpoint;
      for (const offset of probes.calls?.entriesOf(name) ?? []) marks[base + offset] |= Mark.routine;
    }
    for (const { processor, address, size } of probes.watched) {
      if (processor !== processId) continue;
      for (let at = address; at < address + size; at++) marks[at] |= Mark.watched;
    }
  }
}

function areSameImages(left: readonly LoadedImage[], right: readonly LoadedImage[]): boolean {
  return (
    left.length === right.length &&
    left.every(({ name, base }, index) => name === right[index].name && base === right[index].base)
  );
}

/**
 * The kernel writes to a process's memory without the CPU, so its writes to watched addresses show only as changes.
 * This returns a function that tells whether there has been such a change since the call.
 */
export function watchKernel(processes: readonly Process[], { watched }: Probes): () => boolean {
  function readWatched(): (Uint8Array | undefined)[] {
    return watched.map(({ processor, address, size }) => {
      const process = processes.find(({ id }) => id === processor);
      return process?.memory.read(address, size);
    });
  }
  const before = readWatched();
  return () => readWatched().some((bytes, index) => bytes && before[index] && !sameBytes(bytes, before[index]));
}
