import type { Toolchain } from '../../common/toolchain';
import { decimalLines, readTape } from '../../formats/paper-tape/tapes';
import { buildProgram } from './build';
import { ELLIOTT_TOOLCHAIN } from './profile';

export const elliottToolchain: Toolchain = {
  ...ELLIOTT_TOOLCHAIN,
  build: buildProgram,
  describe: ({ name, bytes }) => decimalLines(readTape(bytes, name)),
};
