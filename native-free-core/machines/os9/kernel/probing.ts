// Runs a process for the debugger, on the slower copy of the CPU that looks out for marked addresses.
import { sameBytes } from '../../../common/bytes';
import type { Probes } from '../../../common/processor';
import { ADDRESS_SPACE, Mark, type Halt } from '../../../chips/m6809/cpu';
import { executeProbing } from '../../../chips/m6809/execute';
import type { AddressSpace } from './address-space';
import type { LoadedModule } from './module-directory';
import type { Process } from './process';

export class Prober {
  private readonly marks = new Uint8Array(ADDRESS_SPACE);
  private marked: { probes: Probes; memory: AddressSpace; base: number | undefined } | undefined;

  constructor(private readonly program: LoadedModule) {}

  execute({ id, cpu, memory }: Process, probes: Probes, budget: number): Halt {
    const base = memory.addressOf(this.program);
    const { marks, marked } = this;
    if (marked?.probes !== probes || marked.memory !== memory || marked.base !== base) {
      this.marked = { probes, memory, base };
      marks.fill(0);
      if (base !== undefined) for (const offset of probes.breakpoints) marks[base + offset] = Mark.breakpoint;
      for (const { processor, address, size } of probes.watched)
        for (let at = address; processor === id && at < address + size; at++) marks[at] |= Mark.watched;
    }
    const profile = probes.costs && base !== undefined ? { costs: probes.costs, base } : undefined;
    return executeProbing(cpu, memory.bytes, budget, { marks, profile });
  }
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
