// Makes the settings for one program, in the form of a ferrite.json. It starts from what a makefile or a script says,
// if there is one, and adds what the sources turn out to need: neighbours, include folders and the system's defines.
import type { Outline } from '../common/outline';
import { extensionOf, stemOf } from '../common/source-files';
import type { BuildOptions, Defines } from '../common/toolchain';
import { suggestName } from '../formats/rbf/names';
import type { Candidate } from './candidates';
import { foldersForIncludes, foldersForOwnDefs } from './include-search';
import type { Recipe, RecipeSource } from './make/recipes';
import { gather, type Gathered } from './neighbours';
import { lastPart } from './paths';
import type { ProjectFile } from './project-file';
import { Questions, type Question } from './questions';
import type { Survey } from './survey';
import { BUILT_IN_SYSTEM, otherSystemsFor, type System } from './systems';

export interface Draft {
  candidate: Candidate;
  /** The paths are relative to the survey's tree. */
  settings: Pick<ProjectFile, 'name' | 'libraries' | 'options'> & { sources: string[] };
  outlines: Map<string, Outline>;
  /** The number of files that were not found, and of names that nothing defines. */
  gaps: number;
  /** Each note is a sentence about something that was assumed, or done without. */
  notes: string[];
  questions: Question[];
}

const MAX_PROGRAM_NAME = 29;
const MAX_ROUNDS = 4;

/** `stated` holds the options of a ferrite.json that leaves the sources to be worked out. */
export function draftFor(
  survey: Survey,
  candidate: Candidate,
  choices: readonly string[],
  stated?: BuildOptions,
): Draft {
  let best = new Drafter(survey, candidate, choices, stated, BUILT_IN_SYSTEM).draft();
  for (const system of best.gaps > 0 ? otherSystemsFor(survey, candidate.main) : []) {
    const other = new Drafter(survey, candidate, choices, stated, system).draft();
    if (other.gaps < best.gaps) best = other;
    if (best.gaps === 0) break;
  }
  return best;
}

class Drafter {
  /** The files that are known to belong to the program, before any neighbour is added. */
  private readonly given: string[];
  private readonly members: string[];
  /** The include folders grow as headers are found. */
  private readonly options: BuildOptions & { includeFolders: string[]; defines: Defines };

  constructor(
    private readonly survey: Survey,
    private readonly candidate: Candidate,
    private readonly choices: readonly string[],
    stated: BuildOptions | undefined,
    private readonly system: System,
  ) {
    const recipe = candidate.listed?.recipe;
    const listed = recipe ? [...recipe.sources.map(({ file }) => file), ...recipe.libraries] : [];
    this.given = listed.includes(candidate.main) ? listed : [candidate.main, ...listed];
    this.members = recipe?.members.map(({ file }) => file) ?? [];
    const known = recipe ? optionsOf(recipe) : {};
    const includeFolders = [stated?.includeFolders ?? [], known.includeFolders ?? [], system.includeFolders].flat();
    this.options = {
      ...known,
      includeFolders: [...new Set(includeFolders)],
      defines: { ...known.defines, ...stated?.defines },
    };
  }

  draft(): Draft {
    const { survey, candidate, system } = this;
    const { listed } = candidate;
    const { outlines, lacking, questions } = this.gatherAll();
    const known = [...this.given, ...this.members, ...system.files];
    const added = [...outlines.keys()].filter((file) => !known.includes(file));
    const expected = expectedDefines(outlines, this.options.defines);
    const missing = listed?.recipe.missing ?? [];

    const notes = [
      ...(listed?.notes ?? []),
      ...missing.map((name) => `${listed?.file} names ${name}, which is not here.`),
      ...Object.keys(expected).map((name) => `${name} is defined, since the sources test for it.`),
    ];
    if (listed && added.length > 0) notes.push(`Added ${added.join(', ')}, for what the listed files lack.`);
    if (system.note !== undefined) notes.push(system.note);

    const unfound = [...outlines].flatMap(([file, { missingIncludes }]) =>
      missingIncludes.filter((name) => !survey.outlinerOf(file)?.hasBuiltIn(lastPart(name))),
    );
    const gaps = lacking.length + missing.length + new Set(unfound).size;
    const keepsOrder = listed !== undefined && added.length === 0 && system.files.length === 0;
    return { candidate, settings: this.settingsFor(outlines, expected, keepsOrder), outlines, gaps, notes, questions };
  }

  /** A header that is found may lead to further sources, and those to further headers, so this goes in rounds. */
  private gatherAll(): Gathered & { questions: Question[] } {
    const { survey, candidate, members, options, system } = this;
    const given = [...this.given, ...system.files];
    const gathering = { main: candidate.main, given, members, isListed: candidate.listed !== undefined, options };
    const ofDefs = new Questions(this.choices);
    for (let round = 1; ; round++) {
      const ofFiles = new Questions(this.choices);
      const gathered = gather(survey, gathering, ofFiles);
      const found = foldersForIncludes(survey, gathered.outlines);
      if (system.hasOwnDefs) found.push(...foldersForOwnDefs(survey, gathered.outlines, ofDefs));
      const fresh = [...new Set(found)].filter((folder) => !options.includeFolders.includes(folder));
      if (fresh.length === 0 || round === MAX_ROUNDS)
        return { ...gathered, questions: [...ofDefs.asked, ...ofFiles.asked] };
      options.includeFolders.push(...fresh);
    }
  }

  private settingsFor(outlines: Draft['outlines'], expected: Defines, keepsOrder: boolean): Draft['settings'] {
    const { survey, candidate, options, system } = this;
    const recipe = candidate.listed?.recipe;
    const isLibrary = (file: string): boolean => outlines.get(file)?.role === 'library';
    const unordered = [...outlines.keys()].filter((file) => !isLibrary(file));
    const sources = keepsOrder ? unordered : survey.inLinkOrder(unordered, options);
    // The other libraries need the system's, so that is searched last.
    const own = [...outlines.keys()].filter((file) => !system.files.includes(file));
    const name = programNameOf(candidate);
    const isDefaultName = namesakeOf(sources) === candidate.main && name === programName(candidate.main);
    return withoutEmpty({
      name: isDefaultName ? undefined : name,
      sources,
      libraries: [...own, ...system.files].filter(isLibrary),
      options: withoutEmpty({
        includeFolders: options.includeFolders.map((folder) => folder || '.'),
        defines: { ...expected, ...options.defines },
        sourceDefines: Object.fromEntries(
          Object.entries(options.sourceDefines ?? {}).filter(([file]) => outlines.has(file)),
        ),
        pragmas: recipe?.pragmas,
        edition: recipe?.edition,
        extraMemory: recipe?.extraMemory,
      }),
    });
  }
}

/**
 * Returns the source that a project is called after. Start-up code comes first in the link order, but is passed over.
 */
export function namesakeOf(sources: readonly string[]): string {
  return sources.find((source) => !/^(root|cstart)\./i.test(lastPart(source))) ?? sources[0];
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

/** Leaves out the optional settings that say nothing, so that a saved file is short. */
function withoutEmpty<Settings extends object>(settings: Settings): Settings {
  const isEmpty = (value: unknown): boolean =>
    value === undefined || (typeof value === 'object' && value !== null && Object.keys(value).length === 0);
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => !isEmpty(value))) as Settings;
}
