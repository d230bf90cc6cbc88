import type { Target } from '../common/target';
import { buildProgram } from '../toolchains/elliott/build';
import { ElliottMachine } from '../machines/elliott/elliott-machine';
import { ELLIOTT } from '../toolchains/elliott/profile';
import { decimalLines, readTape } from '../formats/paper-tape/tapes';

export const elliott: Target = {
  ...ELLIOTT,
  build: buildProgram,
  describe: ({ name, bytes }) => decimalLines(readTape(bytes, name)),
  createMachine: (program, setup) => new ElliottMachine(program, setup),
};
