// The editor's account of each instruction. What it says of the flags is held against what the model does to them.
import { expect, test } from 'vitest';
import { operationsOf } from '@core/chips/m6809/instructions';
import { instructionReference } from '@core/chips/m6809/reference';
import { bytesOf, OPCODES, type Opcode } from './model/data-sheet';
import { Mc6809 } from './model/mc6809';

const FLAG_BITS = { H: 0x20, N: 0x08, Z: 0x04, V: 0x02, C: 0x01 };
const WORDS = [0x0000, 0x0101, 0x01ff, 0x7f7f, 0x8080, 0xffff];
/** As a direct address it holds the operand, and as a postbyte it is `,X`. */
const ADDRESS = 0x84;
/** These load CC as a whole, or leave their flags to the owner of the model. */
const NOT_BY_FLAG = /^(PUL.|TFR|EXG|ANDCC|ORCC|CWAI|RTI|SWI.?)$/;

/** The flags that the model changes, as the reference writes them: with a digit if the value is always the same. */
function flagsOf(opcode: Opcode) {
  const memory = new Uint8Array(0x10000);
  const trial = (left: number, right: number, cc: number) => {
    const operand = [right >> 8, right & 0xff];
    memory.set(operand, ADDRESS);
    memory.set([...bytesOf(opcode.code), ...(opcode.mode === 'immediate' ? operand : [ADDRESS])], 0x100);
    const registers = {
      a: left >> 8,
      b: left & 0xff,
      dp: 0,
      cc,
      x: left,
      y: left,
      u: left,
      s: left,
      pc: 0x100,
      e: 0,
      f: 0,
      v: 0,
      md: 0,
    };
    return { before: cc, after: new Mc6809(registers, memory).run(1).registers.cc };
  };
  const trials = WORDS.flatMap((left) =>
    WORDS.flatMap((right) => [0x00, 0x01, 0xfe, 0xff].map((cc) => trial(left, right, cc))),
  );
  const changed = Object.entries(FLAG_BITS).filter(([, bit]) =>
    trials.some(({ before, after }) => (before ^ after) & bit),
  );
  return changed.map(([letter, bit]) => {
    const values = new Set(trials.map(({ after }) => (after & bit ? 1 : 0)));
    return values.size === 1 ? letter + [...values][0] : letter;
  });
}

test("the flags of each of the 6809's instructions are those that it changes", () => {
  const firstForms = OPCODES.filter(({ mnemonic }, index) => mnemonic !== OPCODES[index - 1]?.mnemonic);
  for (const opcode of firstForms.filter(({ mnemonic }) => !NOT_BY_FLAG.test(mnemonic)))
    expect(instructionReference(opcode.mnemonic.toLowerCase())?.flags, opcode.mnemonic).toBe(flagsOf(opcode).join(' '));
});

test('every mnemonic has an account, with no stand-in left in it', () => {
  for (const mnemonic of operationsOf('6309').keys())
    expect(instructionReference(mnemonic)?.effect, mnemonic).toMatch(/^(?!.*\b[RM]\b)[A-Z].*\.$/);
  for (const word of ['', 'fcb', 'bxx', 'xbra', 'brass']) expect(instructionReference(word)).toBeUndefined();
});

test.each([
  ['ldx', 'Loads X from the operand.', 'N Z V0'],
  ['inc', 'Adds one to the operand.', 'N Z V'],
  ['incb', 'Adds one to B.', 'N Z V'],
  ['andcc', 'Clears each flag that is clear in the operand.', 'any'],
  ['adcd', 'Adds the operand and the carry to D.', 'N Z V C'],
  ['cmpw', 'Sets the flags as W − the operand would, and keeps W.', 'N Z V C'],
  ['lbhs', 'Branches if higher or the same, without sign.', ''],
  ['blt', 'Branches if less, with sign.', ''],
  ['swi', 'Stacks every register, masks interrupts and takes a software interrupt.', 'E1 F1 I1'],
])('%s: %s', (mnemonic, effect, flags) => {
  expect(instructionReference(mnemonic)).toEqual({ effect, flags });
});
