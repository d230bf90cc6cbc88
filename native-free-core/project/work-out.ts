// Works out the project that a folder or a source means, where no ferrite.json lists the sources. There are two steps:
//
//   which program   candidates.ts lists the programs that the makefiles and scripts build (make/), or else those that
//                   start in the sources. This file chooses among them, or leaves a question (questions.ts)
//   what it needs   draft.ts makes its settings, and neighbours.ts adds the files that define what it lacks
//
// The result has the form of a ferrite.json, so it is built as one is, and can be saved as one.
import { stemOf } from '../common/source-files';
import type { BuildOptions } from '../common/toolchain';
import { UserError } from '../common/user-error';
import { distinct, listedCandidates, plainCandidate, startersIn, type Candidate } from './candidates';
import { draftFor, type Draft } from './draft';
import { describeForeign } from './foreign';
import { languageOfExtension } from './foreign-languages';
import { isNamedAsTest, lastPart, normalPath, sameName } from './paths';
import { Questions, type Option, type Question } from './questions';
import { Survey, type SurveyContext } from './survey';

export interface WorkContext extends SurveyContext {
  /** The user's answers to earlier questions, the latest first. */
  choices: readonly string[];
  /** The options of a ferrite.json that leaves the sources to be worked out. */
  stated?: BuildOptions;
}

export interface WorkedOut extends Pick<Draft, 'settings' | 'notes' | 'questions'> {
  /** The folder that the settings' paths start in. */
  folder: string;
  /** The path of the source at which the program starts. */
  main: string;
  /** The name of the makefile or script that lists the sources, if one does. */
  basis?: string;
}

/** How far up a source's makefile is looked for, and how far down a folder's programs are. */
const MAKEFILE_LEVELS_UP = 2;
const PROGRAM_LEVELS_DOWN = 3;
/** Of more programs than this in one folder, none is examined to see whether it is only part of another. */
const MAX_EXAMINED = 24;

/** Undefined if no program starts in the folder itself. */
export function workOutFolder(folder: string, context: WorkContext): WorkedOut | undefined {
  const survey = new Survey(context, folder);
  const faults: string[] = [];
  const listed = listedCandidates(survey, faults);
  const { candidates, likely } = programsIn(survey, listed, context);
  if (candidates.length === 0) return undefined;
  const questions = new Questions(context.choices);
  const message = `${context.files.nameOf(folder) || 'The folder'} holds several programs`;
  const chosen = questions.chooseProgram(message, candidates, likely);
  return resultOf(survey, bestDraft(survey, chosen, listed, context), questions, faults);
}

/** For a folder that holds no program itself, chooses one from the nearest folders below it that hold any. */
export function chooseBelow(
  folder: string,
  projectFileName: string,
  context: WorkContext,
): { folder: string; choice: string; questions: Question[] } | undefined {
  const { tree } = new Survey(context, folder);
  const below = tree.foldersUnder('', PROGRAM_LEVELS_DOWN);
  const options: (Option & { folder: string })[] = [];
  for (let level = 1; level <= PROGRAM_LEVELS_DOWN; level++) {
    const isInProgram = (each: string): boolean => options.some((option) => each.startsWith(`${option.folder}/`));
    for (const each of below.filter((path) => path.split('/').length === level && !isInProgram(path))) {
      const path = tree.pathOf(each);
      if (tree.file(normalPath(each, projectFileName)) !== undefined) {
        options.push({ id: path, label: each, folder: each });
        continue;
      }
      const survey = new Survey(context, path);
      const { candidates } = programsIn(survey, listedCandidates(survey, []), context);
      options.push(...candidates.map(({ id, label }) => ({ id, label: `${each}/${label}`, folder: each })));
    }
    // A lone program near the top may be only a tool of those further down, unless it lies in the folder for sources.
    if (options.length > 1 || options.some((option) => /^(src|sources?)$/i.test(option.folder))) break;
  }
  if (options.length === 0) return undefined;
  const questions = new Questions(context.choices);
  const message = `${context.files.nameOf(folder) || 'The folder'} holds several programs`;
  const chosen = questions.chooseProgram(message, options);
  return { folder: tree.pathOf(chosen.folder), choice: chosen.id, questions: questions.asked };
}

/**
 * For a folder in which no program starts, returns a source whose build will say why: its only one, or one in a foreign
 * language. Throws a UserError if there is none.
 */
export function tellingSourceIn(folder: string, context: WorkContext): string {
  const survey = new Survey(context, folder);
  const sources = survey.tree
    .filesIn('')
    .filter((file) => survey.isNamedAsSource(file) && survey.tree.text(file) !== undefined);
  const telling = sources.length === 1 ? sources[0] : sources.find((file) => isForeign(survey, file));
  if (telling !== undefined) return survey.tree.pathOf(telling);
  for (const file of survey.tree.filesIn('')) {
    const language = languageOfExtension(file);
    if (language) throw new UserError(`${folder} holds no program: ${file} is ${language}, which Ferrite cannot build`);
  }
  const cause = sources.length > 0 ? 'none of its sources has a main, a mainline or a mod' : 'it has no sources';
  throw new UserError(`${folder} holds no program: ${cause}. Name a file, or list the sources in a ferrite.json`);
}

/** `currentFolder` is where relative paths start, unless a makefile or a script builds the file. */
export function workOutSource(folder: string, name: string, currentFolder: string, context: WorkContext): WorkedOut {
  const faults: string[] = [];
  const questions = new Questions(context.choices);
  const message = `Several programs use ${name}`;
  const alone = new Survey(context, folder, currentFolder);
  const places = alone.outlinerOf(name) ? placesAbove(folder, name, context) : [];

  for (const { survey, file } of places) {
    const listed = listedCandidates(survey, faults);
    const users = distinct(listed).filter((candidate) => isListedIn(survey, candidate, file, context));
    if (users.length === 0) continue;
    const owners = users.filter(({ main }) => main === file);
    const options = owners.length > 0 ? owners : users;
    const chosen = questions.chooseProgram(
      message,
      options,
      only(options.filter(({ label }) => sameName(stemOf(label), stemOf(name)))),
    );
    return resultOf(survey, bestDraft(survey, chosen, listed, context), questions, faults);
  }

  if (places.length > 0 && alone.outlineOf(name, context.stated).role === 'part') {
    // The programs that use a part lie beside it, or one level up, or in a folder beside its own.
    for (const { survey, file } of [{ survey: alone, file: name }, ...places.slice(1, 2)]) {
      const drafts = draftsUsing(survey, file, survey === alone, context);
      if (drafts.length === 0) continue;
      const options = drafts.map((draft) => ({ ...draft.candidate, draft }));
      return resultOf(survey, questions.chooseProgram(message, options).draft, questions, faults);
    }
  }
  const draft = draftFor(alone, plainCandidate(alone, name), context.choices, context.stated);
  return resultOf(alone, draft, questions, faults);
}

/** Returns a survey of the file's folder and of those above it, each with the file's path from there. */
function placesAbove(folder: string, name: string, context: WorkContext): { survey: Survey; file: string }[] {
  const places = [{ survey: new Survey(context, folder), file: name }];
  for (let level = 0; level < MAKEFILE_LEVELS_UP; level++) {
    const { survey, file } = places[level];
    const folderName = context.files.nameOf(survey.tree.root);
    if (folderName === '') break;
    places.push({ survey: new Survey(context, survey.tree.pathOf('..')), file: `${folderName}/${file}` });
  }
  return places;
}

/** Whether a listed program has the file as a source, or else includes it or turns out to need it. */
function isListedIn(survey: Survey, candidate: Candidate, file: string, context: WorkContext): boolean {
  const { sources = [], members = [] } = candidate.listed?.recipe ?? {};
  if ([...sources, ...members].some((source) => sameName(source.file, file))) return true;
  if (survey.mayStart(file) && survey.outlineOf(file).role !== 'part') return false;
  return uses(survey, draftFor(survey, candidate, context.choices, context.stated), file);
}

function uses({ tree }: Survey, { outlines }: Draft, file: string): boolean {
  const path = tree.pathOf(file);
  return (
    outlines.has(file) || [...outlines.values()].some(({ includes }) => includes.some((each) => sameName(each, path)))
  );
}

/** A part that is one of several definers is taken for chosen, since it is the one that the user has named. */
function draftsUsing(survey: Survey, file: string, isBeside: boolean, context: WorkContext): Draft[] {
  const folders = isBeside ? [''] : ['', ...['src', 'source'].flatMap((name) => survey.tree.folder(name) ?? [])];
  const choices = [survey.tree.pathOf(file), ...context.choices];
  const mains = folders.flatMap((folder) => startersIn(survey, folder)).filter((main) => isMain(survey, main));
  const drafts = mains.map((main) => draftFor(survey, plainCandidate(survey, main), choices, context.stated));
  return withoutParts(survey, drafts).filter((draft) => uses(survey, draft, file));
}

function isMain(survey: Survey, file: string): boolean {
  const { role, isDerived } = survey.outlineOf(file);
  return (role === 'main' || role === 'whole') && !isDerived;
}

function isForeign({ tree }: Survey, file: string): boolean {
  return tree.isSmall(file) && describeForeign(tree.pathOf(file), tree.files) !== undefined;
}

/** Drops each program whose main file is only a part of another. Of two that need each other, start-up code goes. */
function withoutParts(survey: Survey, drafts: readonly Draft[]): Draft[] {
  const isStartUp = ({ candidate, outlines }: Draft): boolean => outlines.get(candidate.main)?.joins === true;
  const isPartOf = (draft: Draft, other: Draft): boolean => {
    if (other === draft || !uses(survey, other, draft.candidate.main)) return false;
    if (!uses(survey, draft, other.candidate.main)) return true;
    return isStartUp(draft) === isStartUp(other) ? drafts.indexOf(other) < drafts.indexOf(draft) : isStartUp(draft);
  };
  return drafts.filter((draft) => !drafts.some((other) => isPartOf(draft, other)));
}

/** `likely` is the program that is clearly meant, if one is. */
function programsIn(
  survey: Survey,
  listed: readonly Candidate[],
  context: WorkContext,
): { candidates: Candidate[]; likely?: Candidate } {
  const folderName = context.files.nameOf(survey.tree.root);
  const namesake = (among: readonly Candidate[]): Candidate | undefined =>
    only(among.filter(({ label }) => sameName(stemOf(lastPart(label)), folderName)));

  if (listed.length > 0) {
    const candidates = distinct(listed);
    // A plain `make` or `compile` says which programs matter. Among other files, none has the last word.
    const ofUsualFiles = candidates.filter((each) => /^(makefile|compile(\.sh)?)$/i.test(each.listed?.file ?? ''));
    const defaults = (ofUsualFiles.length > 0 ? ofUsualFiles : candidates).filter(
      (each) => each.listed?.recipe.isDefault,
    );
    return { candidates, likely: only(defaults) ?? namesake(candidates) };
  }

  const starters = startersIn(survey);
  const native = starters.filter((file) => !isForeign(survey, file));
  if (native.length > MAX_EXAMINED) {
    const candidates = native.map((file) => plainCandidate(survey, file));
    return { candidates, likely: namesake(candidates) };
  }
  const mains = native.filter((file) => isMain(survey, file));
  const all = mains.map((main) => draftFor(survey, plainCandidate(survey, main), context.choices, context.stated));
  const drafts = withoutParts(survey, all);
  const candidates = drafts.map(({ candidate }) => candidate);
  // Start-up code in a file of its own was written for the folder's program. A lone file beside that is an experiment.
  const hasStartUp = ({ outlines, candidate }: Draft): boolean =>
    [...outlines].some(([file, { place, joins }]) => file !== candidate.main && joins && place !== undefined);
  // The program's tests may use that code too, or the program may start in it.
  const isJoined = ({ outlines }: Draft): boolean =>
    outlines.size > 1 && [...outlines.values()].some(({ place, joins }) => joins && place !== undefined);
  const proper = drafts.filter(({ candidate }) => !isNamedAsTest(candidate.main));
  const meant = only(proper.filter(hasStartUp)) ?? only(proper.filter(isJoined)) ?? only(drafts.filter(hasStartUp));
  return { candidates, likely: meant?.candidate ?? namesake(candidates) };
}

/** Where several files say how to build the program, the first whose version lacks nothing is believed. */
function bestDraft(survey: Survey, chosen: Candidate, listed: readonly Candidate[], context: WorkContext): Draft {
  const draftOf = (candidate: Candidate): Draft => draftFor(survey, candidate, context.choices, context.stated);
  const first = draftOf(chosen);
  if (first.gaps === 0 || !chosen.listed) return first;
  for (const other of listed) {
    // A GNUmakefile beside a makefile is for building the program on Unix.
    const isAlternative = other.main === chosen.main && other.listed?.file !== chosen.listed.file;
    const draft = isAlternative && !/^gnu|unix/i.test(other.listed?.file ?? '') ? draftOf(other) : undefined;
    if (draft?.gaps !== 0) continue;
    const note = `${chosen.listed.file} was passed over, since its program needs something that is not here.`;
    return { ...draft, notes: [note, ...draft.notes] };
  }
  return first;
}

function resultOf({ tree }: Survey, draft: Draft, questions: Questions, faults: readonly string[]): WorkedOut {
  const { candidate, settings, notes } = draft;
  return {
    folder: tree.root,
    main: tree.pathOf(candidate.main),
    basis: candidate.listed?.file,
    settings,
    notes: [...faults, ...notes],
    questions: [...questions.asked, ...draft.questions],
  };
}

function only<Item>(items: readonly Item[]): Item | undefined {
  return items.length === 1 ? items[0] : undefined;
}
