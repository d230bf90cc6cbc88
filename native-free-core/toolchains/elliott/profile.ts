import { NOTATION } from '../../chips/elliott903/notation';
import { extensionOf } from '../../common/source-files';
import type { ToolchainProfile } from '../../common/toolchain';
import { isNamedDecimal, isNamedRaw, looksDecimal } from '../../formats/paper-tape/tapes';
import { RUNOUT } from '../../formats/paper-tape/telecode';

const LEAST_RUNOUT = 8;
const SOURCE_EXTENSIONS = ['.sir', '.gpm', '.lwl', '.lowl', '.900'];

export const ELLIOTT_TOOLCHAIN: ToolchainProfile = {
  name: 'Elliott 903',
  programKind: 'elliott-tape',
  sourceExtensions: SOURCE_EXTENSIONS,
  programExtension: '.tape',
  notation: NOTATION,
  isProgram(start, path) {
    const extension = extensionOf(path);
    const firstRow = start.findIndex((row) => row !== RUNOUT);
    // Some disk images start with nothing but zeros, so that takes a name such as the archive's.
    const startsBlank =
      firstRow < 0 ? start.length > LEAST_RUNOUT && /^\.(bin|\d)$/.test(extension) : firstRow >= LEAST_RUNOUT;
    // A source may be on tape too.
    const isSource = SOURCE_EXTENSIONS.includes(extension);
    return isNamedRaw(path) || (isNamedDecimal(path) && looksDecimal(start)) || (startsBlank && !isSource);
  },
};
