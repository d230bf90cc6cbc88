// What is known of the Basic09 toolchain without loading it: which files are its sources.
import { NOTATION } from '../../chips/m6809/notation';
import type { ToolchainProfile } from '../../common/toolchain';
import { looksLikeBasic09 } from './syntax';

export const BASIC09_TOOLCHAIN: ToolchainProfile = {
  name: 'Basic09',
  programKind: 'basic09-source',
  notation: NOTATION,
  sourceExtensions: ['.b09', '.bas'],
  recognizes: looksLikeBasic09,
  programExtension: '',
  // A packed procedure is a module like any other, and so is the OS-9 toolchain's.
  isProgram: () => false,
};
