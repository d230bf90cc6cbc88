import type { Target } from '../common/target';
import { buildProgram } from './build';
import { ElliottMachine } from './machine/elliott-machine';
import { ELLIOTT } from './profile';
import { decimalLines, readTape } from './tapes';

export const elliott: Target = {
  ...ELLIOTT,
  build: buildProgram,
  describe: ({ name, bytes }) => decimalLines(readTape(bytes, name)),
  createMachine: (program, setup) => new ElliottMachine(program, setup),
};
