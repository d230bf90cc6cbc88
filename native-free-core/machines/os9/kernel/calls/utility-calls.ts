// The system calls that leave the kernel's state alone: printing an error code, parsing names, bit maps and the CRC.
import { latin1Bytes, readField, writeField, type Field } from '../../../../common/bytes';
import { getD, setD } from '../../../../chips/m6809/cpu';
import { errorLine, Os9Error } from '../../../../formats/os9/errors';
import { CRC_SIZE, moduleCrc } from '../../../../formats/os9/module';
import { LAST_CHARACTER, readName } from '../../../../formats/os9/names';
import { scanName, skipSeparators } from '../../../../formats/os9/pathlist';
import { pathOf, StandardPath, writePath } from '../io/path-table';
import { BLOCKED, type Process } from '../process';
import type { Calls } from './call';

const ACCUMULATOR: Field = [0, CRC_SIZE];

/** A call throws this to return with carry set but without an error code, because B holds one of its results. */
export class CarrySet extends Error {}

// Three calls work on a bit map at X, in which a set bit means "in use". Bit 0 is the top bit of the first byte.
const bitAddress = ({ cpu }: Process, bit: number): number => (cpu.x + (bit >> 3)) & 0xffff;
const bitMask = (bit: number): number => 0x80 >> (bit & 7);

/** Sets or clears Y bits, from bit number D on. */
function changeBits(process: Process, isUsed: boolean): void {
  const { cpu, memory } = process;
  for (let bit = getD(cpu); bit < getD(cpu) + cpu.y; bit++) {
    if (isUsed) memory.bytes[bitAddress(process, bit)] |= bitMask(bit);
    else memory.bytes[bitAddress(process, bit)] &= ~bitMask(bit);
  }
}

export const UTILITY_CALLS: Calls = {
  F$PErr(process) {
    const line = latin1Bytes(errorLine(process.cpu.b));
    if (writePath(process, pathOf(process, StandardPath.error), line, true) === BLOCKED) return BLOCKED;
  },

  /** Parses the name at X, after any slash. X returns its start, Y its end, B its length and A the byte after it. */
  F$PrsNam({ cpu, memory }) {
    const start = (cpu.x + Number(memory.bytes[cpu.x] === '/'.charCodeAt(0))) & 0xffff;
    const { length } = scanName(memory.bytes, start);
    if (length === 0) {
      cpu.y = skipSeparators(memory.bytes, start);
      cpu.a = memory.bytes[cpu.y];
      throw new Os9Error('BNam');
    }
    cpu.x = start;
    cpu.y = (start + length) & 0xffff;
    cpu.a = memory.bytes[cpu.y];
    cpu.b = length;
  },

  /** Sets carry unless the B characters at X are, apart from case, the name at Y. */
  F$CmpNam({ cpu, memory }) {
    const first = memory.read(cpu.x, cpu.b).map((byte) => byte & ~LAST_CHARACTER);
    const second = readName(memory.bytes, cpu.y, cpu.b + 1);
    if (readName(first, 0, cpu.b).toLowerCase() !== second.toLowerCase()) throw new CarrySet();
  },

  /**
   * Searches the map, which ends at U, for Y clear bits in a row from bit number D on. D and Y return the run that was
   * found. If no run is long enough, they return the longest, and carry is set.
   */
  F$SchBit(process) {
    const { cpu, memory } = process;
    const end = ((cpu.u - cpu.x) & 0xffff) * 8;
    let longest = { first: getD(cpu), count: 0 };
    let run = 0;
    for (let bit = getD(cpu); bit < end && longest.count < cpu.y; bit++) {
      run = memory.bytes[bitAddress(process, bit)] & bitMask(bit) ? 0 : run + 1;
      if (run > longest.count) longest = { first: bit + 1 - run, count: run };
    }
    const enough = longest.count === cpu.y;
    setD(cpu, longest.first);
    cpu.y = longest.count;
    if (!enough) throw new CarrySet();
  },

  F$AllBit: (process) => changeBits(process, true),
  F$DelBit: (process) => changeBits(process, false),

  /** Adds the Y bytes at X to the module CRC that is being accumulated in the three bytes at U. */
  F$CRC({ cpu, memory }) {
    const accumulator = memory.read(cpu.u, CRC_SIZE);
    writeField(accumulator, ACCUMULATOR, moduleCrc(memory.read(cpu.x, cpu.y), readField(accumulator, ACCUMULATOR)));
    memory.write(cpu.u, accumulator);
  },
};
