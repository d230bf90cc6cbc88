// Runs code on the model and on every form of the product's interpreter, and fails the test if anything differs.
import { expect } from 'vitest';
import { bytesOf, type Opcode } from './model/data-sheet';
import { Hd6309 } from './model/hd6309-cpu';
import { Mc6809, type Outcome, type Registers } from './model/mc6809';
import { ADDRESSINGS, ProductCpu } from './product';
import { OPCODES_OF, Samples, type Processor } from './samples';

const ONE_INSTRUCTION = 1;
const UNTIL_IT_STOPS = 1_000_000;
export const START_MEMORY = Uint8Array.from(new Samples().bytes(0x10000));

export const MODELS = { '6809': Mc6809, '6309': Hd6309 };

export const named = (pattern: RegExp, mode?: string, processor: Processor = '6809') =>
  OPCODES_OF[processor].filter((opcode) => pattern.test(opcode.mnemonic) && (mode ?? opcode.mode) === opcode.mode);
export const codeOf = (mnemonic: string, mode?: string) =>
  bytesOf(named(new RegExp(`^${mnemonic}$`), mode, '6309')[0].code);

export const ON_TWO_BYTES = [...named(/^(ADC|ADD|AND|BIT|CMP|EOR|LD|OR|SBC|SUB)[AB]$/, 'direct'), ...named(/^MUL$/)];

/** Where the loop of `checkEveryValue` keeps its two operands and the flags that it starts from. */
const LEFT = 0x10;
export const RIGHT = 0x11;
const FLAGS = 0x12;

const summaryOf = ({ registers: { a, b, dp, cc, x, y, u, s, pc, e, f, v, md }, cycles, instructions, stop }: Outcome) =>
  [a, b, dp, cc, x, y, u, s, pc, e, f, v, md, cycles, instructions, stop].join();

/** The model and the four interpreters, each with a memory of its own. The memories stay equal from check to check. */
export class Comparison extends Samples {
  private readonly modelMemory = START_MEMORY.slice();
  private readonly interpreters = ADDRESSINGS.flatMap((addressing) => [
    { name: `${addressing}, plain`, addressing, memory: START_MEMORY.slice(), probes: undefined },
    { name: `${addressing}, probing`, addressing, memory: START_MEMORY.slice(), probes: {} },
  ]);

  store(address: number, bytes: number[]) {
    for (const memory of [this.modelMemory, ...this.interpreters.map(({ memory }) => memory)])
      bytes.forEach((byte, index) => (memory[(address + index) & 0xffff] = byte));
  }

  /** Runs the code from random registers, other than those that are given. */
  check(code: number[], given: Partial<Registers> = {}, budget = ONE_INSTRUCTION) {
    const registers = Object.assign(this.registers(), given);
    this.store(registers.pc, code);
    const expected = new MODELS[this.processor](registers, this.modelMemory).run(budget);
    for (const { name, addressing, memory, probes } of this.interpreters) {
      const outcome = new ProductCpu(registers, memory, this.processor, addressing).run(budget, probes);
      // A call of `expect` takes longer than the run, so it is made only to report a difference.
      if (summaryOf(outcome) === summaryOf(expected) && Buffer.compare(memory, this.modelMemory) === 0) continue;
      const what = `${name}: ${Buffer.from(code).toString('hex')} from ${JSON.stringify(registers)}`;
      expect(outcome, what).toEqual(expected);
      const address = memory.findIndex((byte, index) => byte !== this.modelMemory[index]);
      expect(memory[address], `${what}: memory at ${address}`).toBe(this.modelMemory[address]);
    }
    return expected;
  }

  /** Runs a loop that tries the code on all 256 values of an accumulator, and stacks each result with its CC. */
  checkEveryValue(code: number[], accumulator: string, right: number, cc: number) {
    const body = [
      ...[...codeOf(`LD${accumulator}`, 'direct'), LEFT],
      ...[...codeOf('LEAU'), 0x84], // LEAU ,X
      ...[...codeOf('PULU'), 0x01], // PULU CC
      ...code,
      ...[...codeOf('PSHS'), 0x07], // PSHS CC,A,B
      ...[...codeOf('INC', 'direct'), LEFT],
    ];
    const loop = [...body, ...codeOf('BNE'), 0x100 - (body.length + 2), ...codeOf('SYNC')];
    this.store(LEFT, [0, right, cc]);
    const given = { dp: 0, x: FLAGS, s: 0x8000, pc: 0x1000 };
    expect(this.check(loop, given, UNTIL_IT_STOPS).registers.s).toBe(0x8000 - 3 * 256);
  }

  /** Tries one of `ON_TWO_BYTES` on every left operand, with each of the right ones, and with both carries. */
  checkEveryPair({ code, mnemonic }: Opcode, rights: number[]) {
    const instruction = mnemonic === 'MUL' ? [...codeOf('LDB', 'direct'), RIGHT, code] : [code, RIGHT];
    const accumulator = mnemonic.endsWith('B') ? 'B' : 'A';
    for (const right of rights)
      for (const carry of [0, 1]) this.checkEveryValue(instruction, accumulator, right, 2 * this.below(128) + carry);
  }
}
