// How a run ends: budgets, breakpoints, watched addresses, and what a profile counts on the way.
import { describe, expect, test } from 'vitest';
import { MODELS } from './comparison';
import { FORMS, ProductCpu } from './product';
import { OPCODES_OF, Samples } from './samples';

const NOP = 0x12;
const SYNC = 0x13;
const BRA = 0x20;
const LDA_IMMEDIATE = 0x86;
const STD_DIRECT = 0xdd;
const UNDEFINED = 0x15;

describe.each(FORMS)('on a %s with a %s bus', (processor, addressing) => {
  function cpuWith(code: number[], origin = 0) {
    const memory = new Uint8Array(0x10000);
    memory.set(code, origin);
    return new ProductCpu({ pc: origin }, memory, processor, addressing);
  }

  test('a new CPU has every register clear', () => {
    const registers = { a: 0, b: 0, dp: 0, cc: 0, x: 0, y: 0, u: 0, s: 0, pc: 0, e: 0, f: 0, v: 0, md: 0 };
    expect(new ProductCpu({}, new Uint8Array(0x10000)).registers).toEqual(registers);
  });

  test.each([1, 3, 4, 99_999, 100_000, 100_002, 350_000])('a budget of %i is met by whole instructions', (budget) => {
    const instructions = Math.ceil(budget / 3);
    for (const probes of [undefined, {}])
      expect(cpuWith([BRA, 0xfe]).run(budget, probes)).toMatchObject({
        stop: 'budget',
        instructions,
        cycles: 3 * instructions,
      });
  });

  test('where a run is cut makes no difference, and the counts add up', () => {
    const samples = new Samples(processor);
    const code = samples.bytes(0x10000);
    for (let trial = 0; trial < 50; trial++) {
      const registers = { ...samples.registers(), pc: samples.below(0x10000) };
      const expected = new MODELS[processor](registers, Uint8Array.from(code)).run(100);
      const cpu = new ProductCpu(registers, Uint8Array.from(code), processor, addressing);
      let outcome = cpu.run(1);
      while (outcome.stop === 'budget' && outcome.cycles < 100) outcome = cpu.run(1);
      expect(outcome).toEqual(expected);
    }
  });

  test('a breakpoint stops the CPU before its instruction, even the first', () => {
    const stopAt = (address: number) => cpuWith([NOP, LDA_IMMEDIATE, 7, SYNC]).run(100, { breakpoints: [address] });
    expect(stopAt(0)).toMatchObject({ stop: 'breakpoint', instructions: 0, cycles: 0, registers: { pc: 0 } });
    expect(stopAt(1)).toMatchObject({ stop: 'breakpoint', instructions: 1, cycles: 2, registers: { pc: 1, a: 0 } });
    expect(stopAt(2)).toMatchObject({ stop: 'sync', instructions: 3 });
  });

  test('running watched code, and writing where a breakpoint is, stop nothing', () => {
    expect(cpuWith([STD_DIRECT, 0x40, SYNC]).run(100, { watched: [0, 2], breakpoints: [0x40] }).stop).toBe('sync');
  });

  test('a watched write stops the CPU after its instruction, ahead of a breakpoint or the end of the budget', () => {
    const stopped = { stop: 'watchpoint', instructions: 2, cycles: 7, registers: { pc: 3 } };
    const code = [NOP, STD_DIRECT, 0x40, NOP, SYNC];
    expect(cpuWith(code).run(100, { watched: [0x41] })).toMatchObject(stopped);
    expect(cpuWith(code).run(100, { watched: [0x41], breakpoints: [3] })).toMatchObject(stopped);
    expect(cpuWith(code).run(3, { watched: [0x41] })).toMatchObject(stopped);
  });

  test('every byte that an opcode writes is seen by a watch, and no other', () => {
    const samples = new Samples(processor);
    for (const opcode of OPCODES_OF[processor]) {
      const registers = { ...samples.registers(), pc: 0x3000 };
      const memory = new Uint8Array(0x10000);
      memory.set(samples.instruction(opcode), registers.pc);
      const model = new MODELS[processor](registers, memory.slice());
      const { stop } = model.run(1);
      const stopWatching = (watched: number[]) =>
        new ProductCpu(registers, memory.slice(), processor, addressing).run(1, { watched }).stop;
      for (const address of model.written) expect(stopWatching([address]), opcode.mnemonic).toBe('watchpoint');
      const neighbours = model.written.flatMap((address) => [address - 1, address + 1]);
      const read = [0, registers.pc, registers.s, registers.u, registers.x];
      const others = [...neighbours, ...read].filter((address) => !model.written.includes(address));
      expect(stopWatching(others), opcode.mnemonic).toBe(stop);
    }
  });

  test.each([
    ['its own end', [NOP, STD_DIRECT, 0x40, SYNC], {}, [2, 5, 0, 4]],
    ['a breakpoint', [NOP, STD_DIRECT, 0x40, SYNC], { breakpoints: [0x103] }, [2, 5, 0, 0]],
    ['a watched write', [NOP, STD_DIRECT, 0x40, SYNC], { watched: [0x40] }, [2, 5, 0, 0]],
    ['an undefined opcode', [NOP, NOP, UNDEFINED], {}, [2, 2, 0, 0]],
    ['the budget', [NOP, BRA, 0xfd], {}, [40, 60, 0, 0]],
  ])("a profile has each instruction's cycles at its address, up to %s", (_, code, probes, expected) => {
    const costs = new Float64Array(4);
    cpuWith(code, 0x100).run(100, { ...probes, profile: { costs, base: 0x100 } });
    expect([...costs]).toEqual(expected);
  });

  test('a profile adds to what it holds, and leaves out what lies beyond it', () => {
    const costs = Float64Array.of(10, 20);
    for (let run = 0; run < 2; run++)
      cpuWith([NOP, NOP, NOP, SYNC], 0xfffc).run(100, { profile: { costs, base: 0xfffd } });
    expect([...costs]).toEqual([14, 24]);
    const pastTheEnd = new Float64Array(3);
    cpuWith([NOP, SYNC], 0xfffe).run(100, { profile: { costs: pastTheEnd, base: 0xffff } });
    expect([...pastTheEnd]).toEqual([4, 0, 0]);
  });
});
