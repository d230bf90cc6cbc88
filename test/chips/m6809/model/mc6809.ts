// A plain MC6809, written from Motorola's data sheet to judge the product's CPU. It shares no code with the product.
//
// Where the sheet calls a result undefined, the model does what real chips have been seen to do, and a comment says so.
// Like the product, it leaves interrupts to its owner: SWI, CWAI and SYNC only stop it, with their cycles counted. An
// undefined opcode, postbyte or register code stops it with nothing changed.
import { Alu, C, E, signed, wrapped, Z } from './alu';
import { listedRegisters, OPCODES, PAIR_REGISTERS, POSTBYTES, type IndexedForm, type Opcode } from './data-sheet';

/** A 6809 leaves the last four alone. */
export type Registers = Record<'a' | 'b' | 'dp' | 'cc' | 'x' | 'y' | 'u' | 's' | 'pc' | 'e' | 'f' | 'v' | 'md', number>;

export interface Outcome {
  registers: Registers;
  cycles: number;
  instructions: number;
  /** `budget`, `illegal`, or the mnemonic that stopped it. */
  stop: string;
}

const BYTE_REGISTERS = new Set(['a', 'b', 'cc', 'dp', 'e', 'f']);
export const bitsOf = (register: string) => (BYTE_REGISTERS.has(register) ? 8 : 16);
const ON_REGISTER = /^(ADC|ADD|AND|BIT|CMP|EOR|LD|LEA|OR|PSH|PUL|SBC|ST|SUB)([ABDEFWXYUS])$/;
const ON_ACCUMULATOR = /^(ASL|ASR|CLR|COM|DEC|INC|LSR|NEG|ROL|ROR|TST)([ABDEFW])$/;

/** An opcode with its mnemonic taken apart: ADDA is the operation ADD on the register a. */
export interface Parsed extends Opcode {
  operation: string;
  register: string;
}

export function byCode(opcodes: Opcode[]) {
  const parsed = new Map<number, Parsed>();
  for (const opcode of opcodes) {
    const [, operation = opcode.mnemonic, register = ''] =
      ON_REGISTER.exec(opcode.mnemonic) ?? ON_ACCUMULATOR.exec(opcode.mnemonic) ?? [];
    parsed.set(opcode.code, { ...opcode, operation, register: register.toLowerCase() });
  }
  return parsed;
}

/**
 * The sheet does not have $104F, by which programs test for a 6309. Chips spend a cycle on its prefix, and then do
 * CLRA.
 */
const BY_CODE = byCode([...OPCODES, { code: 0x104f, mnemonic: 'CLRA', mode: 'inherent', cycles: 3 }]);

export class Mc6809 {
  readonly registers: Registers;
  /** Every address that has been written, in order. */
  readonly written: number[] = [];
  protected readonly alu: Alu;
  protected cycles = 0;
  protected instructions = 0;
  protected stop: string | undefined;
  protected opcodes = BY_CODE;
  protected postbytes = POSTBYTES;

  constructor(
    registers: Registers,
    protected readonly memory: Uint8Array,
  ) {
    this.registers = { ...registers };
    this.alu = new Alu(this.registers);
  }

  /** Runs whole instructions until `budget` cycles are spent. */
  run(budget: number): Outcome {
    while (this.cycles < budget && !this.stop) this.step();
    const { registers, cycles, instructions, stop = 'budget' } = this;
    return { registers, cycles, instructions, stop };
  }

  /** Sets E and stacks the entire state, as every interrupt but FIRQ does. */
  interrupt(handler: number) {
    this.alu.setFlag(E, true);
    for (const register of ['cc', ...this.entireState(), 'pc'].reverse()) this.push('s', register);
    this.registers.pc = handler;
  }

  protected step() {
    const start = this.registers.pc;
    let code = this.fetch(8);
    if (code === 0x10 || code === 0x11) code = code * 256 + this.fetch(8);
    const opcode = this.opcodes.get(code);
    if (!opcode || !this.isDefined(opcode)) {
      this.registers.pc = start;
      this.stop = 'illegal';
      return;
    }
    this.cycles += this.cyclesOf(opcode);
    this.instructions++;
    this.execute(opcode);
  }

  protected execute(opcode: Parsed) {
    if (opcode.mode === 'short' || opcode.mode === 'long') this.branch(opcode);
    else this.perform(opcode, this.addressOf(opcode));
  }

  protected cyclesOf(opcode: Opcode) {
    return opcode.cycles;
  }

  protected indexingCycles({ cycles }: IndexedForm) {
    return cycles;
  }

  protected takenLongBranchCycles(): number {
    return 1;
  }

  /** The registers that lie between CC and PC in a frame whose E flag is set. */
  protected entireState() {
    return ['a', 'b', 'dp', 'x', 'y', 'u'];
  }

  protected isDefined({ mode, mnemonic }: Opcode): boolean {
    const postbyte = this.read(this.registers.pc, 8);
    if (mode === 'indexed') return POSTBYTES[postbyte] !== undefined;
    if (mnemonic === 'TFR' || mnemonic === 'EXG')
      return Boolean(PAIR_REGISTERS[postbyte >> 4] && PAIR_REGISTERS[postbyte & 15]);
    return true;
  }

  // Registers and memory

  protected get(register: string): number {
    return register === 'd' ? this.registers.a * 256 + this.registers.b : this.registers[register];
  }

  protected set(register: string, value: number) {
    if (register === 'd') {
      this.set('a', value >> 8);
      this.set('b', value);
    } else this.registers[register] = wrapped(value, bitsOf(register));
  }

  protected read(address: number, bits: number): number {
    return bits === 8 ? this.memory[wrapped(address, 16)] : this.read(address, 8) * 256 + this.read(address + 1, 8);
  }

  protected write(address: number, bits: number, value: number) {
    if (bits === 16) {
      this.write(address, 8, value >> 8);
      this.write(address + 1, 8, value);
    } else {
      this.memory[wrapped(address, 16)] = wrapped(value, 8);
      this.written.push(wrapped(address, 16));
    }
  }

  protected fetch(bits: number) {
    const value = this.read(this.registers.pc, bits);
    this.registers.pc = wrapped(this.registers.pc + bits / 8, 16);
    return value;
  }

  protected push(stack: string, register: string) {
    this.set(stack, this.get(stack) - bitsOf(register) / 8);
    this.write(this.get(stack), bitsOf(register), this.get(register));
  }

  protected pull(stack: string, register: string) {
    this.set(register, this.read(this.get(stack), bitsOf(register)));
    this.set(stack, this.get(stack) + bitsOf(register) / 8);
  }

  // Addressing

  /** The effective address. An immediate operand's is its place in the instruction. */
  protected addressOf({ mode, operation, register }: Parsed): number {
    if (mode === 'direct') return this.registers.dp * 256 + this.fetch(8);
    if (mode === 'extended') return this.fetch(16);
    if (mode === 'indexed') return this.indexedAddress();
    const address = this.registers.pc;
    const isPostbyte = register === '' || operation === 'PSH' || operation === 'PUL';
    if (mode === 'immediate') this.fetch(isPostbyte ? 8 : bitsOf(register));
    return address;
  }

  protected indexedAddress() {
    const postbyte = this.fetch(8);
    const { form, indirect, register } = this.postbytes[postbyte]!;
    this.cycles += this.indexingCycles(this.postbytes[postbyte]!);
    const address = wrapped(this.addressByForm(form, register, postbyte), 16);
    return indirect ? this.read(address, 16) : address;
  }

  protected addressByForm(form: string, register: string, postbyte: number): number {
    const base = this.get(register);
    switch (form) {
      case ',R':
        return base;
      case 'n5,R':
        return base + signed(wrapped(postbyte, 5), 5);
      case 'n8,R':
        return base + signed(this.fetch(8), 8);
      case 'n16,R':
        return base + signed(this.fetch(16), 16);
      case 'A,R':
        return base + signed(this.get('a'), 8);
      case 'B,R':
        return base + signed(this.get('b'), 8);
      case 'D,R':
        return base + signed(this.get('d'), 16);
      case ',R+':
        this.set(register, base + 1);
        return base;
      case ',R++':
        this.set(register, base + 2);
        return base;
      case ',-R':
        this.set(register, base - 1);
        return base - 1;
      case ',--R':
        this.set(register, base - 2);
        return base - 2;
      case 'n8,PCR':
        return this.relativeAddress(8);
      case 'n16,PCR':
        return this.relativeAddress(16);
      default:
        return this.fetch(16);
    }
  }

  /** An offset counts from the end of its instruction. */
  protected relativeAddress(bits: number) {
    const offset = signed(this.fetch(bits), bits);
    return this.registers.pc + offset;
  }

  // Branches

  protected branch({ mnemonic, mode }: Opcode) {
    const target = this.relativeAddress(mode === 'long' ? 16 : 8);
    const condition = mnemonic.slice(-2);
    if (!this.alu.holds(condition)) return;
    if (condition === 'SR') this.push('s', 'pc');
    if (mode === 'long' && condition !== 'RA' && condition !== 'SR') this.cycles += this.takenLongBranchCycles();
    this.set('pc', target);
  }

  // Operations

  protected perform({ operation, register, mnemonic }: Parsed, address: number) {
    const bits = register === '' ? 8 : bitsOf(register);
    const operand = this.read(address, bits);
    const carry = Number(this.alu.flag(C));
    switch (operation) {
      case 'LD':
        return this.set(register, this.alu.moved(operand, bits));
      case 'ST':
        return this.write(address, bits, this.alu.moved(this.get(register), bits));
      case 'AND':
        return this.set(register, this.alu.moved(this.get(register) & operand, bits));
      case 'OR':
        return this.set(register, this.alu.moved(this.get(register) | operand, bits));
      case 'EOR':
        return this.set(register, this.alu.moved(this.get(register) ^ operand, bits));
      case 'BIT':
        return this.alu.moved(this.get(register) & operand, bits);
      case 'ADD':
        return this.set(register, this.alu.add(this.get(register), operand, 0, bits));
      case 'ADC':
        return this.set(register, this.alu.add(this.get(register), operand, carry, bits));
      case 'SUB':
        return this.set(register, this.alu.subtract(this.get(register), operand, 0, bits));
      case 'SBC':
        return this.set(register, this.alu.subtract(this.get(register), operand, carry, bits));
      case 'CMP':
        return this.alu.subtract(this.get(register), operand, 0, bits);
      case 'TST':
        return this.alu.moved(register ? this.get(register) : operand, bits);
      case 'LEA':
        if (register === 'x' || register === 'y') this.alu.setFlag(Z, address === 0);
        return this.set(register, address);
      case 'ABX':
        return this.set('x', this.get('x') + this.get('b'));
      case 'MUL':
        this.set('d', this.get('a') * this.get('b'));
        this.alu.setFlag(Z, this.get('d') === 0);
        return this.alu.setFlag(C, this.get('b') >= 0x80);
      case 'SEX':
        // The sheet's summary shows V cleared. Motorola's programming manual and real chips leave V alone.
        return this.set('d', this.alu.tested(wrapped(signed(this.get('b'), 8), 16), 16));
      case 'DAA':
        return this.set('a', this.alu.decimalAdjusted(this.get('a')));
      case 'ANDCC':
        return this.set('cc', this.get('cc') & operand);
      case 'ORCC':
        return this.set('cc', this.get('cc') | operand);
      case 'TFR':
        return this.set(PAIR_REGISTERS[operand & 15]!, this.widened(PAIR_REGISTERS[operand >> 4]!));
      case 'EXG':
        return this.exchange(PAIR_REGISTERS[operand >> 4]!, PAIR_REGISTERS[operand & 15]!);
      case 'PSH':
        return this.pushAll(register, listedRegisters(register, this.read(address, 8)));
      case 'PUL':
        return this.pullAll(register, listedRegisters(register, this.read(address, 8)));
      case 'JMP':
        return this.set('pc', address);
      case 'JSR':
        this.push('s', 'pc');
        return this.set('pc', address);
      case 'RTS':
        return this.pull('s', 'pc');
      case 'RTI':
        this.pull('s', 'cc');
        if (this.alu.flag(E)) this.pullAll('s', this.entireState());
        return this.pull('s', 'pc');
      case 'NOP':
        return;
      case 'CWAI':
        this.set('cc', this.get('cc') & operand);
        return this.halt(mnemonic);
      case 'SWI':
      case 'SWI2':
      case 'SWI3':
      case 'SYNC':
        return this.halt(mnemonic);
      default:
        if (register) return this.set(register, this.alu.modified(operation, this.get(register), carry, bits));
        return this.write(address, 8, this.alu.modified(operation, operand, carry, 8));
    }
  }

  protected halt(mnemonic: string) {
    this.stop = mnemonic.toLowerCase();
  }

  /** The sheet leaves a transfer between sizes undefined. Chips put $FF above A and B, and double CC and DP. */
  protected widened(register: string) {
    const value = this.get(register);
    if (register === 'a' || register === 'b') return 0xff00 + value;
    return bitsOf(register) === 8 ? value * 256 + value : value;
  }

  /** Chips write the first register last, from a latch that puts $FF above any byte. Only mixed sizes show that. */
  protected exchange(first: string, second: string) {
    const latch = bitsOf(second) === 8 ? 0xff00 + this.get(second) : this.get(second);
    this.set(second, this.widened(first));
    this.set(first, latch);
  }

  /** Each byte that is pushed or pulled takes a cycle. */
  protected pushAll(stack: string, registers: string[]) {
    for (const register of registers.reverse()) {
      this.push(stack, register);
      this.cycles += bitsOf(register) / 8;
    }
  }

  protected pullAll(stack: string, registers: string[]) {
    for (const register of registers) {
      this.pull(stack, register);
      this.cycles += bitsOf(register) / 8;
    }
  }
}
