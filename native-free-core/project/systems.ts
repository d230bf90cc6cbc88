// The system that a program is built against: its headers or defs, its start-up code and its library. Ferrite's own are
// built in. A program that needs more than those have may find its own on its disk, or in the folders above it:
//
//   DEFS/stdio.h, LIB/cstart.r, LIB/clib.l   for C, and only all together, since each depends on the others' insides
//   a defsfile and what that uses            for assembly language
import { normalPath } from './paths';
import type { Survey } from './survey';

export interface System {
  includeFolders: string[];
  /** The start-up code and the libraries. */
  files: string[];
  /** Whether to look for the user's own defs. */
  hasOwnDefs?: boolean;
  note?: string;
}

export const BUILT_IN_SYSTEM: System = { includeFolders: [], files: [] };

/** Lists the other systems that are worth a try for a program, the likeliest first. */
export function otherSystemsFor(survey: Survey, main: string): System[] {
  const { tree } = survey;
  const kits = survey.outlinerOf(main)?.kitsFor?.(main);
  if (!kits)
    return [
      {
        ...BUILT_IN_SYSTEM,
        hasOwnDefs: true,
        note: "The system's own defs are used, since the built-in ones lack some names.",
      },
    ];
  return tree.foldersAbove().flatMap((above) =>
    kits.flatMap((kit): System[] => {
      const headers = tree.folder(normalPath(above, kit.headers));
      const find = (names: readonly string[]): string[] =>
        names.flatMap((name) => tree.file(normalPath(above, name)) ?? []);
      const files = find(kit.required);
      if (headers === undefined || files.length < kit.required.length) return [];
      const used = `The headers in ${headers} and ${files.join(' and ')} are used`;
      const note = `${used}, since the built-in ones lack something.`;
      return [{ includeFolders: [headers], files: [...files, ...find(kit.optional)], note }];
    }),
  );
}
