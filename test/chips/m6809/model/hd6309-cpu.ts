// A plain Hitachi 6309, to judge the product's. It extends the model of the 6809, and shares no code with the product.
// Its rules are those that the 6809Decoder project found in bus captures of real chips.
//
// Like the product, it leaves traps to its owner, and takes each byte of a TFM as an instruction.
import { C, H, N, signed, V, wrapped, Z } from './alu';
import { OPCODES, POSTBYTES, type IndexedForm, type Opcode } from './data-sheet';
import { OPCODES_6309, PAIR_REGISTERS_6309, POSTBYTES_6309 } from './hd6309';
import { bitsOf, byCode, Mc6809, type Parsed } from './mc6809';

const BY_CODE = byCode([...OPCODES, ...OPCODES_6309]);
const ALL_POSTBYTES = POSTBYTES.map((form, postbyte) => form ?? POSTBYTES_6309[postbyte]);
const WITH_MASK = /^[AEOT]IM$/;

/** These instructions have a time of their own in native mode. */
const NATIVE_CYCLES: [RegExp, number][] = [
  [/^(NEG|COM|LSR|ROR|AS[LR]|ROL|DEC|INC|TST|CLR)[AB]$|^(NOP|DAA|SEX|ABX)$/, 1],
  [/^(NEG|COM|LSR|ROR|AS[LR]|ROL|DEC|INC|TST|CLR)[DWEF]$/, 2],
  [/^SYNC$/, 3],
  [/^(TFR|P(SH|UL)[SU]|LBRA|RTS)$/, 4],
  [/^EXG$/, 5],
  [/^BSR$/, 6],
  [/^LBSR$/, 7],
  [/^MUL$/, 10],
  [/^SWI$/, 21],
  [/^(SWI[23]|CWAI)$/, 22],
];
/** These take a cycle less in every form, besides the cycle that direct and extended forms save. */
const QUICKER_IN_EVERY_FORM = /^((ADD|SUB)[DW]|CMP[DWXYUS]|(SBC|AND|BIT|EOR|ADC|OR)D|TST)$/;
/** The cycles that native mode saves in each indexed form. */
const NATIVE_SAVING = { ',R+': 1, ',-R': 1, ',R++': 1, ',--R': 1, 'n16,R': 1, 'D,R': 2, 'n16,PCR': 2, n16: 1 };

function nativeCycles({ mnemonic, mode, cycles }: Opcode) {
  const own = NATIVE_CYCLES.find(([pattern]) => pattern.test(mnemonic));
  if (own) return own[1];
  if (WITH_MASK.test(mnemonic)) return cycles;
  const savesByMode = ['direct', 'extended', 'bit'].includes(mode) || mnemonic === 'JSR';
  return cycles - Number(savesByMode) - Number(QUICKER_IN_EVERY_FORM.test(mnemonic));
}

const pairOf = (postbyte: number) => [postbyte >> 4, postbyte % 16].map((code) => PAIR_REGISTERS_6309[code] ?? '0');
const bitOf = (value: number, bit: number) => (value >> bit) % 2;
const withBit = (value: number, bit: number, digit: number) => value + (digit - bitOf(value, bit)) * 2 ** bit;

export class Hd6309 extends Mc6809 {
  protected override opcodes = BY_CODE;
  protected override postbytes = ALL_POSTBYTES;
  private unfinishedTransferAt: number | undefined;

  private get isNative() {
    return this.registers.md % 2 === 1;
  }

  protected override cyclesOf(opcode: Opcode) {
    return this.isNative ? nativeCycles(opcode) : opcode.cycles;
  }

  protected override indexingCycles({ form, cycles }: IndexedForm) {
    return this.isNative ? cycles - (NATIVE_SAVING[form] ?? 0) : cycles;
  }

  protected override takenLongBranchCycles() {
    return this.isNative ? 0 : 1;
  }

  protected override entireState() {
    return ['a', 'b', ...(this.isNative ? ['e', 'f'] : []), 'dp', 'x', 'y', 'u'];
  }

  protected override isDefined({ mode, mnemonic }: Opcode) {
    const postbyte = this.read(this.registers.pc + Number(WITH_MASK.test(mnemonic)), 8);
    if (mode === 'block') return postbyte >> 4 <= 4 && postbyte % 16 <= 4;
    return mode !== 'indexed' || ALL_POSTBYTES[postbyte] !== undefined;
  }

  protected override get(register: string): number {
    if (register === '0') return 0;
    if (register === 'q') return this.get('d') * 0x10000 + this.get('w');
    return register === 'w' ? this.registers.e * 256 + this.registers.f : super.get(register);
  }

  protected override set(register: string, value: number) {
    if (register === 'q') {
      this.set('d', Math.floor(value / 0x10000));
      this.set('w', value);
    } else if (register === 'w') {
      this.set('e', value >> 8);
      this.set('f', value);
    } else if (register !== '0') super.set(register, value);
  }

  protected override addressByForm(form: string, register: string, postbyte: number): number {
    const offset = /^([EFW]),R$/.exec(form)?.[1].toLowerCase();
    if (offset) return this.get(register) + signed(this.get(offset), bitsOf(offset));
    if (form.includes('W')) return super.addressByForm(form.replace('W', 'R'), 'w', postbyte);
    return super.addressByForm(form, register, postbyte);
  }

  protected override execute(opcode: Parsed) {
    const { mnemonic, mode } = opcode;
    if (WITH_MASK.test(mnemonic)) return this.applyMask(opcode);
    if (mode === 'pair') return this.betweenRegisters(mnemonic.slice(0, -1));
    if (mode === 'bit') return this.moveBit(mnemonic);
    if (mode === 'block') return this.transferByte(opcode);
    switch (mnemonic) {
      case 'TFR':
      case 'EXG':
        return this.copyRegisters(mnemonic);
      case 'SEXW':
        this.set('d', this.get('w') >= 0x8000 ? 0xffff : 0);
        this.alu.setFlag(N, this.get('d') !== 0);
        return this.alu.setFlag(Z, this.get('q') === 0);
      case 'LDQ':
        return this.loadQ(opcode);
      case 'STQ':
        return this.storeQ(this.addressOf(opcode));
      case 'PSHSW':
      case 'PSHUW':
        return this.push(mnemonic[3].toLowerCase(), 'w');
      case 'PULSW':
      case 'PULUW':
        return this.pull(mnemonic[3].toLowerCase(), 'w');
      case 'LDMD':
        return this.set('md', this.registers.md - (this.registers.md % 4) + (this.fetch(8) % 4));
      case 'BITMD':
        return this.testTrapBits(this.fetch(8));
      case 'MULD':
        return this.multiply(signed(this.get('d'), 16), signed(this.operandOf(opcode, 16), 16));
      case 'DIVD':
        return this.divide(8, signed(this.operandOf(opcode, 8), 8));
      case 'DIVQ':
        return this.divide(16, signed(this.operandOf(opcode, 16), 16));
      default:
        return super.execute(opcode);
    }
  }

  private operandOf(opcode: Parsed, bits: number) {
    return opcode.mode === 'immediate' ? this.fetch(bits) : this.read(this.addressOf(opcode), bits);
  }

  private applyMask(opcode: Parsed) {
    const mask = this.fetch(8);
    const address = this.addressOf(opcode);
    const byte = this.read(address, 8);
    const results = { AIM: byte & mask, TIM: byte & mask, OIM: byte | mask, EIM: byte ^ mask };
    const result = this.alu.moved(results[opcode.mnemonic], 8);
    if (opcode.mnemonic !== 'TIM') this.write(address, 8, result);
  }

  /** LDQ, STQ and MULD take Z from the upper half of Q alone, and leave V and C. */
  private testQ() {
    this.alu.tested(this.get('d'), 16);
  }

  private loadQ(opcode: Parsed) {
    const address = opcode.mode === 'immediate' ? this.registers.pc : this.addressOf(opcode);
    if (opcode.mode === 'immediate') this.set('pc', address + 4);
    this.set('q', this.read(address, 16) * 0x10000 + this.read(address + 2, 16));
    this.testQ();
  }

  private storeQ(address: number) {
    this.write(address, 16, this.get('d'));
    this.write(address + 2, 16, this.get('w'));
    this.testQ();
  }

  private testTrapBits(operand: number) {
    const found = [6, 7].filter((bit) => bitOf(operand, bit) && bitOf(this.registers.md, bit));
    this.alu.setFlag(Z, found.length === 0);
    for (const bit of found) this.registers.md -= 2 ** bit;
  }

  /** A byte is doubled into a word. Of a word, A, DP and E take the high byte, and the other bytes the low one. */
  private copyRegisters(mnemonic: string) {
    const [first, second] = pairOf(this.fetch(8));
    const [fromFirst, fromSecond] = [first, second].map((name) => this.get(name) * (bitsOf(name) === 8 ? 257 : 1));
    const put = (name: string, word: number) => this.set(name, /^(a|dp|e)$/.test(name) ? word >> 8 : word);
    put(second, fromFirst);
    if (mnemonic === 'EXG') put(first, fromSecond);
  }

  private betweenRegisters(operation: string) {
    const [source, destination] = pairOf(this.fetch(8));
    const bits = destination === '0' ? 8 : bitsOf(destination);
    const valueOf = (name: string) => wrapped(this.get(name) + Number(name === 'pc'), bits);
    const widened = { a: valueOf('d'), b: valueOf('d'), e: valueOf('w'), f: valueOf('w'), dp: this.get('dp') * 256 };
    const left = valueOf(destination);
    const right = bits === 16 && source in widened ? widened[source] : valueOf(source);
    const carry = Number(this.alu.flag(C));
    const half = this.alu.flag(H);

    const operations = {
      ADD: () => this.alu.add(left, right, 0, bits),
      ADC: () => this.alu.add(left, right, carry, bits),
      SUB: () => this.alu.subtract(left, right, 0, bits),
      SBC: () => this.alu.subtract(left, right, carry, bits),
      CMP: () => this.alu.subtract(left, right, 0, bits),
      AND: () => this.alu.moved(left & right, bits),
      OR: () => this.alu.moved(left | right, bits),
      EOR: () => this.alu.moved(left ^ right, bits),
    };
    const result = operations[operation]();
    this.alu.setFlag(H, half);
    if (operation === 'CMP') return;
    const ownFlags = this.get('cc') & (/AND|OR/.test(operation) ? N | Z | V : N | Z | V | C);
    this.set(destination, destination === 'cc' ? result | ownFlags : result);
  }

  private moveBit(mnemonic: string) {
    const postbyte = this.fetch(8);
    const address = this.registers.dp * 256 + this.fetch(8);
    const register = ['cc', 'a', 'b', '0'][postbyte >> 6];
    const from = (postbyte >> 3) % 8;
    const to = postbyte % 8;
    const byte = this.read(address, 8);
    if (mnemonic === 'STBT') return this.write(address, 8, withBit(byte, to, bitOf(this.get(register), from)));

    const source = bitOf(byte, from);
    const inverse = 1 - source;
    const old = bitOf(this.get(register), to);
    const results = {
      LDBT: source,
      BAND: old & source,
      BIAND: old & inverse,
      BOR: old | source,
      BIOR: old | inverse,
      BEOR: old ^ source,
      BIEOR: old ^ inverse,
    };
    this.set(register, withBit(this.get(register), to, results[mnemonic]));
  }

  private transferByte({ code, cycles }: Opcode) {
    const [source, destination] = pairOf(this.fetch(8));
    const address = wrapped(this.registers.pc - 3, 16);
    if (this.unfinishedTransferAt === address) this.cycles -= cycles;
    if (this.get('w') > 0) {
      this.write(this.get(destination), 8, this.read(this.get(source), 8));
      this.set(source, this.get(source) + [1, -1, 1, 0][code - 0x1138]);
      this.set(destination, this.get(destination) + [1, -1, 0, 1][code - 0x1138]);
      this.set('w', this.get('w') - 1);
      this.cycles += 3;
    }
    this.unfinishedTransferAt = this.get('w') > 0 ? address : undefined;
    if (this.get('w') > 0) this.set('pc', address);
    else this.alu.setFlag(Z, true);
  }

  private multiply(left: number, right: number) {
    const negatives = [left, right].filter((factor) => factor < 0).length;
    this.cycles += negatives + (negatives % 2);
    this.set('q', left * right);
    this.testQ();
  }

  private divide(bits: number, divisor: number) {
    const [whole, remainderIn, quotientIn] = bits === 8 ? ['d', 'a', 'b'] : ['q', 'd', 'w'];
    const setFlags = (flags: number) => this.set('cc', (this.get('cc') & 0xf0) | flags);
    if (divisor === 0) {
      // What is left is the time to fetch the instruction and its operand. The trap's own time is the owner's to count.
      this.cycles -= bits === 8 ? 19 : 27;
      setFlags(Z | (this.get('cc') & C));
      this.stop = 'divisionByZero';
      return;
    }
    const range = 4 ** bits;
    const dividend = this.get(whole) >= range / 2 ? this.get(whole) - range : this.get(whole);
    this.cycles += Number(dividend < 0) + Number(divisor < 0);
    const quotient = Math.trunc(dividend / divisor);
    const magnitude = Math.abs(quotient);

    if (magnitude >= 2 ** bits) {
      this.cycles -= bits === 8 ? 13 : 21;
      this.set(whole, Math.abs(dividend));
      return setFlags(dividend < 0 ? N | V : V);
    }
    this.set(remainderIn, dividend % divisor);
    if (magnitude >= 2 ** (bits - 1)) {
      if (bits === 8) this.cycles--;
      this.set(quotientIn, magnitude);
      return setFlags(N | V | (magnitude % 2));
    }
    this.set(quotientIn, quotient);
    setFlags((quotient < 0 ? N : 0) | (magnitude === 0 ? Z : 0) | (magnitude % 2));
  }
}
