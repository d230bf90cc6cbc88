// What each instruction does, in a sentence or two, for the editor's hover and the manual.

export interface InstructionReference {
  effect: string;
  /** The flags that the instruction sets. A digit after a flag is the value that the flag always gets. */
  flags: string;
}

type Row = [mnemonics: string, effect: string, flags: string];

/**
 * A star stands for the letter of any register, so `ld*` is the family of LDA, LDX and the rest. In an effect, R stands
 * for the register that ends the mnemonic, and M for the operand.
 */
const ROWS: Row[] = [
  ['ld*', 'Loads R from M.', 'N Z V0'],
  ['st*', 'Stores R in M.', 'N Z V0'],
  ['ldq', 'Loads Q from M.', 'N Z'],
  ['stq', 'Stores Q in M.', 'N Z'],
  ['adda addb adde addf', 'Adds M to R.', 'H N Z V C'],
  ['add*', 'Adds M to R.', 'N Z V C'],
  ['adca adcb', 'Adds M and the carry to R.', 'H N Z V C'],
  ['adcd', 'Adds M and the carry to R.', 'N Z V C'],
  ['sub*', 'Subtracts M from R.', 'N Z V C'],
  ['sbc*', 'Subtracts M and the carry from R.', 'N Z V C'],
  ['cmp*', 'Sets the flags as R − M would, and keeps R.', 'N Z V C'],
  ['and*', 'Clears each bit of R that is clear in M.', 'N Z V0'],
  ['or*', 'Sets each bit of R that is set in M.', 'N Z V0'],
  ['eor*', 'Flips each bit of R that is set in M.', 'N Z V0'],
  ['bit*', 'Sets the flags from R AND M, and keeps R.', 'N Z V0'],
  ['clr*', 'Sets R to zero.', 'N0 Z1 V0 C0'],
  ['inc*', 'Adds one to R.', 'N Z V'],
  ['dec*', 'Subtracts one from R.', 'N Z V'],
  ['neg*', 'Changes the sign of R.', 'N Z V C'],
  ['com*', 'Flips every bit of R.', 'N Z V0 C1'],
  ['tst*', 'Sets the flags from R.', 'N Z V0'],
  ['asl* lsl*', 'Shifts R left. Its top bit goes to the carry.', 'N Z V C'],
  ['asr*', 'Shifts R right, keeping its sign. Its low bit goes to the carry.', 'N Z C'],
  ['lsr*', 'Shifts R right, with a zero in at the top. Its low bit goes to the carry.', 'N0 Z C'],
  ['rol*', 'Rotates R left through the carry.', 'N Z V C'],
  ['ror*', 'Rotates R right through the carry.', 'N Z C'],
  ['leax leay', "Puts M's address in R.", 'Z'],
  ['leas leau', "Puts M's address in R.", ''],
  ['pshs pshu', 'Pushes the listed registers on the stack R, PC first and CC last.', ''],
  ['puls pulu', 'Pulls the listed registers from the stack R, CC first and PC last.', 'all, if CC is listed'],
  ['tfr', 'Copies the first register to the second.', 'all, if that is CC'],
  ['exg', 'Exchanges two registers.', 'all, if one is CC'],
  ['andcc', 'Clears each flag that is clear in M.', 'any'],
  ['orcc', 'Sets each flag that is set in M.', 'any'],
  ['abx', 'Adds B, without sign, to X.', ''],
  ['mul', 'Multiplies A by B, without sign, into D. The carry is bit 7 of B.', 'Z C'],
  ['sex', 'Extends the sign of B through A.', 'N Z'],
  ['daa', 'Corrects A to two decimal digits after an addition.', 'N Z V C'],
  ['nop', 'Does nothing.', ''],
  ['jmp', "Goes to M's address.", ''],
  ['jsr bsr lbsr', 'Pushes the return address on S, and goes to the routine.', ''],
  ['rts', 'Pulls PC from S.', ''],
  ['rti', 'Pulls CC from S, then the other registers if its E flag is set, then PC.', 'all'],
  ['swi', 'Stacks every register, masks interrupts and takes a software interrupt.', 'E1 F1 I1'],
  ['swi2 swi3', 'Stacks every register and takes a software interrupt. OS-9 has SWI2 for its requests.', 'E1'],
  ['cwai', 'Clears flags as ANDCC does, stacks every register, and waits for an interrupt.', 'any'],
  ['sync', 'Waits for an interrupt.', ''],
  ['addr adcr subr sbcr cmpr', 'The arithmetic of its name, from the first register to the second.', 'N Z V C'],
  ['andr orr eorr', 'The logic of its name, from the first register to the second.', 'N Z V0'],
  ['aim oim eim tim', 'AND, OR, exclusive OR or test of a byte of memory with a mask.', 'N Z V0'],
  ['band biand bor bior beor bieor ldbt stbt', 'Works on one bit of a register and one of a direct byte.', ''],
  ['pshsw pulsw pshuw puluw', 'Pushes or pulls W.', ''],
  ['sexw', 'Extends the sign of W through D.', 'N Z'],
  ['muld', 'Multiplies D by M, with sign, into Q.', 'N Z'],
  ['divd', 'Divides D by a byte, with sign: the quotient in B and the remainder in A.', 'N Z V C'],
  ['divq', 'Divides Q by a word, with sign: the quotient in W and the remainder in D.', 'N Z V C'],
  ['tfm', 'Moves W bytes from one pointer to another.', 'Z1'],
  ['ldmd', 'Loads the mode register.', ''],
  ['bitmd', 'Tests the trap bits of the mode register, and clears those that it tests.', 'Z'],
];

/** The condition of each branch, by the last two letters of its mnemonic. */
const CONDITIONS: Record<string, string | undefined> = {
  ra: 'always',
  rn: 'never',
  eq: 'if equal (Z)',
  ne: 'if not equal (not Z)',
  mi: 'if negative (N)',
  pl: 'if not negative (not N)',
  cs: 'if the carry is set',
  cc: 'if the carry is clear',
  vs: 'on overflow (V)',
  vc: 'without overflow (not V)',
  hi: 'if higher, without sign',
  ls: 'if lower or the same, without sign',
  hs: 'if higher or the same, without sign',
  lo: 'if lower, without sign',
  gt: 'if greater, with sign',
  ge: 'if greater or equal, with sign',
  lt: 'if less, with sign',
  le: 'if less or equal, with sign',
};

function rowNamed(wanted: string): Row | undefined {
  return ROWS.find(([mnemonics]) => mnemonics.split(' ').includes(wanted));
}

function describe([, effect, flags]: Row, register: string): InstructionReference {
  return { effect: effect.replace(/\bR\b/g, register).replace(/\bM\b/g, 'the operand'), flags };
}

export function instructionReference(mnemonic: string): InstructionReference | undefined {
  const condition = CONDITIONS[/^l?b(..)$/.exec(mnemonic)?.[1] ?? ''];
  if (condition) return { effect: `Branches ${condition}.`, flags: '' };

  const register = mnemonic.slice(-1).toUpperCase();
  const ownRow = rowNamed(mnemonic);
  if (ownRow) return describe(ownRow, register);
  // A family's bare name, such as INC, is its form that works on memory.
  const rowOnMemory = rowNamed(`${mnemonic}*`);
  if (rowOnMemory) return describe(rowOnMemory, 'M');
  const familyRow = rowNamed(`${mnemonic.slice(0, -1)}*`);
  return familyRow && describe(familyRow, register);
}
