// The system calls for processes and time: starting, waiting and ending, memory, signals, sleep and the clock.
import { roundUp } from '../../../../common/bytes';
import { getD, setD } from '../../../../chips/m6809/cpu';
import { dateBytes, dateFrom } from '../../../../formats/os9/dates';
import { Os9Error } from '../../../../formats/os9/errors';
import { scanPathlist } from '../../../../formats/os9/pathlist';
import { PAGE_SIZE } from '../address-space';
import type { Kernel } from '../kernel';
import { block, BLOCKED, SUPER_USER, type Process } from '../process';
import type { Launch } from '../process-table';
import type { Calls } from './call';

const SOFTWARE_INTERRUPTS = ['swi', 'swi2', 'swi3'] as const;
/** A time packet has a byte each for the year less 1900, the month, day, hour, minute and second. */
const TIME_PACKET_SIZE = 6;
/** These values of D ask F$Alarm for something other than setting the alarm. */
const Alarm = { clear: 0, read: 2 };

/** F$Fork and F$Chain take a name at X, a type in A, a size in pages in B, and Y bytes of parameters at U. */
function launchFrom(process: Process, kernel: Kernel): Launch & { end: number } {
  const { cpu, memory } = process;
  const pathlist = scanPathlist(memory.bytes, cpu.x);
  return {
    module: kernel.loader.linkOrLoad(process, pathlist, cpu.a),
    parameters: memory.read(cpu.u, cpu.y),
    pages: cpu.b,
    end: pathlist.end,
  };
}

export const PROCESS_CALLS: Calls = {
  F$Fork(process, kernel) {
    const launch = launchFrom(process, kernel);
    process.cpu.a = kernel.processes.fork(process, launch).id;
    process.cpu.x = launch.end;
  },

  /** A caller has given up its program by the time this call can fail, so a failure ends the process. */
  F$Chain(process, kernel) {
    try {
      kernel.processes.chain(process, launchFrom(process, kernel));
    } catch (error) {
      if (!(error instanceof Os9Error)) throw error;
      process.lastError = { code: error.code, message: error.message };
      kernel.processes.exit(process, error.code);
    }
  },

  /** A returns the id of a child that has ended, and B its status. A signal ends the wait with 0 in A. */
  F$Wait(process, { processes }) {
    const child = processes.waitForChild(process);
    if (child === BLOCKED) {
      if (process.signal === undefined) return BLOCKED;
      process.cpu.a = 0;
      return;
    }
    process.cpu.a = child.id;
    process.cpu.b = child.status ?? 0;
    process.lastError = child.lastError;
  },

  F$Exit: (process, { processes }) => processes.exit(process, process.cpu.b),

  /** D is the new size of the data area, or 0 to ask the size. D returns the size, and Y the area's top. */
  F$Mem({ cpu, memory }) {
    const wanted = getD(cpu);
    if (wanted > 0) {
      const cutsOffStack = cpu.s <= memory.dataSize && cpu.s > roundUp(wanted, PAGE_SIZE);
      if (cutsOffStack) throw new Os9Error('DelSP');
      memory.setDataSize(wanted);
    }
    setD(cpu, memory.dataSize);
    cpu.y = memory.dataSize;
  },

  /** Sends signal B to process A, or if A is 0 to every other process that the caller may signal. */
  F$Send(process, { processes }) {
    const { a: id, b: signal } = process.cpu;
    if (id !== 0) return processes.send(processes.owned(process, id), signal);
    for (const other of processes.alive) {
      if (other !== process && (process.user === SUPER_USER || process.user === other.user))
        processes.notify(other.id, signal);
    }
  },

  /** X is the routine that is to intercept signals, or 0 for none. The routine gets the present U. */
  F$Icpt(process) {
    const { x: handler, u: data } = process.cpu;
    process.intercept = handler === 0 ? undefined : { handler, data };
  },

  /** Sleeps for X ticks, or until a signal if X is 0. X returns the ticks that a signal left unslept. */
  F$Sleep(process, { clock }) {
    const { cpu, wait, signal } = process;
    // A sleep of one tick only gives up the rest of the turn.
    const deadlineAskedFor = (): number | undefined => (cpu.x === 0 ? undefined : clock.after(cpu.x - 1));
    const deadline = wait ? wait.deadline : deadlineAskedFor();
    const left = deadline === undefined ? Infinity : clock.ticksUntil(deadline);
    if (signal === undefined && (left > 0 || !wait)) return block(process, 'sleep', { deadline });
    cpu.x = deadline === undefined ? 0 : left;
  },

  F$ID({ cpu, id, user }) {
    cpu.a = id;
    cpu.y = user;
  },

  /** Gives process A the priority B. */
  F$SPrior(process, { processes }) {
    processes.owned(process, process.cpu.a).priority = process.cpu.b;
  },

  /** Makes X the caller's handler for SWI, SWI2 or SWI3, as A is 1, 2 or 3. */
  F$SSWI({ cpu, swiHandlers }) {
    if (cpu.a < 1 || cpu.a > SOFTWARE_INTERRUPTS.length) throw new Os9Error('ISWI');
    swiHandlers[SOFTWARE_INTERRUPTS[cpu.a - 1]] = cpu.x;
  },

  F$SUser(process) {
    process.user = process.cpu.y;
  },

  F$Time: ({ cpu, memory }, { clock }) => memory.write(cpu.x, dateBytes(clock.date, TIME_PACKET_SIZE)),

  F$STime({ cpu, memory }, { clock }) {
    clock.date = dateFrom(memory.read(cpu.x, TIME_PACKET_SIZE)) ?? clock.date;
  },

  /** Sets the alarm to send signal B to process A at the time in the packet at X, whose seconds are not used. */
  F$Alarm({ cpu, memory }, kernel) {
    const action = getD(cpu);
    if (action === Alarm.read) {
      const { alarm } = kernel;
      memory.write(cpu.x, alarm ? dateBytes(new Date(alarm.time), TIME_PACKET_SIZE) : new Uint8Array(TIME_PACKET_SIZE));
      return setD(cpu, alarm ? (alarm.process << 8) | alarm.signal : Alarm.clear);
    }
    const time = dateFrom(memory.read(cpu.x, TIME_PACKET_SIZE - 1))?.getTime();
    if (action === Alarm.clear) kernel.alarm = undefined;
    else if (time === undefined) throw new Os9Error('IllArg');
    else kernel.alarm = { time, process: cpu.a, signal: cpu.b };
  },
};
