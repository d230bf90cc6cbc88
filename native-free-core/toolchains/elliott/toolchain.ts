// The Elliott 903's toolchain, as targets/targets.ts loads it. build.ts does the building. A finished program is a
// paper tape with its own loader, which cannot be disassembled in general, so it is described by listing its rows.
import type { Toolchain } from '../../common/toolchain';
import { decimalLines, readTape } from '../../formats/paper-tape/tapes';
import { buildProgram } from './build';
import { findNames } from './names';
import { ELLIOTT_TOOLCHAIN } from './profile';

export const elliottToolchain: Toolchain = {
  ...ELLIOTT_TOOLCHAIN,
  build: buildProgram,
  names: findNames,
  describe: ({ name, bytes }) => decimalLines(readTape(bytes, name)),
};
