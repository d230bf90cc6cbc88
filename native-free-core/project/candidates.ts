// Lists the programs that a folder holds: those that its makefiles and scripts build, and those that start in its
// sources.
import { extensionOf, stemOf } from '../common/source-files';
import { UserError } from '../common/user-error';
import { readRecipes, recipeFilesIn, type Recipe } from './make/recipes';
import type { Option } from './questions';
import type { Survey } from './survey';

/** A program that may be the one that is meant. Its paths are relative to the survey's tree. */
export interface Candidate extends Option {
  main: string;
  listed?: Listed;
}

/** What a makefile or a script says of a program. */
export interface Listed {
  file: string;
  recipe: Recipe;
  notes: string[];
}

/** No more makefiles and scripts than this are read in one folder. */
const MAX_RECIPE_FILES = 20;

export function plainCandidate(survey: Survey, main: string): Candidate {
  return { id: survey.tree.pathOf(main), label: main, main };
}

/** The most telling file's programs come first. A file that cannot be read gets a sentence in `faults`. */
export function listedCandidates(survey: Survey, faults: string[]): Candidate[] {
  const isBuiltIn = (name: string): boolean => survey.outlinerOf(name)?.hasBuiltIn(name) ?? false;
  const candidates: Candidate[] = [];
  for (const file of recipeFilesIn(survey.tree).slice(0, MAX_RECIPE_FILES)) {
    try {
      const { recipes, notes } = readRecipes(survey.tree, file, isBuiltIn);
      candidates.push(...recipes.flatMap((recipe) => candidateFor(survey, { file, recipe, notes }) ?? []));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      faults.push(`${file} was passed over: ${error.message}.`);
    }
  }
  return candidates.filter(({ id }, index) => candidates.findIndex((other) => other.id === id) === index);
}

/** Undefined if no program starts in any of the recipe's sources. */
function candidateFor(survey: Survey, listed: Listed): Candidate | undefined {
  const { sources, members, name } = listed.recipe;
  const files = [...sources, ...members].map(({ file }) => file);
  // A lone source in assembly language may have its `mod` in a file that it includes.
  const main =
    files.length === 1 && extensionOf(files[0]) !== '.c' ? files[0] : mainAmong(survey, files, listed.recipe);
  if (main === undefined) return undefined;
  const label = name ?? stemOf(main);
  return { id: `${survey.tree.pathOf(listed.file)}:${label}`, label, main, listed };
}

function mainAmong(survey: Survey, files: readonly string[], { sources, includeFolders }: Recipe): string | undefined {
  const starters = files.filter((file) => extensionOf(file) === '.r' || survey.mayStart(file));
  if (starters.length <= 1) return starters.at(0);
  const mains = starters.filter((file) => {
    const defines = sources.find((source) => source.file === file)?.defines;
    return survey.outlineOf(file, { includeFolders, defines }).role === 'main';
  });
  return mains.find((file) => !survey.outlineOf(file).joins) ?? mains.at(0) ?? starters[0];
}

/** Lists the sources of a folder at which a program seems to start. No outline is made. */
export function startersIn(survey: Survey, folder = ''): string[] {
  return survey.sourcesIn(folder).filter((file) => survey.mayStart(file));
}

/** Keeps one candidate of those that are the same program according to different files. */
export function distinct(candidates: readonly Candidate[]): Candidate[] {
  return candidates.filter(({ main, listed }) => {
    const first = candidates.find((other) => other.main === main);
    return first?.listed?.file === listed?.file;
  });
}
