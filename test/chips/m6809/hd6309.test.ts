// The 6309's own instructions against the model, on the operands that their rules turn on, and on published results.
import { describe, expect, test } from 'vitest';
import { createCpu } from '@core/chips/m6809/cpu';
import { registersOf, setRegister } from '@core/chips/m6809/registers';
import { codeOf, Comparison, named } from './comparison';
import { bytesOf } from './model/data-sheet';
import { ProductCpu } from './product';
import { ALL_BYTES, EDGE_WORDS } from './samples';

const N = 8;
const Z = 4;
const V = 2;
const C = 1;
const halves = (word: number) => [word >> 8, word & 0xff];
const inD = (word: number) => ({ a: word >> 8, b: word & 0xff });
const inW = (word: number) => ({ e: word >> 8, f: word & 0xff });

test.each(['pair', 'bit', 'block'].flatMap((mode) => named(/./, mode, '6309')))(
  '$mnemonic ($code), with every postbyte',
  ({ code }) => {
    const comparison = new Comparison('6309');
    for (const postbyte of [...ALL_BYTES, ...ALL_BYTES])
      comparison.check([...bytesOf(code), postbyte, comparison.byte()]);
  },
);

test.each(named(/^(...[DWEF]|SEXW)$/, 'inherent', '6309'))('$mnemonic, on boundary words', ({ code }) => {
  const comparison = new Comparison('6309');
  for (const word of [...EDGE_WORDS, 0x4000, 0x7f7f, 0x8080, 0xc000])
    for (const cc of [0x00, 0xff]) comparison.check(bytesOf(code), { ...inD(word), ...inW(word), cc });
});

test.each(['LDMD', 'BITMD'])('%s, with every operand, sets the mode for the next instruction', (mnemonic) => {
  const comparison = new Comparison('6309');
  for (const operand of ALL_BYTES) comparison.check([...codeOf(mnemonic), operand, ...codeOf('ABX')], {}, 6);
});

test('RTI pulls W too in native mode', () => {
  const comparison = new Comparison('6309');
  comparison.store(0x2000, [0x80, 1, 2, 3, 4, 5, 0, 6, 0, 7, 0, 8, 0, 9]);
  expect(comparison.check(codeOf('RTI'), { s: 0x2000, pc: 0x1000, md: 1 })).toMatchObject({
    registers: { a: 1, b: 2, e: 3, f: 4, dp: 5, x: 6, y: 7, u: 8, pc: 9, s: 0x200e },
    cycles: 17,
  });
});

test('LDBT B,1,4 copies bit 1 of memory to bit 4 of B, as a real machine was seen to', () => {
  const comparison = new Comparison('6309');
  comparison.store(0x40, [0x02]);
  expect(comparison.check([...codeOf('LDBT'), 0b10_001_100, 0x40], { b: 0, dp: 0, pc: 0x1000 }).registers.b).toBe(0x10);
});

describe('division', () => {
  // XRoar gives these results.
  test.each([
    [0xfff9, 0x02, 0xfffd, N | C],
    [0x0800, 0x10, 0x0080, N | V],
    [0xf000, 0x10, 0x1000, N | V],
  ])('DIVD of %i by %i', (dividend, divisor, result, cc) => {
    const { registers } = new Comparison('6309').check([...codeOf('DIVD'), divisor], { ...inD(dividend), cc: Z });
    expect(registers).toMatchObject({ ...inD(result), cc });
  });

  test.each([
    ['DIVD', 8],
    ['DIVQ', 16],
  ])('%s, on both sides of each limit of the quotient, with every pair of signs', (mnemonic, bits) => {
    const comparison = new Comparison('6309');
    const limit = 2 ** (bits - 1);
    const quotients = [0, 1, 2, limit - 1, limit, limit + 1, 2 * limit - 1, 2 * limit, 3 * limit];
    for (const divisor of [1, 2, 7, limit - 1, -1, -2, -7, -limit]) {
      const operand = halves(divisor & 0xffff).slice(-bits / 8);
      const magnitudes = quotients.flatMap((quotient) => [0, 1].map((more) => quotient * Math.abs(divisor) + more));
      for (const dividend of magnitudes.flatMap((magnitude) => [magnitude, -magnitude])) {
        const given = bits === 8 ? inD(dividend & 0xffff) : { ...inD(dividend >>> 16), ...inW(dividend & 0xffff) };
        comparison.check([...codeOf(mnemonic), ...operand], given);
      }
    }
  });

  test.each(['DIVD', 'DIVQ'])('%s by zero stops with Z set and the dividend untouched', (mnemonic) => {
    const dividend = { a: 1, b: 2, e: 3, f: 4 };
    const outcome = new Comparison('6309').check([...codeOf(mnemonic), 0, 0], { ...dividend, cc: N | V | C }, 100);
    expect(outcome).toMatchObject({ stop: 'divisionByZero', registers: { ...dividend, cc: Z | C } });
  });
});

describe('TFM', () => {
  const START = { x: 0x2000, y: 0x2001, f: 5, pc: 0x100 };

  function filling() {
    const memory = new Uint8Array(0x10000);
    memory.set([0x11, 0x38, 0x12, ...codeOf('SYNC')], START.pc);
    memory[START.x] = 0x55;
    return { memory, cpu: new ProductCpu(START, memory, '6309') };
  }

  test.each([1, 10, 1000])('fills by an overlapping move, in 6 cycles and 3 a byte, in slices of %i', (budget) => {
    const { memory, cpu } = filling();
    let outcome = cpu.run(budget);
    while (outcome.stop === 'budget') outcome = cpu.run(budget);
    expect(outcome).toMatchObject({ cycles: 6 + 3 * 5 + 4, registers: { x: 0x2005, y: 0x2006, f: 0, cc: Z } });
    expect([...memory.subarray(0x2000, 0x2007)]).toEqual([0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0]);
  });

  test('stops between two bytes for a watchpoint, and meets a breakpoint only before the first', () => {
    const { cpu } = filling();
    expect(cpu.run(100, { breakpoints: [START.pc] })).toMatchObject({ stop: 'breakpoint', instructions: 0 });
    expect(cpu.run(100, { watched: [0x2002] })).toMatchObject({
      stop: 'watchpoint',
      registers: { f: 3, pc: START.pc },
    });
    expect(cpu.run(100, { breakpoints: [START.pc] })).toMatchObject({ stop: 'sync', instructions: 6 });
  });

  test('takes its 6 cycles again each time that a loop comes to it', () => {
    const loop = [...codeOf('LDF'), 2, 0x11, 0x38, 0x12, ...codeOf('BRA'), 0xf8];
    const { cycles } = new Comparison('6309').check(loop, { ...START, e: 0, md: 0 }, 3 * 18);
    expect(cycles).toBe(3 * (3 + 6 + 2 * 3 + 3));
  });
});

describe("the debugger's registers", () => {
  test('include W, V, E, F and MD on a 6309, each cut to its width', () => {
    const cpu = createCpu();
    for (const [name, value] of Object.entries({ w: 0x51234, v: 0x15678, md: 0x103, a: 0x1ab, d: 0xabcd }))
      setRegister(cpu, '6309', name, value);
    const shown = registersOf(cpu, '6309').map(({ name, value, bits }) => `${name}:${bits}=${value.toString(16)}`);
    expect(shown.join(' ')).toBe(
      'd:16=abcd w:16=1234 x:16=0 y:16=0 u:16=0 s:16=0 pc:16=0 v:16=5678 a:8=ab b:8=cd e:8=12 f:8=34 dp:8=0 cc:8=0 md:8=3',
    );
  });

  test('do not on a 6809', () => {
    const cpu = createCpu();
    for (const name of ['w', 'md', 'nothing']) setRegister(cpu, '6809', name, 1);
    expect(cpu).toEqual(createCpu());
    expect(registersOf(cpu, '6809').map(({ name }) => name)).toEqual('d x y u s pc a b dp cc'.split(' '));
  });
});
