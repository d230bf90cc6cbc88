// All that a booted machine offers the debugger, and the devices that show its kernel. None of this is part of the
// machine's state, so the machine keeps it where snapshots do not look.
//
//   processors.ts    the processes and the system     prober.ts    breakpoints, watches and the profile
//   image-names.ts   which module is which build      inspect.ts, trace.ts   the tables and the calls, for people
import type { Device } from '../../../common/devices';
import type { Processor } from '../../../common/processor';
import type { GuestKernel } from './guest-kernel';
import { ImageNames } from './image-names';
import { inspect } from './inspect';
import { Prober } from './prober';
import { Processors } from './processors';
import { Tracer } from './trace';

export class KernelDebugging {
  readonly names = new ImageNames();
  readonly prober: Prober;
  private stopTracing: (() => void) | undefined;

  constructor(private readonly kernel: GuestKernel) {
    this.prober = new Prober(kernel, this.names);
  }

  processors(): Processor[] {
    return new Processors(this.kernel, this.names).list();
  }

  runningProcessor(): Processor {
    return new Processors(this.kernel, this.names).running();
  }

  devices(): Device[] {
    return [
      { kind: 'inspector', id: 'system', title: 'System', view: () => inspect(this.kernel.tables()) },
      { kind: 'trace', id: 'trace', title: 'System calls', listen: (listener) => this.trace(listener) },
    ];
  }

  private trace(listener: ((line: string) => void) | undefined): void {
    const { kernel, names } = this;
    this.stopTracing?.();
    this.stopTracing = listener && kernel.listen(new Tracer(listener, (module) => names.find(module) !== undefined));
  }
}
