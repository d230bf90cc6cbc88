// The source languages of all the toolchains, for the editor, which knows none of them by name. The page imports this
// file, so nothing that it imports may lead to an assembler or a compiler.
import type { Language } from '../common/language';
import { extensionOf } from '../common/source-files';
import { BASIC09_LANGUAGE } from '../toolchains/basic09/language';
import { GPM_LANGUAGE } from '../toolchains/elliott/gpm/language';
import { LOWL_LANGUAGE } from '../toolchains/elliott/lowl/language';
import { SIR_LANGUAGE } from '../toolchains/elliott/sir/language';
import { ASSEMBLY_LANGUAGE } from '../toolchains/os9/reference/assembly-language';
import { C_LANGUAGE } from '../toolchains/os9/reference/c-language';
import { UMASM_LANGUAGE } from '../toolchains/umasm/language';

/** A file with an unlisted extension is offered to them in this order. Assembly is last, as it takes any extension. */
export const LANGUAGES: readonly Language[] = [
  BASIC09_LANGUAGE,
  SIR_LANGUAGE,
  GPM_LANGUAGE,
  LOWL_LANGUAGE,
  UMASM_LANGUAGE,
  C_LANGUAGE,
  ASSEMBLY_LANGUAGE,
];

/** Goes by the file's extension, and failing that by its text. */
export function languageOf(path: string, text: string): Language | undefined {
  // The name of a built-in source stands in angle brackets, as in <stdio.h>.
  const extension = extensionOf(path.replace(/>$/, ''));
  const byExtension = LANGUAGES.find(({ extensions }) => extensions.includes(extension));
  return byExtension ?? LANGUAGES.find((language) => language.recognizes?.(text, extension));
}
