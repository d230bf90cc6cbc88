// A booted machine as the debugger sees it: a Processor for each process, and one for the system, which runs the
// kernel, the file managers and the drivers. The debugger asks for these at every step, so whatever takes time to work
// out waits until it is wanted.
import { ADDRESS_SPACE, createCpu, type Cpu } from '../../../chips/m6809/cpu';
import { pushEntireFrame, readEntireFrame } from '../../../chips/m6809/frames';
import { viewOfCode, type ViewedCode } from '../../../chips/m6809/processor-view';
import type { LoadedImage, Processor, ThreadView } from '../../../common/processor';
import { ModuleType, TYPE_MASK } from '../../../formats/os9/module';
import { IO_START } from '../io-map';
import { AddressMap } from './address-map';
import { VECTOR_PAGE, type GuestKernel } from './guest-kernel';
import type { ImageNames } from './image-names';
import { programNameOf } from './inspect';
import { PAGE_SIZE, PROCESS_DESCRIPTOR_SIZE } from './layout';
import { describeAddress, moduleAround, modulesIn, type GuestModule } from './modules';
import { isDead, type GuestProcess, type KernelTables } from './tables';
import type { Thread } from './threads';

/** No process has this number. */
export const SYSTEM_ID = 0;
/** Where the end of one of the system's stacks is not known, this much of the stack is searched for calls. */
const SYSTEM_STACK_BYTES = 0x80;

/** What tells one Processor from another. */
interface Subject extends Pick<ViewedCode, 'cpu' | 'stackEnd' | 'start'> {
  id: number;
  title(): string;
  memory: AddressMap;
  thread: Thread | undefined;
  /** Gives the address from which a module's variables count. */
  dataBaseOf(module: GuestModule): number | undefined;
  /** Is called when a register has been changed. */
  onEdit?(): void;
}

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/** The Processors of one moment. */
export class Processors {
  private readonly tables: KernelTables;

  constructor(
    private readonly kernel: GuestKernel,
    private readonly names: ImageNames,
  ) {
    this.tables = kernel.uncheckedTables();
  }

  /** The one that runs next is the first. */
  list(): Processor[] {
    const running = this.running();
    const processes = this.tables.isUp ? this.tables.processes() : [];
    const others = processes
      .filter((process) => process.id !== running.id && !process.isSystem && !isDead(process))
      .map((process) => this.suspendedProcess(process));
    if (running.id !== SYSTEM_ID) others.push(this.restingSystem());
    return [running, ...others.map((subject) => this.viewOf(subject))];
  }

  running(): Processor {
    const thread = this.kernel.threads.running;
    const process = thread.kind === 'process' ? this.tables.process(thread.process) : undefined;
    return this.viewOf(process ? this.runningProcess(process) : this.runningSystem());
  }

  /** A program may change the MMU by itself, so the one that is running is read through the MMU. */
  private runningProcess(process: GuestProcess): Subject {
    const { bus, mpu } = this.kernel;
    return { ...this.process(process), cpu: mpu.cpu, memory: AddressMap.ofBus(bus) };
  }

  /** The kernel moves a process's registers about, so they are taken from the moment at which the process stopped. */
  private suspendedProcess(process: GuestProcess): Subject {
    const { threads, mpu } = this.kernel;
    const subject = this.process(process);
    const suspension = subject.thread && threads.suspensionOf(subject.thread);
    const byteAt = (address: number): number => process.memory.byte(address);
    const cpu = suspension?.registers ?? readEntireFrame({ ...mpu.cpu, s: process.stack }, byteAt);
    const { s, pc } = cpu;
    const store = (memory: AddressMap, end: number): void => {
      // A frame ends with PC, which the kernel may not yet have moved past a request's code. Anything else is no frame.
      const isBehind = suspension?.isInCall && memory.word(end - 2) === pc - 1;
      if (!isBehind && memory.word(end - 2) !== pc) return;
      const framed = { ...cpu, s: end, pc: isBehind ? cpu.pc - 1 : cpu.pc };
      pushEntireFrame(framed, (address, value) => memory.setByte(address, value));
    };
    const onEdit = (): void => {
      // The frame cannot be moved from under the kernel.
      cpu.s = s;
      store(process.memory, s);
      // During a call Level 2 works on a copy of the frame, which it afterwards copies back.
      if (suspension?.isInCall && this.tables.layout.level === 2)
        store(this.tables.system, process.descriptor + PROCESS_DESCRIPTOR_SIZE);
    };
    return { ...subject, cpu, onEdit };
  }

  private process(process: GuestProcess): Omit<Subject, 'cpu'> {
    const { id, memory, dataStart, pages } = process;
    const thread = this.kernel.threads.threadOf(id);
    return {
      id,
      title: () => `${id}: ${programNameOf(process)}`,
      memory,
      thread,
      stackEnd: dataStart + pages * PAGE_SIZE,
      start: thread?.entry,
      dataBaseOf: () => dataStart,
    };
  }

  /** The system maps blocks in for a moment, and GrfDrv has a map of its own, so this too is read through the MMU. */
  private runningSystem(): Subject {
    const { tables } = this;
    const { bus, mpu, threads } = this.kernel;
    const { cpu } = mpu;
    const thread = threads.running;
    const isBetweenMaps = tables.layout.level === 2 && cpu.pc >= VECTOR_PAGE;
    return {
      id: SYSTEM_ID,
      title: () => this.systemTitle(thread),
      cpu,
      memory: isBetweenMaps ? tables.system : AddressMap.ofBus(bus),
      thread,
      stackEnd: this.systemStackEnd(cpu.s),
      dataBaseOf: (module) => this.staticStorageOf(module, cpu),
    };
  }

  /** While a process runs the system has no registers, and only its memory is of interest. */
  private restingSystem(): Subject {
    return {
      id: SYSTEM_ID,
      title: () => 'System',
      cpu: createCpu(),
      memory: this.tables.system,
      thread: undefined,
      stackEnd: 0,
      dataBaseOf: (module) => this.staticStorageOf(module),
    };
  }

  private systemTitle({ kind, process: id }: Thread): string {
    if (kind === 'interrupt') return 'System, in an interrupt';
    const process = this.tables.process(this.tables.currentProcessId === id ? id : 0);
    return process && !process.isSystem ? `System, for ${id}: ${programNameOf(process)}` : 'System';
  }

  /** Level 1 serves a call on the process's own stack, and Level 2 on one in the process's descriptor. */
  private systemStackEnd(pointer: number): number {
    const { tables } = this;
    const process = tables.process(tables.currentProcessId);
    const unknown = Math.min(pointer + SYSTEM_STACK_BYTES, IO_START);
    if (!process) return unknown;
    const isLevel1 = tables.layout.level === 1;
    const start = isLevel1 ? process.dataStart : process.descriptor;
    const end = start + (isLevel1 ? process.pages * PAGE_SIZE : PROCESS_DESCRIPTOR_SIZE);
    return pointer >= start && pointer <= end ? end : unknown;
  }

  /**
   * A driver's variables lie in its static storage, of which it has one for each port. It is called with U pointing
   * there. While its first device is being attached, U is all that there is to go by.
   */
  private staticStorageOf(module: GuestModule, cpu?: Cpu): number | undefined {
    if ((module.typeLanguage & TYPE_MASK) !== ModuleType.Drivr) return undefined;
    const devices = this.tables.devices().filter(({ driver }) => driver.location === module.location);
    const stores = devices.map(({ storage }) => storage).filter((storage) => storage !== 0);
    return stores.find((storage) => storage === cpu?.u) ?? stores.at(0) ?? cpu?.u;
  }

  private threadView(thread: Thread): ThreadView {
    const { id, kind, process, start } = thread;
    return { id, kind, process, start, previous: this.kernel.threads.previousOf(thread) };
  }

  private viewOf(subject: Subject): Processor {
    const { kernel, names } = this;
    const { id, memory, thread } = subject;
    const mapped = once(() => modulesIn(memory, kernel.modules()));
    const images = once(() =>
      mapped().map(({ module, base }): LoadedImage => {
        const dataBase = once(() => subject.dataBaseOf(module) ?? 0);
        return { name: names.imageOf(module), base, size: module.size, dataBase };
      }),
    );
    const code = viewOfCode({
      ...subject,
      chip: kernel.bus.processor,
      bytes: once(() => memory.read(0, ADDRESS_SPACE)),
      // A bare boot track has no modules to go by.
      isCode: (address) => mapped().length === 0 || moduleAround(mapped(), address) !== undefined,
    });
    // Reading a device could change it, so the devices' page is not shown.
    const isMemory = (address: number): boolean =>
      address >= 0 && address < IO_START && memory.locate(address) !== undefined;

    return {
      ...code,
      id,
      thread: thread && this.threadView(thread),
      get title() {
        return subject.title();
      },
      get images() {
        return images();
      },
      setRegister(name, value) {
        code.setRegister(name, value);
        subject.onEdit?.();
      },
      read: (address) => (isMemory(address) ? memory.byte(address) : undefined),
      write(address, value) {
        if (isMemory(address)) memory.setByte(address, value);
      },
      describe: (address) => describeAddress(mapped(), address),
    };
  }
}
