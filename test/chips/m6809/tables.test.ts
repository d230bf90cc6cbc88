// The instruction table, and the encoder, disassembler and times that are made from it, against the data sheet's
// tables.
import { describe, expect, test } from 'vitest';
import { createCpu, Flag, getD, setD } from '@core/chips/m6809/cpu';
import { decode } from '@core/chips/m6809/disassembler';
import { indexedPostbyte, sameSize, shortOffsetPostbyte, stackBits, transferCode } from '@core/chips/m6809/encoder';
import { INSTRUCTIONS, operationsOf } from '@core/chips/m6809/instructions';
import { cyclesOf } from '@core/chips/m6809/timing';
import { bytesOf, listedRegisters, OPCODES, PAIR_REGISTERS, POSTBYTES, type Opcode } from './model/data-sheet';
import { PAIR_REGISTERS_6309 } from './model/hd6309';
import { ALL_BYTES, offsetLength, OPCODES_OF, POSTBYTES_OF, PROCESSORS } from './samples';

const LDA_INDEXED = 0xa6;
const TFR = 0x1f;

/** The text and the length of the instruction that the bytes start with. */
function disassembled(bytes: number[], processor: '6809' | '6309' = '6309') {
  const decoded = decode(Uint8Array.from(bytes), 0, processor);
  return decoded && [`${decoded.instruction.mnemonic} ${decoded.operand()}`.trim(), decoded.length];
}

/** An operand for the opcode, as bytes and as the disassembler is to write them. A branch goes to address 0. */
function operandFor({ code, mnemonic, mode }: Opcode): [bytes: number[], text: string] {
  if (/^[AEOT]IM$/.test(mnemonic)) {
    const [bytes, text] = operandFor({ code, mnemonic: '', mode, cycles: 0 });
    return [[0x0f, ...bytes], `#$0F,${text}`];
  }
  if (/^(TFR|EXG)$/.test(mnemonic) || mode === 'pair') return [[0x12], 'x,y'];
  if (/^(PSH|PUL)[SU]$/.test(mnemonic)) return [[0x02], 'a'];
  if (mode === 'immediate' && mnemonic === 'LDQ') return [[0x01, 0x23, 0x45, 0x67], '#$01234567'];
  if (mode === 'immediate' && /^(?!DIVD|LDMD|BITMD).*[DXYUSWQ]$/.test(mnemonic)) return [[0x01, 0x23], '#$0123'];
  if (mode === 'block') return [[0x12], ['x+,y+', 'x-,y-', 'x+,y', 'x,y+'][code - 0x1138]];
  const byMode = {
    inherent: [[], ''],
    immediate: [[0x0a], '#$0A'],
    direct: [[0x0a], '<$0A'],
    indexed: [[0x84], ',x'],
    extended: [[0x01, 0x23], '>$0123'],
    short: [[0xfe], '$0000'],
    long: [[0xff, 0xfe - bytesOf(code).length], '$0000'],
    bit: [[0b01_110_011, 0x0a], 'a,6,3,<$0A'],
  };
  return byMode[mode];
}

describe.each(PROCESSORS)('the %s', (processor) => {
  const opcodes = OPCODES_OF[processor];

  test('has the opcodes of the data sheet, each with its text, length and cycles', () => {
    for (const opcode of opcodes) {
      const [operand, text] = operandFor(opcode);
      const bytes = [...bytesOf(opcode.code), ...operand];
      const stacked = /^(PSH|PUL)[SU]$/.test(opcode.mnemonic) ? 1 : 0;
      const expected = `${opcode.mnemonic.toLowerCase()} ${text}`.trim();
      expect(disassembled([...bytes, 0x12], processor)).toEqual([expected, bytes.length]);
      expect(cyclesOf(Uint8Array.from(bytes)), expected).toBe(opcode.cycles + stacked);
      expect(disassembled(bytes.slice(0, -1), processor), `${expected}, cut short`).toBeUndefined();
    }
  });

  test('has no other opcode', () => {
    const codes = [0, 0x1000, 0x1100].flatMap((page) => ALL_BYTES.map((byte) => page + byte));
    const decodable = codes.filter((code) => disassembled([...bytesOf(code), 0x11, 0x11, 0x11, 0x11], processor));
    expect(decodable).toEqual(opcodes.map(({ code }) => code).sort((left, right) => left - right));
  });

  test('offers each mnemonic, and its other spellings, with all its opcodes', () => {
    const spellings = { lsl: 'asl', lsla: 'asla', lslb: 'aslb', bhs: 'bcc', blo: 'bcs', lbhs: 'lbcc', lblo: 'lbcs' };
    const expected: Record<string, number[]> = {};
    for (const { mnemonic, code } of opcodes)
      expected[mnemonic.toLowerCase()] = [...(expected[mnemonic.toLowerCase()] ?? []), code];
    for (const [spelling, mnemonic] of Object.entries(spellings)) expected[spelling] = expected[mnemonic];
    // The four opcodes of TFM have one mode, and an assembler counts from the first.
    if (processor === '6309') Object.assign(expected, { lsld: expected.asld, tfm: [0x1138] });
    const operations = [...operationsOf(processor)];
    const offered = operations.map(([name, { forms }]) => [name, Object.values(forms).map(({ opcode }) => opcode)]);
    expect(Object.fromEntries(offered)).toEqual(expected);
    for (const [name, { first }] of operations) expect(first.opcode).toBe(expected[name][0]);
  });

  test('writes and times every indexed postbyte', () => {
    POSTBYTES_OF[processor].forEach((entry, postbyte) => {
      const bytes = [LDA_INDEXED, postbyte, 0xf0, 0x12];
      // An assembler leaves the register bits of a relative form clear, so no source gives the others.
      if (!entry || (entry.form.endsWith('PCR') && entry.register !== 'x'))
        return expect(disassembled(bytes, processor), `postbyte ${postbyte}`).toBeUndefined();
      const { form, register, indirect, cycles } = entry;
      const withOffset = {
        'n5,R': `${(postbyte & 15) - (postbyte & 16)},${register}`,
        'n8,R': `<-16,${register}`,
        'n16,R': `>$F012,${register}`,
        'n16,W': '>$F012,w',
        'n8,PCR': '<$FFF3,pcr',
        'n16,PCR': '>$F016,pcr',
        n16: '$F012',
      };
      const text = withOffset[form] ?? form.replace('R', register).toLowerCase();
      const length = 2 + offsetLength(form);
      expect(disassembled(bytes, processor)).toEqual([indirect ? `lda [${text}]` : `lda ${text}`, length]);
      expect(cyclesOf(Uint8Array.from(bytes.slice(0, length))), `postbyte ${postbyte}`).toBe(4 + cycles);
    });
  });

  test('writes every pair of registers that an assembler takes', () => {
    const names = processor === '6809' ? PAIR_REGISTERS : PAIR_REGISTERS_6309;
    for (const postbyte of ALL_BYTES) {
      const first = names[postbyte >> 4];
      const second = names[postbyte & 15];
      const isOneSize = (postbyte & 0x88) === 0 || (postbyte & 0x88) === 0x88;
      const isTaken = first && second && (isOneSize || processor === '6309');
      expect(disassembled([TFR, postbyte], processor)).toEqual(isTaken ? [`tfr ${first},${second}`, 2] : undefined);
      expect(sameSize(postbyte >> 4, postbyte & 15)).toBe(isOneSize);
    }
    PAIR_REGISTERS_6309.forEach((name = 'q', code) =>
      expect(transferCode(name, processor), name).toBe(names[code] ? code : undefined),
    );
  });
});

test('the flags lie in CC as E F H I N Z V C, and D is A above B', () => {
  const { entire, firqMask, halfCarry, irqMask, negative, zero, overflow, carry } = Flag;
  expect([entire, firqMask, halfCarry, irqMask, negative, zero, overflow, carry]).toEqual([
    128, 64, 32, 16, 8, 4, 2, 1,
  ]);
  const cpu = createCpu();
  setD(cpu, 0x1fedc);
  expect([cpu.a, cpu.b, getD(cpu)]).toEqual([0xfe, 0xdc, 0xfedc]);
});

test('no opcode is in the table twice', () => {
  expect(INSTRUCTIONS).toHaveLength(OPCODES_OF['6309'].length);
});

test.each(OPCODES.filter(({ mnemonic }) => /^(PSH|PUL)/.test(mnemonic)))(
  '$mnemonic lists its registers, and takes a cycle for each byte',
  ({ code, mnemonic }) => {
    const name = mnemonic.toLowerCase();
    expect(disassembled([code, 0])).toBeUndefined();
    for (const postbyte of ALL_BYTES.slice(1)) {
      const registers = listedRegisters(name.slice(-1), postbyte);
      const words = registers.filter((register) => /^(x|y|u|s|pc)$/.test(register));
      expect(disassembled([code, postbyte])).toEqual([`${name} ${registers.join(',')}`, 2]);
      expect(cyclesOf(Uint8Array.of(code, postbyte))).toBe(5 + registers.length + words.length);
    }
  },
);

test('a bit transfer has three registers, and a block transfer five', () => {
  const pointers = ['d', 'x', 'y', 'u', 's'];
  for (const postbyte of ALL_BYTES) {
    const register = ['cc', 'a', 'b'][postbyte >> 6];
    const bits = `${Math.floor(postbyte / 8) % 8},${postbyte % 8}`;
    expect(disassembled([0x11, 0x36, postbyte, 0x40])).toEqual(register && [`ldbt ${register},${bits},<$40`, 4]);
    const from = pointers[postbyte >> 4];
    const to = pointers[postbyte & 15];
    expect(disassembled([0x11, 0x39, postbyte])).toEqual(from && to && [`tfm ${from}-,${to}-`, 3]);
  }
});

test('a target counts from the start of the bytes, and is written as the caller names it', () => {
  const at = (...bytes: number[]) => decode(Uint8Array.of(0x12, 0x12, 0x12, ...bytes), 3, '6309')!;
  expect(at(0x20, 0x7f)).toMatchObject({ length: 2, target: 5 + 127 });
  expect(at(0x10, 0x27, 0x80, 0x00)).toMatchObject({ length: 4, target: 7 - 32768 });
  expect(at(0x7e, 0x12, 0x34).target).toBeUndefined();
  expect(at(0x62, 0x01, 0x9c, 0xf9).operand((address) => `$&L${address}`)).toBe('#$01,[<$&L0,pcr]');
});

test('the time of an instruction counts its own postbyte, and only one whole instruction has a time', () => {
  expect(cyclesOf(Uint8Array.of(0x10, 0xae, 0x81))).toBe(6 + 3);
  expect(cyclesOf(Uint8Array.of(0x62, 0x84, 0x81))).toBe(7 + 3);
  for (const bytes of [[], [0x12, 0x12], [0x86], [0x15]]) expect(cyclesOf(Uint8Array.from(bytes))).toBeUndefined();
});

describe('the encoder', () => {
  const FORMS = {
    noOffset: ',R',
    offset8: 'n8,R',
    offset16: 'n16,R',
    increment: ',R+',
    incrementTwice: ',R++',
    decrement: ',-R',
    decrementTwice: ',--R',
    a: 'A,R',
    b: 'B,R',
    d: 'D,R',
    e: 'E,R',
    f: 'F,R',
    w: 'W,R',
  };

  function postbyteOf(form: string, indirect: boolean, register?: string) {
    const postbyte = POSTBYTES_OF['6309'].findIndex(
      (entry) => entry?.form === form && entry.indirect === indirect && (register ?? entry.register) === entry.register,
    );
    return postbyte < 0 ? undefined : postbyte;
  }

  test.each([false, true])('gives each indexed form its postbyte, or none (indirect: %s)', (indirect) => {
    for (const [name, form] of Object.entries(FORMS) as [keyof typeof FORMS, string][]) {
      for (const register of ['x', 'y', 'u', 's'])
        expect(indexedPostbyte(register, name, indirect), form).toBe(postbyteOf(form, indirect, register));
      expect(indexedPostbyte('w', name, indirect), form).toBe(postbyteOf(form.replace('R', 'W'), indirect));
    }
    expect(indexedPostbyte('pc', 'relative8', indirect)).toBe(postbyteOf('n8,PCR', indirect));
    expect(indexedPostbyte('pc', 'relative16', indirect)).toBe(postbyteOf('n16,PCR', indirect));
  });

  test('gives each five-bit offset its postbyte', () => {
    for (let postbyte = 0; postbyte < 0x80; postbyte++)
      expect(shortOffsetPostbyte(POSTBYTES[postbyte]!.register, (postbyte & 15) - (postbyte & 16))).toBe(postbyte);
  });

  test('gives each register that can be stacked its bits', () => {
    const bits = { cc: 1, a: 2, b: 4, d: 6, dp: 8, x: 0x10, y: 0x20, u: 0x40, s: 0x40, pc: 0x80, w: undefined };
    for (const [register, expected] of Object.entries(bits)) expect(stackBits(register), register).toBe(expected);
  });
});
