// The archive of Elliott 900 software gives every text the extension .900, whatever its language. Both the build and
// the editor therefore tell the language of such a file from what it says.

export type ElliottLanguage = 'sir' | 'gpm' | 'lowl';

export const ARCHIVE_TEXT_EXTENSION = '.900';

/** A LOWL program opens with PRGST, either plainly or as a macro call. */
const LOWL_START = /^\s*(PRGST\s+'|:PRGST,)/im;
const GPM_DEFINITION = /^\s*\$DEF,/m;

/** Returns undefined for a file with any other extension. */
export function archiveLanguageOf(text: string, extension: string): ElliottLanguage | undefined {
  if (extension !== ARCHIVE_TEXT_EXTENSION) return undefined;
  if (LOWL_START.test(text)) return 'lowl';
  if (GPM_DEFINITION.test(text)) return 'gpm';
  return 'sir';
}
