import { NOTATION } from '../../chips/m6809/notation';
import type { ToolchainProfile } from '../../common/toolchain';
import { startsWithModule } from '../../formats/os9/module';
import { moduleNameFor } from './build/module-name';

export const OS9_TOOLCHAIN: ToolchainProfile = {
  name: 'OS-9/6809',
  programKind: 'os9-module',
  notation: NOTATION,
  sourceExtensions: ['.a', '.c', '.asm', '.as', '.s', '.r'],
  programExtension: '',
  isProgram: startsWithModule,
  moduleNameFor,
};
