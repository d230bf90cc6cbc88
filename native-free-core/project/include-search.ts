// Finds the folders that hold the files which a program includes, and which its build would not find for itself.
import type { Outline } from '../common/outline';
import { extensionOf } from '../common/source-files';
import { folderPart, lastPart, normalPath } from './paths';
import type { Questions } from './questions';
import type { Survey } from './survey';

const FOLDER_NAMES = ['include', 'includes', 'inc', 'h', 'headers', 'defs'];
const LEVELS_DOWN = 2;
/** Of the ports of a system that each have their own defs, this one is nearest to the machine that Ferrite runs. */
const LIKELY_PORT = /(^|\/)coco[13]?(\/|$)/i;

/** Looks below each source's folder, and in the folders above that are named as headers' folders are. */
export function foldersForIncludes(survey: Survey, outlines: ReadonlyMap<string, Outline>): string[] {
  const found = new Set<string>();
  for (const [file, { missingIncludes }] of outlines) {
    const outliner = survey.outlinerOf(file);
    // Another library's standard headers would hide the built-in ones, which match the library that is linked.
    const hidesBuiltIn = (folder: string): boolean =>
      survey.tree.filesIn(folder).some((each) => extensionOf(each) === '.h' && outliner?.hasBuiltIn(lastPart(each)));
    for (const name of missingIncludes.filter((each) => !outliner?.hasBuiltIn(each))) {
      const holder = holdersOf(survey, name, usualFolders(survey, file)).find((folder) => !hidesBuiltIn(folder));
      if (holder !== undefined) found.add(holder);
    }
  }
  return [...found];
}

/**
 * Finds the system's own defs, for which the built-in ones would otherwise stand in. They may be in a port's folder.
 */
export function foldersForOwnDefs(
  survey: Survey,
  outlines: ReadonlyMap<string, Outline>,
  questions: Questions,
): string[] {
  const { tree } = survey;
  const found = new Set<string>();
  for (const [file, { missingIncludes }] of outlines) {
    for (const name of missingIncludes.filter((each) => survey.outlinerOf(file)?.hasBuiltIn(lastPart(each)))) {
      const ports = holdersOf(survey, name, tree.foldersUnder(normalPath(folderPart(file), '..'), LEVELS_DOWN));
      const usual = holdersOf(survey, name, usualFolders(survey, file)).slice(0, 1);
      // A name such as ../defsfile leads to one file from several folders.
      const holders = new Map([...usual, ...ports].map((folder) => [normalPath(folder, name), folder]));
      const options = [...holders.keys()].map((label) => ({ id: tree.pathOf(label), label }));
      if (options.length === 0) continue;
      const nearest = usual.length > 0 ? options[0] : undefined;
      const likely = options.find(({ label }) => LIKELY_PORT.test(label)) ?? nearest;
      const chosen = questions.chooseFile(`Several files could be ${lastPart(name)}`, options, likely);
      found.add(holders.get(chosen.label) ?? '');
    }
  }
  return [...found];
}

function usualFolders({ tree }: Survey, file: string): string[] {
  const named = tree.foldersAbove().flatMap((above) => FOLDER_NAMES.map((name) => normalPath(above, name)));
  return [...tree.foldersUnder(folderPart(file), LEVELS_DOWN), '', ...named];
}

function holdersOf({ tree }: Survey, name: string, folders: readonly string[]): string[] {
  const existing = folders.flatMap((folder) => tree.folder(folder) ?? []);
  return existing.filter((folder) => tree.file(normalPath(folder, name)) !== undefined);
}
