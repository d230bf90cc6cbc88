// What is known of the Elliott 903's toolchain without loading its tools: which files are its sources, and which are
// its finished programs. A program is a paper tape, which has no header, so it is recognised by its name or by
// guessing.
import { NOTATION } from '../../chips/elliott903/notation';
import { extensionOf } from '../../common/source-files';
import type { ToolchainProfile } from '../../common/toolchain';
import { isNamedDecimal, isNamedRaw, looksDecimal } from '../../formats/paper-tape/tapes';
import { RUNOUT } from '../../formats/paper-tape/telecode';

/** A file that starts with this many blank rows is taken for a tape. */
const MIN_RUNOUT = 8;
const SOURCE_EXTENSIONS = ['.sir', '.gpm', '.lwl', '.lowl', '.900'];

function startsWithBlankTape(start: Uint8Array, extension: string): boolean {
  const firstPunched = start.findIndex((row) => row !== RUNOUT);
  if (firstPunched >= 0) return firstPunched >= MIN_RUNOUT;
  // Some disk images also start with nothing but zeros, so such a file must have a name like those of archived tapes.
  return start.length > MIN_RUNOUT && /^\.(bin|\d)$/.test(extension);
}

function isTape(start: Uint8Array, path: string): boolean {
  if (isNamedRaw(path)) return true;
  if (isNamedDecimal(path) && looksDecimal(start)) return true;
  // A source may be the image of a tape too, but is not a program.
  const extension = extensionOf(path);
  return !SOURCE_EXTENSIONS.includes(extension) && startsWithBlankTape(start, extension);
}

export const ELLIOTT_TOOLCHAIN: ToolchainProfile = {
  name: 'Elliott 903',
  programKind: 'elliott-tape',
  sourceExtensions: SOURCE_EXTENSIONS,
  programExtension: '.tape',
  notation: NOTATION,
  isProgram: isTape,
};
