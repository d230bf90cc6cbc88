// A miniature kernel of our own for the Color Computer. It keeps its tables where OS-9 Level 1 or Level 2 does, shares
// the processor between two processes on the clock's interrupt, and serves four requests:
//
//   I$Read   calls the driver, with U at its static storage     F$Sleep  waits for the clock
//   F$Link   enters the module `late` and calls it              F$Exit   ends the process
//
// The offsets here are written out from OS-9's defs, and not taken from the code under test.
import type { MachineSetup, MachineType } from '@core/common/machine';
import { CocoMachine } from '@core/machines/coco/coco-machine';
import { cocoMachine } from '@core/machines/coco/machine-type';
import { asm, made } from './assembling';
import { bootDisk, cocoSetup } from './coco';

export type Level = 1 | 2;

export const moduleSource = (name: string, type: number, body: string, data = '') =>
  ` mod end,name,${type},$81,start,size\n org 0\n${data}\nsize equ .\nname fcs "${name}"\n fcb 7\nstart\n${body}\n emod\nend equ *\n`;
export const moduleOf = (name: string, type: number, body = ' rts') =>
  made(asm(moduleSource(name, type, body), {}, 'os9'), 'output');

function descriptorOf(name: string, deviceClass: number, drive: number) {
  const source = ` mod end,name,$F1,$81,0,0\n fcb $FF,7,$FF,$40,2,${deviceClass},${drive}\nname fcs "${name}"\n emod\nend equ *\n`;
  return made(asm(source, {}, 'os9'), 'output');
}

/** The system's addresses. */
export const At = {
  processTable: 0x0200,
  pathTable: 0x0300,
  lockAndPaths: 0x0340,
  directory: 0x0400,
  images: 0x0500,
  devices: 0x0600,
  blockMap: 0x0700,
  storage: 0x0800,
  init: 0x3000,
  rbf: 0x3040,
  d1: 0x3080,
  term: 0x30c0,
  driver: 0x3100,
  late: 0x3800,
};

const LEVELS = {
  1: { current: 0x4b, state: 0x0d, next: 0x0e, entrySize: 4, descriptors: { 2: 0x0280, 3: 0x02c0 } },
  2: { current: 0x50, state: 0x0c, next: 0x0d, entrySize: 8, descriptors: { 2: 0x1200, 3: 0x1400 } },
};
/** The program lies across two blocks. On Level 2 they do not adjoin, and each process has them in other slots. */
export const PROGRAM_BASES = { 1: { 2: 0x7ff0, 3: 0x7ff0 }, 2: { 2: 0xbff0, 3: 0x7ff0 } };
export const DATA_STARTS = { 1: { 2: 0x4000, 3: 0x5000 }, 2: { 2: 0, 3: 0 } };
const LATE_ENTRY = 8;
const UNUSED = 0x333e;

function kernelSource(level: Level, returnsByRts: boolean) {
  const { current, state, next, entrySize } = LEVELS[level];
  const onLevel2 = (text: string) => (level === 2 ? text : '');
  return ` org $FE00
 jmp start
 jmp request
 jmp tick
start ${onLevel2('clr $FFA0\n lda #1\n sta $FFA1\n lda #$34\n sta $FF03\n lda #8\n sta $FF92\n lda #$EC\n sta $FF90')}
 ldx >${current}
 bra resume
request orcc #$50
 ldy 10,s
 ldb ,y+
 sty 10,s
 ${onLevel2('clr $FF91')}
 ldx >${current}
 tst ${state},x
 bmi nested
 sts 4,x
 lds #$1F00
 lda #$80
 sta ${state},x
 bsr serve
 orcc #$50
 ldx >${current}
 clr ${state},x
resume ${onLevel2('leay $41,x\n ldu #$FFA8\ncopy lda ,y++\n sta ,u+\n cmpu #$FFB0\n bne copy')}
 lds 4,x
 ${onLevel2('lda #1\n sta $FF91')}
 ${returnsByRts ? 'puls cc,d,dp,x,y,u\n leas ,s\n rts' : 'rti'}
nested bsr serve
 rti
tick ${level === 2 ? 'clr $FF91\n lda $FF92' : 'lda $FF02'}
 ldx >${current}
 tst ${state},x
 bmi back
 sts 4,x
switch ldx ${next},x
 stx >${current}
 bra resume
back rti
serve cmpb #6
 beq exit
 andcc #$AF
 ldu #${At.storage}
 ldx #${At.driver}
 cmpb #$89
 beq call
 tstb
 beq link
 cmpb #$0A
 bne done
 cwai #$AF
done rts
link ldd >${At.directory + LATE_ENTRY * entrySize}+$80
 std >${At.directory + LATE_ENTRY * entrySize}
 os9 $7F
 ldx #${At.late}
call ldd 9,x
 jmp d,x
exit lda #1
 sta ${state},x
 ldy ${next},x
 sty ${next},y
 tst ${state},y
 beq switch
 lda #$81
 sta ${state},x
idle cwai #$AF
 bra idle
`;
}

export interface System {
  level: Level;
  program?: Uint8Array;
  driver?: Uint8Array;
  late?: Uint8Array;
  /** Level 2 of NitrOS-9 has entries of 13 bytes. */
  deviceEntrySize?: number;
  /** As some kernels that were patched for the 6309 do. */
  returnsByRts?: boolean;
}

const words = (...values: number[]) => values.flatMap((value) => [value >> 8, value & 0xff]);

/** Lays the kernel, its tables and its modules out in a machine that has not run yet. */
export function layOut(machine: CocoMachine, { level, deviceEntrySize = 9, returnsByRts = false, ...given }: System) {
  const { ram } = machine.board.bus;
  const { current, state, next, entrySize, descriptors } = LEVELS[level];
  const isLevel2 = level === 2;
  const low = isLevel2 || ram.length === 0x10000 ? 0 : 0x70000;
  const poke = (address: number, bytes: ArrayLike<number>) => ram.set(bytes, low + address);
  const program = given.program ?? moduleOf('prog', 0x11, ' bra start');

  const kernelPlace = (isLevel2 ? 0x70000 : low) + 0xfe00;
  ram.set(made(asm(kernelSource(level, returnsByRts)), 'output'), kernelPlace);
  ram.set([0x7e, 0xfe, 0x03], isLevel2 ? kernelPlace + 0xf1 : low + 0x103);
  ram.set([0x7e, 0xfe, 0x06], isLevel2 ? kernelPlace + 0xf7 : low + 0x10c);

  // Byte $0D of Init is the length of the device table, which the first letter of this name makes 73.
  const system = [
    [At.init, moduleOf('Init', 0xc0)],
    [At.rbf, moduleOf('RBF', 0xd1)],
    [At.d1, descriptorOf('D1', 1, 1)],
    [At.term, descriptorOf('Term', 0, 0)],
    [At.driver, given.driver ?? moduleOf('drv', 0xe1)],
  ] as const;
  const entryOf = (address: number) => (isLevel2 ? words(0x1040, 0, address, 1) : words(address, 0x100));
  system.forEach(([address, bytes], index) => {
    poke(address, bytes);
    poke(At.directory + index * entrySize, entryOf(address));
  });
  poke(At.directory + 6 * entrySize, isLevel2 ? words(At.images, 0, 0x1ff0, 2) : words(0x7ff0, 0x200));
  poke(At.images, words(0x10, 0x20));
  if (isLevel2) {
    ram.set(program.subarray(0, 16), 0x10 * 0x2000 + 0x1ff0);
    ram.set(program.subarray(16), 0x20 * 0x2000);
  } else poke(0x7ff0, program);
  // The entry of `late` lacks its first word, which lies $80 bytes further on until F$Link is called.
  const lateEntry = At.directory + LATE_ENTRY * entrySize;
  poke(At.late, given.late ?? moduleOf('late', 0xe1));
  poke(lateEntry + 2, entryOf(At.late).slice(2));
  poke(lateEntry + 0x80, entryOf(At.late).slice(0, 2));

  const directoryEnd = At.directory + 10 * entrySize;
  if (isLevel2) {
    poke(0x24, words(At.init));
    poke(0x40, words(At.blockMap, At.blockMap + 64, At.directory, 0x600, At.processTable, 0x1000, 0x1040));
    poke(0x58, words(directoryEnd));
    poke(0x80, words(At.devices, 0, 0, 0, At.pathTable));
    poke(At.processTable, [0, 0x10, 0x12, 0x14]);
    poke(0x1000, [1]);
    poke(0x1040, words(0, 1, UNUSED, UNUSED, UNUSED, UNUSED, UNUSED, 0x3f));
    for (const block of [0, 1, 4, 5, 0x10, 0x20, 0x3f]) poke(At.blockMap + block, [1]);
  } else {
    poke(0x20, words(At.blockMap, At.blockMap + 32, 0, At.directory, directoryEnd, At.init));
    poke(0x49, words(At.processTable));
    poke(0x60, words(At.devices, 0, At.pathTable));
    poke(At.processTable, [At.processTable >> 8]);
    poke(At.blockMap + 8, [0xff, 0xff, 0xff, 0xff]);
  }
  poke(current, words(descriptors[2]));

  const d1Entry = At.devices + deviceEntrySize;
  poke(At.devices, [...words(At.driver, At.storage + 0x100, At.term, At.rbf), 2]);
  poke(d1Entry, [...words(At.driver, At.storage, At.d1, At.rbf), 1]);
  poke(
    At.storage + 0x0f + 0x26,
    [0, 0x02, 0x76, 18, 0, 0x4f, 0, 1, 0, 0, 2, 0, 0, 0xff, 0x12, 0x34, 2, 0, 18, 0, 0, 9],
  );

  // Path 1 is the terminal, 2 is one of RBF's records of locks, and 3 is a file that is open to write.
  poke(At.pathTable, [At.pathTable >> 8]);
  poke(At.lockAndPaths, [1, 3, 2, ...words(At.devices)]);
  poke(At.lockAndPaths + 0x40, [2, 0x03, 0xc0, 0x03, 0x80, 9]);
  poke(At.lockAndPaths + 0x80, [3, 2, 1, ...words(d1Entry), 0, 0, 0, 0, 0, 0, 0, 0, 1, 4]);
  poke(At.lockAndPaths + 0x80 + 0x34, [0, 0, 77]);

  for (const id of [2, 3] as const) {
    const descriptor = descriptors[id];
    const [base, data] = [PROGRAM_BASES[level][id], DATA_STARTS[level][id]];
    const top = data + 0x0ffe;
    poke(descriptor, [id, id - 1, 0, 0, ...words(top - 12)]);
    if (isLevel2) poke(descriptor + 7, [16, 0, 5, 128]);
    else poke(descriptor + 7, [data >> 8, 16, 0, 5, 128]);
    poke(descriptor + state, [0]);
    poke(descriptor + next, words(descriptors[id === 2 ? 3 : 2]));
    poke(descriptor + (isLevel2 ? 0x11 : 0x12), words(base));
    if (id === 2) poke(descriptor + (isLevel2 ? 0x20 : 0x1a), [...words(d1Entry), 0, 0, 0, 2]);
    poke(descriptor + (isLevel2 ? 0x30 : 0x26), id === 2 ? [1, 0, 0, 3] : [1]);
    if (isLevel2) {
      const slots = [id + 2, ...new Array<number>(7).fill(UNUSED)];
      slots.splice(base >> 13, 2, 0x10, 0x20);
      poke(descriptor + 0x40, words(...slots));
    }
    const entry = base + (program[9] << 8) + program[10];
    const frame = [0x80, 0, 1, data >> 8, ...words(top, top + 1, data, entry), 0x0d];
    ram.set(frame, (isLevel2 ? (id + 2) * 0x2000 : low) + top - 12);
  }
  return machine;
}

export const setupFor = (level: Level, settings: MachineSetup['settings'] = {}) =>
  cocoSetup([bootDisk(' orcc #$50\n jmp $FE00')], { machine: level === 1 ? 'coco2' : 'coco3', ...settings });

export const bootSystem = (system: System, settings?: MachineSetup['settings']) =>
  layOut(new CocoMachine(setupFor(system.level, settings)), system);

/** The Color Computer with this kernel in it, as a type of machine for the debugger. */
export const machineTypeWith = (system: System): MachineType => ({
  ...cocoMachine,
  create: (program, setup) => {
    const machine = new CocoMachine({ ...setupFor(system.level), reversible: setup.reversible });
    return layOut(machine, { program: program.bytes, ...system });
  },
});

/** Gives the source of a boot track that lays out Level 1 by itself, from a list of addresses and bytes. */
export function bootTrackOf(system: Omit<System, 'level'>) {
  const machine = new CocoMachine(setupFor(1));
  const { ram } = machine.board.bus;
  ram.fill(0);
  layOut(machine, { ...system, level: 1 });
  const records = [...ram.entries()].flatMap(([address, value]) => (value ? [` fdb ${address}\n fcb ${value}`] : []));
  return ` orcc #$50
 leax records,pcr
next ldu ,x++
 lbeq $FE00
 lda ,x+
 sta ,u
 bra next
records
${records.join('\n')}
 fdb 0`;
}
