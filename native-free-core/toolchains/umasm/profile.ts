import { NOTATION } from '../../chips/um/notation';
import { extensionOf } from '../../common/source-files';
import type { ToolchainProfile } from '../../common/toolchain';

export const UMASM_TOOLCHAIN: ToolchainProfile = {
  name: 'Universal Machine',
  programKind: 'um-image',
  sourceExtensions: ['.ums'],
  programExtension: '.um',
  notation: NOTATION,
  // The files have no header.
  isProgram: (_, path) => ['.um', '.umz'].includes(extensionOf(path)),
};
