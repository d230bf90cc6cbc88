// Every form of the product's interpreter against the model of each chip: every register, all memory, the cycles and
// the reason to stop.
import { describe, expect, test } from 'vitest';
import { codeOf, Comparison, MODELS, named, ON_TWO_BYTES, RIGHT, START_MEMORY } from './comparison';
import { bytesOf, type Opcode } from './model/data-sheet';
import { ProductCpu } from './product';
import { ALL_BYTES, EDGE_WORDS, OPCODES_OF, PROCESSORS, Samples } from './samples';

describe.each(PROCESSORS)('one instruction of the %s', (processor) => {
  const OPCODES = OPCODES_OF[processor];

  test('every opcode, from random registers and operands', () => {
    const comparison = new Comparison(processor);
    expect(OPCODES).toHaveLength(processor === '6809' ? 268 : 436);
    for (const opcode of OPCODES)
      for (let trial = 0; trial < 16; trial++) comparison.check(comparison.instruction(opcode));
  });

  test('every indexed opcode, with every long-form postbyte and a sample of the five-bit offsets', () => {
    const comparison = new Comparison(processor);
    for (const { code, mnemonic } of named(/./, 'indexed', processor)) {
      const mask = mnemonic.endsWith('IM') ? comparison.bytes(1) : [];
      for (const postbyte of ALL_BYTES.filter((byte) => byte >= 0x80 || byte % 16 === code % 16))
        comparison.check([...bytesOf(code), ...mask, postbyte, ...comparison.bytes(2)]);
    }
  });

  test.each(['LEAU', 'STD'])('%s finds the address of every postbyte', (mnemonic) => {
    const comparison = new Comparison(processor);
    const opcode = codeOf(mnemonic, 'indexed');
    for (const postbyte of ALL_BYTES)
      for (const md of processor === '6309' ? [0, 0, 1, 1] : [0, 0, 0, 0])
        comparison.check([...opcode, postbyte, ...comparison.bytes(2)], { md });
  });

  test.each(['TFR', 'EXG', 'PSHS', 'PULS', 'PSHU', 'PULU'])('%s, with every postbyte', (mnemonic) => {
    const comparison = new Comparison(processor);
    const opcode = codeOf(mnemonic);
    for (const postbyte of [...ALL_BYTES, ...ALL_BYTES]) comparison.check([...opcode, postbyte]);
  });

  test('every branch, with every combination of N, Z, V and C', () => {
    const comparison = new Comparison(processor);
    for (const opcode of [...named(/./, 'short'), ...named(/./, 'long')])
      for (let flags = 0; flags < 16; flags++)
        comparison.check(comparison.instruction(opcode), { cc: 16 * comparison.below(16) + flags });
  });

  test('RTI pulls the entire state only if the stacked E flag is set', () => {
    const comparison = new Comparison(processor);
    for (const stacked of ALL_BYTES) {
      comparison.store(0x2000, [stacked, ...comparison.bytes(11)]);
      const { registers, cycles } = comparison.check(codeOf('RTI'), { s: 0x2000, pc: 0x1000, md: 0 });
      expect([registers.s - 0x2000, cycles]).toEqual(stacked >= 0x80 ? [12, 15] : [3, 6]);
    }
  });

  test.each(named(/^(AD[CD]|SUB|SBC|CMP|LD|MUL)[DWXYUS]$/, 'immediate', processor))(
    '$mnemonic, on pairs of boundary words',
    (opcode) => {
      const comparison = new Comparison(processor);
      const register = opcode.mnemonic.slice(-1).toLowerCase();
      for (const left of EDGE_WORDS)
        for (const right of EDGE_WORDS) {
          const halves = { d: { a: left >> 8, b: left & 0xff }, w: { e: left >> 8, f: left & 0xff } };
          const given = halves[register] ?? { [register]: left };
          comparison.check([...bytesOf(opcode.code), right >> 8, right & 0xff], given);
        }
    },
  );

  test('an undefined opcode on any of the three pages stops the CPU with nothing changed', () => {
    const comparison = new Comparison(processor);
    const defined = new Set([0x10, 0x11, 0x104f, ...OPCODES.map(({ code }) => code)]);
    const codes = [0, 0x1000, 0x1100].flatMap((page) => ALL_BYTES.map((byte) => page + byte));
    for (const code of codes.filter((code) => !defined.has(code)))
      expect(comparison.check([...bytesOf(code), 0x81]).stop).toBe('illegal');
  });
});

describe('every 8-bit operand', () => {
  // All the pairs are in every-operand.slow.test.ts.
  test.each(ON_TWO_BYTES)('$mnemonic, against boundary and random values', (opcode) => {
    const comparison = new Comparison();
    comparison.checkEveryPair(opcode, [0x00, 0x01, 0x7f, 0x80, 0xff, comparison.below(256)]);
  });

  test.each(named(/^(...[AB]|DAA|SEX)$/, 'inherent'))('$mnemonic', ({ code, mnemonic }) => {
    const comparison = new Comparison();
    const register = mnemonic.endsWith('A') ? 'A' : 'B';
    for (const cc of [0x00, 0x01, 0x20, 0x21, 0xde, 0xff]) comparison.checkEveryValue([code], register, 0, cc);
  });

  test.each(named(/^(ASL|ASR|CLR|COM|DEC|INC|LSR|NEG|ROL|ROR|TST)$/))('$mnemonic $mode', ({ code, mode }) => {
    const comparison = new Comparison();
    const operand = { direct: [RIGHT], indexed: [0x1f], extended: [0, RIGHT] }[mode]!; // $1F is -1,X
    const instruction = [
      ...[...codeOf('STA', 'direct'), RIGHT],
      ...[...codeOf('LEAU', 'indexed'), 0x84, ...codeOf('PULU'), 0x01],
      ...[code, ...operand],
      ...[...codeOf('LEAU', 'indexed'), 0x1f, ...codeOf('PULU'), 0x04], // B gets the result, and no flag changes.
    ];
    for (const cc of [0x00, 0xff]) comparison.checkEveryValue(instruction, 'A', 0, cc);
  });
});

// The product works a flag out only when it is read, and a run of one instruction reads them all in just one way.
describe.each(PROCESSORS)('sequences on the %s', (processor) => {
  const GOES_ELSEWHERE = /^(L?B(?!IT|OR)..|JMP|JSR|RT.|SWI.?|SYNC|CWAI)$/;
  const STRAIGHT = OPCODES_OF[processor].filter(({ mnemonic }) => !GOES_ELSEWHERE.test(mnemonic));
  const PUSH_PC = [...codeOf('PSHU'), 0x80];
  const skipping = ({ code, mode }: Opcode) => [...bytesOf(code), ...(mode === 'long' ? [0] : []), PUSH_PC.length];
  /** Each branch that is not taken leaves its address on the U stack. */
  const EVERY_BRANCH = named(/^L?B(?!IT|SR)..$/).flatMap((branch) => [...skipping(branch), ...PUSH_PC]);
  const READERS = {
    'every branch': EVERY_BRANCH,
    'TFR CC,B and PSHS CC': [...codeOf('TFR'), 0xa9, ...codeOf('PSHS'), 0x01],
    'DAA and ADCB': [...codeOf('DAA'), ...codeOf('ADCB'), 0],
    'ROLA and MUL': [...codeOf('ROLA'), ...codeOf('PSHS'), 0x03, ...codeOf('MUL')],
    'LEAX, which keeps N': [...codeOf('LEAX'), 0x84],
  };

  test.each(Object.entries(READERS))('every instruction, followed by %s', (_, reader) => {
    const comparison = new Comparison(processor);
    for (const opcode of STRAIGHT)
      for (let trial = 0; trial < 4; trial++)
        comparison.check([...comparison.instruction(opcode), ...reader, ...codeOf('SYNC')], { pc: 0x3000 }, 1000);
  });

  test('DAA makes the sum of two decimal numbers', () => {
    const comparison = new Comparison(processor);
    const packed = (value: number) => parseInt(String(value % 100), 16);
    for (let trial = 0; trial < 200; trial++) {
      const left = comparison.below(100);
      const right = comparison.below(100);
      const code = [...codeOf('ADDA'), packed(right), ...codeOf('DAA')];
      const { a, cc } = comparison.check(code, { a: packed(left), md: 0 }, 4).registers;
      expect([a, cc & 1]).toEqual([packed(left + right), left + right > 99 ? 1 : 0]);
    }
  });

  test('random programs, which stack CC after each instruction', () => {
    const comparison = new Comparison(processor);
    const step = () => [...comparison.instruction(comparison.oneOf(STRAIGHT)), ...codeOf('PSHS'), 0x01];
    for (let trial = 0; trial < 200; trial++) comparison.check(Array.from({ length: 30 }, step).flat(), {}, 400);
  });

  test('random bytes', () => {
    const comparison = new Comparison(processor);
    for (let trial = 0; trial < 500; trial++) comparison.check([], { pc: comparison.below(0x10000) }, 200);
  });
});

test('a 6809 takes $104F, the usual test for a 6309, as CLRA', () => {
  const { registers, cycles } = new Comparison().check([0x10, 0x4f], { a: 0xff, b: 0xff, cc: 0x0b, pc: 0x1000 });
  expect([registers.a, registers.b, registers.cc, registers.pc, cycles]).toEqual([0, 0xff, 0x04, 0x1002, 3]);
});

test.each(PROCESSORS)('an interrupt on the %s stacks the entire state, wherever S is', (processor) => {
  const samples = new Samples(processor);
  for (const s of [0, 1, 5, 12, 0x8000, 0xffff]) {
    for (const md of processor === '6309' ? [0, 1] : [0]) {
      const registers = { ...samples.registers(), s, md };
      const memory = START_MEMORY.slice();
      const modelMemory = START_MEMORY.slice();
      const product = new ProductCpu(registers, memory, processor);
      const model = new MODELS[processor](registers, modelMemory);
      product.interrupt(0x1234);
      model.interrupt(0x1234);
      expect(product.registers).toEqual(model.registers);
      expect(Buffer.compare(memory, modelMemory)).toBe(0);
    }
  }
});
