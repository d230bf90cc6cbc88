// Requests that only compute.
import { latin1Bytes, readField, writeField, type Field } from '../../../../common/bytes';
import { getD, setD } from '../../../../chips/m6809/cpu';
import { Os9Error } from '../../../../formats/os9/errors';
import { CRC_SIZE, moduleCrc } from '../../../../formats/os9/module';
import { LAST_CHARACTER, readName } from '../../../../formats/os9/names';
import { pathOf, StandardPath, writePath } from '../io/path-table';
import { scanName, skipSeparators } from '../io/pathlist';
import { BLOCKED, type Process } from '../process';
import type { Call, Calls } from './call';

const ACCUMULATOR: Field = [0, CRC_SIZE];

/** Sets carry without an error number: B is one of the results. */
export class CarrySet extends Error {}

export function errorLine(code: number): string {
  return `ERROR #${String(code).padStart(3, '0')}\r`;
}

const bitAddress = ({ cpu }: Process, bit: number): number => (cpu.x + (bit >> 3)) & 0xffff;
const bitMask = (bit: number): number => 0x80 >> (bit & 7);

const changeBits =
  (used: boolean): Call =>
  (process) => {
    const { cpu, memory } = process;
    for (let bit = getD(cpu); bit < getD(cpu) + cpu.y; bit++) {
      if (used) memory.bytes[bitAddress(process, bit)] |= bitMask(bit);
      else memory.bytes[bitAddress(process, bit)] &= ~bitMask(bit);
    }
  };

export const UTILITY_CALLS: Calls = {
  F$PErr(process) {
    const line = latin1Bytes(errorLine(process.cpu.b));
    if (writePath(process, pathOf(process, StandardPath.error), line, true) === BLOCKED) return BLOCKED;
  },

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

  F$CmpNam({ cpu, memory }) {
    const first = memory.read(cpu.x, cpu.b).map((byte) => byte & ~LAST_CHARACTER);
    const second = readName(memory.bytes, cpu.y, cpu.b + 1);
    if (readName(first, 0, cpu.b).toLowerCase() !== second.toLowerCase()) throw new CarrySet();
  },

  F$SchBit(process) {
    const { cpu, memory } = process;
    const end = ((cpu.u - cpu.x) & 0xffff) * 8;
    let longest = { first: getD(cpu), count: 0 };
    for (let bit = getD(cpu), run = 0; bit < end && longest.count < cpu.y; bit++) {
      run = memory.bytes[bitAddress(process, bit)] & bitMask(bit) ? 0 : run + 1;
      if (run > longest.count) longest = { first: bit + 1 - run, count: run };
    }
    const enough = longest.count === cpu.y;
    setD(cpu, longest.first);
    cpu.y = longest.count;
    if (!enough) throw new CarrySet();
  },

  F$AllBit: changeBits(true),
  F$DelBit: changeBits(false),

  F$CRC({ cpu, memory }) {
    const accumulator = memory.read(cpu.u, CRC_SIZE);
    writeField(accumulator, ACCUMULATOR, moduleCrc(memory.read(cpu.x, cpu.y), readField(accumulator, ACCUMULATOR)));
    memory.write(cpu.u, accumulator);
  },
};
