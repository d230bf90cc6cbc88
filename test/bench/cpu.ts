// The 6809's speed: on each kind of bus, in long and short slices, and under the OS-9 kernel. All times are CPU times.
import fs from 'node:fs';
import type { Bus } from '@core/chips/m6809/bus';
import { ADDRESS_SPACE } from '@core/chips/m6809/cpu';
import { FlatBus } from '@core/chips/m6809/flat-bus';
import type { Processor } from '@core/chips/m6809/instructions';
import { Mpu } from '@core/chips/m6809/mpu';
import { PagedBus } from '@core/chips/m6809/paged-bus';
import { asm, made } from '../support/assembling';
import { cProgram } from '../support/compiling';
import { Guest } from '../support/guest';
import { PROGRAMS } from './compiler';
import { FERRITE, inTurns, inWork, peer, report, usage } from './measuring';

/** The lengths of runs and slices are in cycles. */
const LONG_RUN = 2e8;
const LONG_ROUNDS = 8;
const SHORT_RUN = 2e7;
const SHORT_ROUNDS = 60;
const LONG_SLICE = 500_000;
/** A Color Computer 3 has this many cycles in a scan line. */
const SCAN_LINE = 114;
const SYSTEM_CALLS = 500_000;
const START = 0xfe00;
const IO_START = 0xff00;
const RESET_VECTOR = 0xfffe;

function image(memory: Uint8Array, code: string) {
  memory.set(made(asm(code), 'output'), START);
  memory.set([START >> 8, START & 0xff], RESET_VECTOR);
  return memory;
}

/** A process as it is when it starts, with a main that makes no request and never ends. */
function compiled(name: string) {
  const source = fs
    .readFileSync(`${PROGRAMS}/${name}`, 'utf8')
    .replace('main()', 'work()')
    .replace(/printf\((.*)\);/, 'result = ($1);');
  const [process] = new Guest(cProgram(`int result;\n${source}\nmain() { for (;;) work(); }`)).machine.processors();
  const loads = process
    .registers()
    .filter(({ name }) => /^[dxyus]$/.test(name))
    .map(({ name, value }) => ` ld${name} #${value}\n`);
  return image(
    Uint8Array.from({ length: ADDRESS_SPACE }, (_, address) => process.read(address)!),
    `${loads.join('')} jmp >${process.pc}\n`,
  );
}

function flatBus(memory: Uint8Array, processor: Processor = '6809') {
  const bus = new FlatBus(processor);
  bus.bytesOf(0).set(memory);
  return bus;
}

/** Gives the top 64K of 512K, as a Color Computer 3 starts. The I/O window holds only the vectors. */
function pagedBus(memory: Uint8Array) {
  const bus = new PagedBus('6809', 512 * 1024, { start: IO_START, read: (address) => memory[address], write() {} });
  for (let page = 0; page < 8; page++) bus.mapPage(page, 0x38 + page);
  bus.ram.set(memory, bus.locate(0));
  return bus;
}

/** Gives the milliseconds that the program on the bus takes for so many cycles, when a machine runs it in such slices. */
function timeToRun(bus: Bus, slice: number, cycles: number) {
  const mpu = new Mpu(bus);
  mpu.reset();
  const before = process.cpuUsage();
  for (let deadline = slice; deadline <= cycles; deadline += slice)
    if (mpu.runUntil(deadline) !== 'deadline' || mpu.waitingIn) throw new Error('the program stopped');
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

function compareBuses(name: string, memory: Uint8Array, vecx: string | undefined) {
  fs.writeFileSync(inWork('memory'), memory);
  // vecx is a process of its own, whose time is known only to 10 ms, so it needs long runs.
  const [ours, theirs] = inTurns(
    LONG_ROUNDS,
    () => timeToRun(flatBus(memory), LONG_SLICE, LONG_RUN),
    () => (vecx ? usage(vecx, ['memory', String(LONG_RUN)], { runs: 1 }).cpu : 0),
  );
  // Of many short runs, some escape whatever else the machine is doing.
  const [flat, flatLines, paged, pagedLines, hitachi] = inTurns(
    SHORT_ROUNDS,
    () => timeToRun(flatBus(memory), LONG_SLICE, SHORT_RUN),
    () => timeToRun(flatBus(memory), SCAN_LINE, SHORT_RUN),
    () => timeToRun(pagedBus(memory), LONG_SLICE, SHORT_RUN),
    () => timeToRun(pagedBus(memory), SCAN_LINE, SHORT_RUN),
    () => timeToRun(flatBus(memory, '6309'), LONG_SLICE, SHORT_RUN),
  );
  const megahertz = (milliseconds: number, cycles = SHORT_RUN) => cycles / 1000 / milliseconds;
  report(`${name}, flat`, megahertz(ours, LONG_RUN), vecx ? ['vecx', megahertz(theirs, LONG_RUN)] : undefined, 'MHz');
  report(`${name}, paged`, megahertz(paged), ['flat', megahertz(flat)], 'MHz');
  report(`${name}, flat 6309`, megahertz(hitachi), ['6809', megahertz(flat)], 'MHz');
  report(`${name}, flat in slices of ${SCAN_LINE} cycles`, flatLines, ['long slices', flat]);
  report(`${name}, paged in slices of ${SCAN_LINE} cycles`, pagedLines, ['long slices', paged]);
}

/** Times the whole command, with its start, on a guest that writes each byte of its output by a call of its own. */
function systemCalls(release: string | undefined) {
  const source = `
        use   defsfile
        mod   size,name,$11,$81,start,256
name    fcs   /bytes/
start   ldd   #'x*256+${SYSTEM_CALLS / 10_000}
        std   ,u
outer   ldx   #10000
inner   stx   2,u
        leax  ,u
        ldy   #1
        lda   #1
        os9   I$Write
        ldx   2,u
        leax  -1,x
        bne   inner
        dec   1,u
        bne   outer
        clrb
        os9   F$Exit
        emod
size    equ   *
`;
  fs.writeFileSync(inWork('bytes'), made(asm(source), 'output'));
  const timeOf = (ferrite: string) => usage(process.execPath, [ferrite, 'run', 'bytes'], { runs: 1 }).cpu;
  const [ours, theirs] = inTurns(
    3,
    () => timeOf(FERRITE),
    () => (release ? timeOf(release) : 0),
  );
  const rate = (milliseconds: number) => SYSTEM_CALLS / milliseconds;
  report('a system call for each byte', rate(ours), release ? ['the release', rate(theirs)] : undefined, 'calls a ms');
}

export function cpu() {
  const vecx = peer('VECX');
  const release = peer('FERRITE_RELEASE');
  const loop = 'again ldx #$1000\n ldb #200\nmore lda ,x\n adda #3\n sta ,x+\n decb\n bne more\n bra again\n';
  compareBuses('a small loop', image(new Uint8Array(ADDRESS_SPACE), loop), vecx);
  compareBuses('matrix.c', compiled('matrix.c'), vecx);
  compareBuses('text.c', compiled('text.c'), vecx);
  systemCalls(release);
}
