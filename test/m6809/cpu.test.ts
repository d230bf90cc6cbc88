// Expected values are from Motorola's MC6809 data sheet, or from the plain arithmetic below.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ADDRESS_SPACE, createCpu, Flag, getD, Mark, type Cpu } from '@core/m6809/cpu';
import { execute, executeProbing } from '@core/m6809/execute';
import { INSTRUCTIONS } from '@core/m6809/instructions';
import { decode } from '@core/m6809/disassembler';
import { cyclesOf } from '@core/m6809/timing';
import { asm, made } from '@test/assembling';

const ORIGIN = 0x1000;
const SWI_CYCLES = 19;
const { carry, overflow, zero, negative, halfCarry } = Flag;
const NZVC = negative | zero | overflow | carry;

const assembled = new Map<string, Uint8Array>();

function run(source: string, registers: Partial<Cpu> = {}) {
  if (!assembled.has(source)) assembled.set(source, made(asm(` org ${ORIGIN}\n ${source}\n swi\n`), 'output'));
  const memory = new Uint8Array(ADDRESS_SPACE);
  memory.set(assembled.get(source)!, ORIGIN);
  const cpu = { ...createCpu(), pc: ORIGIN, s: 0x8000, u: 0x7000, ...registers };
  return { halt: execute(cpu, memory, 10_000), ...cpu, d: getD(cpu), memory };
}

const signed = (value: number, bits: number) => (value << (32 - bits)) >> (32 - bits);

function arithmetic(left: number, right: number, sign: 1 | -1, carryIn: number, bits: number) {
  const exact = left + sign * (right + carryIn);
  const result = exact & (2 ** bits - 1);
  const overflowed = signed(left, bits) + sign * (signed(right, bits) + carryIn) !== signed(result, bits);
  const flags =
    (exact === result ? 0 : carry) |
    (overflowed ? overflow : 0) |
    (result === 0 ? zero : 0) |
    (signed(result, bits) < 0 ? negative : 0);
  return { result, flags };
}

test.each([
  ['adda', 1, false],
  ['adca', 1, true],
  ['suba', -1, false],
  ['sbca', -1, true],
] as const)('%s gives the result and flags of plain arithmetic', (mnemonic, sign, usesCarry) => {
  fc.assert(
    fc.property(fc.nat(255), fc.nat(255), fc.nat(255), (a, b, cc) => {
      const carryIn = usesCarry ? cc & carry : 0;
      const { result, flags } = arithmetic(a, b, sign, carryIn, 8);
      const after = run(`pshs b\n ${mnemonic} ,s+`, { a, b, cc });
      expect([after.a, after.cc & NZVC]).toEqual([result, flags]);
      if (sign > 0) expect(Boolean(after.cc & halfCarry)).toBe((a & 15) + (b & 15) + carryIn > 15);
    }),
    { numRuns: 500 },
  );
});

test.each([
  ['addd', 1],
  ['subd', -1],
] as const)('%s gives the result and flags of plain arithmetic', (mnemonic, sign) => {
  fc.assert(
    fc.property(fc.nat(0xffff), fc.nat(0xffff), (y, x) => {
      const after = run(`tfr y,d\n pshs x\n ${mnemonic} ,s++`, { x, y });
      expect({ result: after.d, flags: after.cc & NZVC }).toEqual(arithmetic(y, x, sign, 0, 16));
    }),
    { numRuns: 500 },
  );
});

test('branches after a comparison agree with comparing the numbers', () => {
  fc.assert(
    fc.property(fc.nat(0xffff), fc.nat(0xffff), fc.boolean(), (x, other, same) => {
      const y = same ? x : other;
      const [left, right] = [signed(x, 16), signed(y, 16)];
      const expected = {
        ...{ beq: x === y, bne: x !== y, bhi: x > y, bls: x <= y, bhs: x >= y, blo: x < y },
        ...{ bgt: left > right, ble: left <= right, bge: left >= right, blt: left < right },
      };
      for (const [branch, taken] of Object.entries(expected))
        expect(run(`pshs y\n cmpx ,s\n ${branch} past\n inca\npast`, { x, y }).a === 0, branch).toBe(taken);
    }),
  );
});

test('daa adds decimal numbers', () => {
  const packed = (value: number) => parseInt(String(value % 100), 16);
  fc.assert(
    fc.property(fc.nat(99), fc.nat(99), (left, right) => {
      const { a, cc } = run('pshs b\n adda ,s+\n daa', { a: packed(left), b: packed(right) });
      expect([a, Boolean(cc & carry)]).toEqual([packed(left + right), left + right > 99]);
    }),
  );
});

test.each([
  ['mul', { a: 200, b: 201 }, { d: 40200, cc: 0 }],
  ['mul', { a: 1, b: 0x80 }, { d: 0x80, cc: carry }],
  ['sex', { b: 0x80 }, { d: 0xff80, cc: negative }],
  ['nega', { a: 0x80 }, { a: 0x80, cc: negative | overflow | carry }],
  ['asla', { a: 0x40 }, { a: 0x80, cc: negative | overflow }],
  ['asra', { a: 0x81 }, { a: 0xc0, cc: negative | carry }],
  ['rora', { a: 2, cc: carry }, { a: 0x81, cc: negative }],
  ['deca', { a: 0x80, cc: carry }, { a: 0x7f, cc: overflow | carry }],
  ['coma', { a: 0xff }, { a: 0, cc: zero | carry }],
  ['abx', { x: 0xffff, b: 0xff }, { x: 0xfe }],
  ['leax a,x', { x: 1, a: 0xff }, { x: 0, cc: zero }],
  ['leau -1,u', { u: 1 }, { u: 0, cc: 0 }],
  ['exg x,d', { x: 0x1234, b: 5 }, { x: 5, d: 0x1234 }],
  ['pshs a,x\n puls y,b', { a: 1, x: 0x0203 }, { b: 1, y: 0x0203, s: 0x8000 }],
  ['stx $ffff\n lda $0000', { x: 0x1234 }, { a: 0x34 }],
  ['stx <$10\n sty ,x\n ldd [$2010]', { dp: 0x20, x: 0x3000, y: 77 }, { d: 77 }],
])('%j', (source, before, after) => {
  expect(run(source, before)).toMatchObject(after);
});

test.each(
  Object.entries({
    ...{ nop: 2, 'lda #1': 2, 'lda <1': 4, 'lda $1234': 5, 'ldy #1': 4, 'cmpd $1234': 8, mul: 11, 'inc <1': 6 },
    ...{ 'lda ,x': 4, 'lda 1,x': 5, 'lda 100,x': 5, 'lda 1000,x': 8, 'lda ,x+': 6, 'lda ,--x': 7, 'lda d,x': 8 },
    ...{ 'lda [,x]': 7, 'lda [$1234]': 9, 'lda *,pcr': 5, 'leax b,y': 5, 'pshs a,x,pc': 10, 'tfr a,b': 6 },
    ...{ 'exg a,b': 8, 'bra *+2': 3, 'lbra *+3': 5, 'lbeq *+4': 5, 'lbne *+4': 6, 'bsr *+2': 7, 'lbsr *+3': 9 },
  }),
)('%s takes %i cycles', (source, cycles) => {
  expect(run(source).cycles - SWI_CYCLES).toBe(cycles);
});

test('an illegal opcode stops at its first byte, and a loop at the budget', () => {
  expect(run('nop\n fcb $10,$00')).toMatchObject({ halt: 'illegal', pc: ORIGIN + 1 });
  expect(run('bra *').halt).toBe('budget');
});

test('the cycles shown for an instruction are those that it takes, with every postbyte', () => {
  const memory = new Uint8Array(ADDRESS_SPACE);
  for (const { opcode } of INSTRUCTIONS.filter(
    ({ mnemonic, mode }) => /^(ldy|lda|pshs|pulu)$/.test(mnemonic) && /indexed|List/.test(mode),
  ))
    for (let postbyte = 0; postbyte < 256; postbyte++) {
      const bytes = Uint8Array.of(...(opcode > 0xff ? [opcode >> 8] : []), opcode, postbyte, 0, 0);
      const [length, cpu] = [decode(bytes, 0, '6809')?.length, createCpu()];
      memory.set(bytes);
      if (length === undefined) continue;
      execute(cpu, memory, 1);
      expect(cyclesOf(bytes.subarray(0, length)), `${opcode} ${postbyte}`).toBe(cpu.cycles);
    }
});

test('random bytes do the same in one go, in slices and under probes, which account for every cycle', () => {
  const noMarks = new Uint8Array(ADDRESS_SPACE);
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 64, maxLength: 64 }), (code) => {
      const [whole, sliced, probed] = [0, 1, 2].map(() => ({
        cpu: createCpu(),
        memory: new Uint8Array(ADDRESS_SPACE).map((_, address) => code[address % code.length]),
      }));
      const costs = new Float64Array(ADDRESS_SPACE);
      const halt = execute(whole.cpu, whole.memory, 300);
      while (sliced.cpu.cycles < 300 && execute(sliced.cpu, sliced.memory, 1) === 'budget');
      expect(executeProbing(probed.cpu, probed.memory, 300, { marks: noMarks, profile: { costs, base: 0 } })).toBe(
        halt,
      );
      for (const other of [sliced, probed]) {
        expect(other.cpu).toEqual(whole.cpu);
        expect(Buffer.compare(other.memory, whole.memory)).toBe(0);
      }
      expect(costs.reduce((sum, cost) => sum + cost)).toBe(whole.cpu.cycles);
    }),
  );
});

test('a probing CPU stops before a breakpoint, and after a write to either byte of a watched word', () => {
  const stop = (address, mark) => {
    const [memory, marks, cpu] = [new Uint8Array(ADDRESS_SPACE), new Uint8Array(ADDRESS_SPACE), createCpu()];
    memory.set(made(asm(' nop\n std <$40\n nop\n swi\n'), 'output'));
    marks[address] = mark;
    return [executeProbing(cpu, memory, 100, { marks }), cpu.pc];
  };
  expect(stop(1, Mark.breakpoint)).toEqual(['breakpoint', 1]);
  expect(stop(0x40, Mark.watched)).toEqual(['watchpoint', 3]);
  expect(stop(0x41, Mark.watched)).toEqual(['watchpoint', 3]);
  expect(stop(0x42, Mark.watched)).toEqual(['swi', 5]);
});
