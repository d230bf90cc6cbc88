// Makes the settings for one program, in the form of a ferrite.json. It starts from what a makefile or a script says,
// if there is one, and adds what the sources turn out to need: neighbours, include folders and the system's defines.
import type { Outline } from '../common/outline';
import { extensionOf, stemOf } from '../common/source-files';
import type { BuildOptions, Defines } from '../common/toolchain';
import { suggestName } from '../formats/rbf/names';
import type { Candidate } from './candidates';
import type { Recipe, RecipeSource } from './make/recipes';
import { gather, type Gathered } from './neighbours';
import { folderPart, lastPart, normalPath } from './paths';
import type { ProjectFile } from './project-file';
import { Questions, type Question } from './questions';
import type { Survey } from './survey';

export interface Draft {
  candidate: Candidate;
  /** The paths are relative to the survey's tree. */
  settings: Pick<ProjectFile, 'name' | 'libraries' | 'options'> & { sources: string[] };
  outlines: Map<string, Outline>;
  /** Whether every file was found and every name is defined. */
  isComplete: boolean;
  /** Each note is a sentence about something that was assumed, or done without. */
  notes: string[];
  questions: Question[];
}

const MAX_PROGRAM_NAME = 29;
/** A header that is found may lead to further sources, and those to further headers. */
const MAX_ROUNDS = 4;
const INCLUDE_FOLDER_NAMES = ['include', 'includes', 'inc', 'h', 'headers', 'defs'];
const INCLUDE_LEVELS_DOWN = 2;

/** `stated` holds the options of a ferrite.json that leaves the sources to be worked out. */
export function draftFor(
  survey: Survey,
  candidate: Candidate,
  choices: readonly string[],
  stated?: BuildOptions,
): Draft {
  const { main, listed } = candidate;
  const recipe = listed?.recipe;
  const given = recipe ? [...recipe.sources.map(({ file }) => file), ...recipe.libraries] : [];
  if (!given.includes(main)) given.unshift(main);
  const members = recipe?.members.map(({ file }) => file) ?? [];
  const known = recipe ? optionsOf(recipe) : {};
  const includeFolders = [...(stated?.includeFolders ?? []), ...(known.includeFolders ?? [])];
  const options = { ...known, includeFolders, defines: { ...known.defines, ...stated?.defines } };

  let questions: Questions;
  let gathered: Gathered;
  let isSettled = false;
  let rounds = 0;
  do {
    questions = new Questions(choices);
    gathered = gather(survey, { main, given, members, isListed: recipe !== undefined, options }, questions);
    const found = foldersForMissingIncludes(survey, gathered.outlines).filter((each) => !includeFolders.includes(each));
    includeFolders.push(...found);
    isSettled = found.length === 0;
    rounds++;
  } while (!isSettled && rounds < MAX_ROUNDS);

  const { outlines, lacking } = gathered;
  const files = [...outlines.keys()];
  const libraries = files.filter((file) => outlines.get(file)?.role === 'library');
  const sources = files.filter((file) => !libraries.includes(file));
  const added = files.filter((file) => !given.includes(file) && !members.includes(file));
  const expected = expectedDefines(outlines, options.defines);
  const notes = [
    ...(listed?.notes ?? []),
    ...(recipe?.missing ?? []).map((name) => `${listed?.file} names ${name}, which is not here.`),
    ...Object.keys(expected).map((name) => `${name} is defined, since the sources test for it.`),
  ];
  if (listed && added.length > 0) notes.push(`Added ${added.join(', ')}, for what the listed files lack.`);

  const keepsOrder = recipe !== undefined && added.length === 0;
  const ordered = keepsOrder ? sources : survey.inLinkOrder(sources, options);
  const name = programNameOf(candidate);
  const isDefaultName = namesakeOf(ordered) === main && name === programName(main);
  const sourceDefines = Object.entries(known.sourceDefines ?? {}).filter(([file]) => outlines.has(file));
  const settings = withoutEmpty({
    name: isDefaultName ? undefined : name,
    sources: ordered,
    libraries,
    options: withoutEmpty({
      includeFolders: includeFolders.map((folder) => folder || '.'),
      defines: { ...expected, ...options.defines },
      sourceDefines: Object.fromEntries(sourceDefines),
      pragmas: recipe?.pragmas,
      edition: recipe?.edition,
      extraMemory: recipe?.extraMemory,
    }),
  });
  const isComplete = lacking.length === 0 && !recipe?.missing.length;
  return { candidate, settings, outlines, isComplete, notes, questions: questions.asked };
}

/** Returns the source that a project is called after. Start-up code comes first in the link order, but is passed over. */
export function namesakeOf(sources: readonly string[]): string {
  return sources.find((source) => !/^(root|cstart)\./i.test(source)) ?? sources[0];
}

export function programName(source: string): string {
  return suggestName(stemOf(source), MAX_PROGRAM_NAME);
}

function programNameOf({ main, listed }: Candidate): string {
  const written = listed?.recipe.name;
  if (written === undefined) return programName(main);
  return extensionOf(written) === '.um' ? programName(written) : suggestName(written, MAX_PROGRAM_NAME);
}

/** The defines that all the compiled sources share become the project's, and the others stay with their sources. */
function optionsOf({ sources, members, includeFolders }: Recipe): BuildOptions {
  const all = [...sources, ...members];
  const hasC = all.some(({ file }) => extensionOf(file) === '.c');
  // A compiler's defines do not reach the assembler, so assembly language beside C must not get them.
  const isUniform = !hasC || all.every(({ file }) => extensionOf(file) === '.c');
  const isShared = ([name, value]: [string, string | number]): boolean =>
    isUniform && all.every(({ defines }) => defines[name] === value);
  const ownOf = ({ file, defines }: RecipeSource): [string, Defines] => [
    file,
    Object.fromEntries(Object.entries(defines).filter((define) => !isShared(define))),
  ];
  return {
    includeFolders,
    defines: Object.fromEntries(Object.entries(all[0].defines).filter(isShared)),
    sourceDefines: Object.fromEntries(all.map(ownOf).filter(([, own]) => Object.keys(own).length > 0)),
  };
}

/** Returns the defines that the sources expect of their compiler, and that nobody has given. */
function expectedDefines(outlines: ReadonlyMap<string, Outline>, given: Defines): Defines {
  const expected = [...outlines.values()].flatMap(({ expects = {} }) => Object.entries(expects));
  return Object.fromEntries(expected.filter(([name]) => !Object.hasOwn(given, name)));
}

/** Looks below each source's folder, and in the folders above that are named as headers' folders are. */
function foldersForMissingIncludes(survey: Survey, outlines: ReadonlyMap<string, Outline>): string[] {
  const { tree } = survey;
  const found = new Set<string>();
  for (const [file, { missingIncludes }] of outlines) {
    const outliner = survey.outlinerOf(file);
    const wanted = missingIncludes.filter((name) => !outliner?.hasBuiltIn(name));
    if (wanted.length === 0) continue;
    const named = tree.foldersAbove().flatMap((above) => INCLUDE_FOLDER_NAMES.map((name) => normalPath(above, name)));
    const folders = [...tree.foldersUnder(folderPart(file), INCLUDE_LEVELS_DOWN), '', ...named];
    // Another library's standard headers would hide the built-in ones, which match the library that is linked.
    const hidesBuiltIn = (folder: string): boolean =>
      tree.filesIn(folder).some((each) => extensionOf(each) === '.h' && outliner?.hasBuiltIn(lastPart(each)));
    for (const name of wanted) {
      const holders = folders.filter((folder) => tree.file(normalPath(folder, name)) !== undefined);
      const holder = holders.flatMap((folder) => tree.folder(folder) ?? []).find((folder) => !hidesBuiltIn(folder));
      if (holder !== undefined) found.add(holder);
    }
  }
  return [...found];
}

/** Leaves out the optional settings that say nothing, so that a saved file is short. */
function withoutEmpty<Settings extends object>(settings: Settings): Settings {
  const isEmpty = (value: unknown): boolean =>
    value === undefined || (typeof value === 'object' && value !== null && Object.keys(value).length === 0);
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => !isEmpty(value))) as Settings;
}
