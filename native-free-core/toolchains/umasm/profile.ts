// What is known of the Universal Machine's toolchain without loading its assembler: which files are its sources, and
// which are its finished programs.
import { NOTATION } from '../../chips/um/notation';
import { extensionOf } from '../../common/source-files';
import type { ToolchainProfile } from '../../common/toolchain';

export const UMASM_TOOLCHAIN: ToolchainProfile = {
  name: 'Universal Machine',
  programKind: 'um-image',
  sourceExtensions: ['.ums'],
  programExtension: '.um',
  notation: NOTATION,
  // A program has no header, so only its name can tell.
  isProgram: (_, path) => ['.um', '.umz'].includes(extensionOf(path)),
};
