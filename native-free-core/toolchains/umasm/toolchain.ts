// The Universal Machine's toolchain, as targets/targets.ts loads it: the assembler (assemble.ts), and a disassembler.
import { disassemble } from '../../chips/um/instructions';
import { hex } from '../../common/format';
import type { Program, Toolchain } from '../../common/toolchain';
import { programWords } from '../../formats/um-image';
import { assemble, findNames } from './assemble';
import { umasmOutliner } from './outliner';
import { UMASM_TOOLCHAIN } from './profile';

/** A run of at least this many zero words is written as one `.space`. */
const MIN_SPACE = 4;

/** Disassembles a program into UMASM that assembles back to the same words. */
function describe(program: Program): string[] {
  const words = programWords(program);
  const lines: string[] = [];
  let address = 0;
  while (address < words.length) {
    let zeros = 0;
    while (words[address + zeros] === 0) zeros++;
    const isSpace = zeros >= MIN_SPACE;
    const text = isSpace ? `.space ${zeros}` : disassemble(words[address]);
    lines.push(`${text.padEnd(32)}# ${address}: ${hex(words[address] >>> 0, 8)}`);
    address += isSpace ? zeros : 1;
  }
  return lines;
}

export const umasmToolchain: Toolchain = {
  ...UMASM_TOOLCHAIN,
  build: assemble,
  names: findNames,
  outliner: umasmOutliner,
  describe,
};
