// Runs a process for the debugger, on the slower copy of the CPU that looks out for marked addresses.
import { sameBytes } from '../../../common/bytes';
import { breakpointsIn, type LoadedImage, type Probes } from '../../../common/processor';
import { ADDRESS_SPACE, Mark, type Halt } from '../../../chips/m6809/cpu';
import { executeProbing } from '../../../chips/m6809/bus';
import type { LoadedModule } from './module-directory';
import type { Process } from './process';

export class Prober {
  private readonly marks = new Uint8Array(ADDRESS_SPACE);
  /** What `marks` was made from. The marks are made again only when one of these changes. */
  private marked: { probes: Probes; processId: number; images: LoadedImage[] } | undefined;
  /** The CPU counts cycles here by address, and they are then shared out among the images. */
  private readonly cycles = new Float64Array(ADDRESS_SPACE);

  /** `main` is the module that the machine was started with. */
  constructor(private readonly main: LoadedModule) {}

  execute({ id, cpu, memory }: Process, probes: Probes, budget: number): Halt {
    const { marks, cycles } = this;
    const images = memory.images(this.main);
    this.mark(probes, id, images);

    const profiled = images.flatMap(({ name, base, size }) => {
      const costs = probes.costs?.get(name);
      return costs ? [{ base, costs: costs.subarray(0, size) }] : [];
    });
    if (profiled.length <= 1) return executeProbing(cpu, memory.bytes, budget, { marks, profile: profiled.at(0) });

    const lowest = Math.min(...profiled.map(({ base }) => base));
    const profile = { base: lowest, costs: cycles.subarray(lowest).fill(0) };
    const halt = executeProbing(cpu, memory.bytes, budget, { marks, profile });
    for (const { base, costs } of profiled)
      for (let offset = 0; offset < costs.length; offset++) costs[offset] += cycles[base + offset];
    return halt;
  }

  /** Binds the breakpoints to the addresses at which this process has their images, and marks what it has watched. */
  private mark(probes: Probes, processId: number, images: LoadedImage[]): void {
    const { marks, marked } = this;
    if (marked?.probes === probes && marked.processId === processId && areSameImages(marked.images, images)) return;
    this.marked = { probes, processId, images };

    marks.fill(0);
    for (const { name, base } of images)
      for (const offset of breakpointsIn(probes, name)) marks[base + offset] = Mark.breakpoint;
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

/** The kernel writes without the CPU, so its writes show only as changes. Returns a test for those from now on. */
export function watchKernel(processes: readonly Process[], { watched }: Probes): () => boolean {
  const read = (): (Uint8Array | undefined)[] =>
    watched.map(({ processor, address, size }) =>
      processes.find(({ id }) => id === processor)?.memory.read(address, size),
    );
  const before = read();
  return () => read().some((bytes, index) => bytes && before[index] && !sameBytes(bytes, before[index]));
}
