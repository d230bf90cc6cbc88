import type { Toolchain } from '../../common/toolchain';
import { buildProgram } from './build/build';
import { OS9_TOOLCHAIN } from './profile';
import { disassemble } from './tools/disassemble';

export const os9Toolchain: Toolchain = {
  ...OS9_TOOLCHAIN,
  build: buildProgram,
  describe: ({ name, bytes }) => disassemble(bytes, name),
};
