// What the command and the workbench know of the OS-9 toolchain without loading its tools, which toolchain.ts has.
import { NOTATION } from '../../chips/m6809/notation';
import type { ToolchainProfile } from '../../common/toolchain';
import { startsWithModule } from '../../formats/os9/module';
import { moduleNameFor } from './build/module-name';

export const OS9_TOOLCHAIN: ToolchainProfile = {
  name: 'OS-9/6809',
  programKind: 'os9-module',
  notation: NOTATION,
  sourceExtensions: ['.a', '.c', '.asm', '.as', '.s', '.r'],
  // A program on OS-9 is a file with no extension.
  programExtension: '',
  isProgram: startsWithModule,
  moduleNameFor,
};
