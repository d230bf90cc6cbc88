// The kernel on a 6309: how programs start, what each process keeps, the signal frame, and faults.
import { describe, expect, test } from 'vitest';
import { asm, made } from '@test/assembling';
import { Guest } from '@test/guest';
import { BUFFER, ENTRY, moduleOf, STORAGE, System, type Caller } from '@test/system-calls';

const ON_6309 = { settings: { cpu: '6309' } };
const OBJ_6309 = 7;

const assembled = (...lines: string[]) => [...made(asm(lines.map((line) => ` ${line}\n`).join('')), 'output')];

function load(caller: Caller, ...lines: string[]) {
  caller.poke(BUFFER, assembled(...lines));
  caller.cpu.pc = BUFFER;
}

test('a program starts in native mode, as under NitrOS-9, and so does one that is chained to', () => {
  const { first } = new System(ON_6309);
  expect(first.cpu.md).toBe(3);
  first.cpu.md = 0;
  first.must('F$Chain', { d: 0, x: 'child', y: 0 });
  expect(first.cpu.md).toBe(3);
  expect(new System().first.cpu.md).toBe(0);
});

test('each process keeps its own W, V and mode across turns and system calls', () => {
  const system = new System(ON_6309);
  const second = system.first.fork();
  load(system.first, 'ldw #$1111', 'tfr w,v', 'ldmd #0', 'os9 $0c', 'bra *-3');
  load(second, 'ldw #$2222', 'tfr w,v', 'os9 $0c', 'bra *-3');
  system.machine.run(200_000);
  expect(system.first.cpu).toMatchObject({ e: 0x11, f: 0x11, v: 0x1111, md: 0 });
  expect(second.cpu).toMatchObject({ e: 0x22, f: 0x22, v: 0x2222, md: 3 });
});

test('a signal breaks into a TFM with a frame of 14 bytes, and the move goes on after RTI', () => {
  const system = new System(ON_6309);
  const { first } = system;
  first.poke(0x900, assembled('clrw', 'rti'));
  first.must('F$Icpt', { x: 0x900 });
  first.poke(0x100, 'abcde');
  load(first, 'tfm x+,y+', 'bra *');
  Object.assign(first.cpu, { a: 1, b: 2, e: 0, f: 5, dp: 9, x: 0x100, y: 0x200, u: 0x304, cc: 0 });
  system.step(2);
  expect(first.peek(0x200, 5)).toBe('ab\0\0\0');

  system.kernel.processes.notify(first.id, 200);
  system.step(0);
  expect(first.cpu.s).toBe(STORAGE - 1 - 14);
  expect(first.bytes(first.cpu.s, 14)).toEqual([0x80, 1, 2, 0, 3, 9, 1, 2, 2, 2, 3, 4, BUFFER >> 8, 0]);
  system.step(2 + 3);
  expect([first.peek(0x200, 6), first.cpu.pc]).toEqual(['abcde\0', BUFFER + 3]);
});

test('a run stops at an exact instruction, even among those of one cycle', () => {
  const system = new System(ON_6309);
  load(system.first, ...new Array<string>(20).fill('nop'));
  system.step(7);
  expect([system.first.cpu.pc, system.machine.statistics()]).toEqual([BUFFER + 7, { instructions: 7, cycles: 7 }]);
});

test("the debugger sees the 6309's registers and instructions", () => {
  const system = new System(ON_6309);
  load(system.first, 'ldq #$01020304');
  system.step();
  const [view] = system.machine.processors();
  expect(view.registers()).toContainEqual({ name: 'w', value: 0x304, bits: 16 });
  expect(view.disassemble(BUFFER)).toMatchObject({ text: 'ldq   #$01020304', size: 5 });
});

describe.each([0x10, 0xc0])('a module of type %i whose language is Obj6309', (type) => {
  const program = {
    name: 'wide',
    bytes: moduleOf('wide', { type: type | OBJ_6309, code: assembled('ldb #7', 'os9 6') }),
  };

  test('runs on a 6309', () => {
    expect(new Guest(program, ON_6309).run()).toEqual({ reason: 'exit', status: 7 });
  });

  test('is refused by a 6809, which says how to choose a 6309', () => {
    expect(() => new Guest(program)).toThrow('wide is a module for the 6309; run it with --cpu 6309');
  });
});

test.each([
  ['fcb $15', 'illegal opcode $15'],
  ['fcb $61,$01,$92', 'illegal postbyte $92 for oim'],
  ['fcb $11,$38,$15', 'illegal postbyte $15 for tfm'],
  ['divd #0', 'division by zero'],
  ['divq 256,u', 'division by zero'],
])('%s ends the program with a fault that says what and where', (line, what) => {
  const bytes = moduleOf('bad', { code: assembled('nop', line) });
  const fault = { reason: 'fault', message: `${what} at bad+$000E`, address: ENTRY + 1 };
  expect(new Guest({ name: 'bad', bytes }, ON_6309).run()).toEqual(fault);
});

test('there is no other processor', () => {
  expect(() => new System({ settings: { cpu: 68000 } })).toThrow('there are the 6809 and the 6309');
});
