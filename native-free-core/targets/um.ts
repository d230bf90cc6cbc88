import { hex } from '../common/format';
import type { Target } from '../common/target';
import { assemble } from '../toolchains/umasm/assemble';
import { disassemble } from '../chips/um/instructions';
import { programWords, UmMachine } from '../machines/um/um-machine';
import { UM } from '../toolchains/umasm/profile';

const LEAST_SPACE = 4;

export const um: Target = {
  ...UM,
  build: assemble,
  createMachine: (program, setup) => new UmMachine(program, setup),

  describe(program) {
    const words = programWords(program);
    const lines: string[] = [];
    for (let address = 0, zeros; address < words.length; address += zeros >= LEAST_SPACE ? zeros : 1) {
      for (zeros = 0; words[address + zeros] === 0;) zeros++;
      const text = zeros >= LEAST_SPACE ? `.space ${zeros}` : disassemble(words[address]);
      lines.push(`${text.padEnd(32)}# ${address}: ${hex(words[address] >>> 0, 8)}`);
    }
    return lines;
  },
};
