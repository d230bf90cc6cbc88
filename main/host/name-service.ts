// Answers the editor's questions about names, on a thread of its own. It finds the program that a file belongs to, has
// the toolchain index that, and keeps the index until a file or the plan changes. It reads only what the user has
// opened, with the editor's unsaved texts in place of what is stored.
import { askingOnce, BuildCache } from '@core/common/build-cache';
import { compareSpans, isBuiltInSource, type Name, type Span } from '@core/common/names';
import { extensionOf, type SourceFiles } from '@core/common/source-files';
import { decodeText } from '@core/common/text';
import { ifReadable, messageOf, UserError } from '@core/common/user-error';
import { indexProgram, type Indexed } from '@core/project/names/indexed';
import { candidatesAt, definitionOf, namesAt, occurrencesOf } from '@core/project/names/lookup';
import { namesToRename, rename, unseenPlaces, withEdits } from '@core/project/names/rename';
import { BUILT_IN_SOURCES } from '@core/targets/files';
import { toolchainOfSource } from '@core/targets/targets';
import type { Files } from '../platform/files';
import { now } from '../platform/time';
import { planFor } from '../session/find-project';
import { planSource, type Plan } from '../session/plan';
import type { NameQuery, NameReport, Reference, RenameReport } from './api';
import { EditedFiles } from './build-service';

/** About how many bytes of memory one occurrence of a name takes. */
const OCCURRENCE_BYTES = 150;
const SHOWN_CHARACTERS = 240;
const THROUGH_GPM = 'This project puts its sources through the GPM, which may make names that cannot be followed.';

/** A query, with the user's answers to the questions of which files make the program. */
type NameJob = NameQuery & { choices: readonly string[] };

interface Program extends Indexed {
  plan: Plan;
  /** Every file that the tools have read. */
  read: string[];
}

const cache = new BuildCache();
/** The entry of the last question. An included file does not say which program it is in, so this one is tried first. */
let lastEntry: { entry: string; read: string[] } | undefined;

/** A file whose project cannot be worked out still has names of its own. */
async function planOf(entry: string, files: Files, choices: readonly string[]): Promise<Plan> {
  const folder = files.folderOf(entry);
  return planFor(entry, files, folder, choices).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    return planSource(entry, folder);
  });
}

async function programOf(entry: string, files: Files, choices: readonly string[]): Promise<Program | undefined> {
  const plan = await planOf(entry, files, choices);
  const toolchain = await toolchainOfSource(plan.sources[0]).load();

  function run(recorded: SourceFiles): Program | undefined {
    const read = new Set<string>();
    const noting: SourceFiles = {
      ...recorded,
      read(path) {
        read.add(path);
        return recorded.read(path);
      },
    };
    const indexed = indexProgram(toolchain, { ...plan, files: noting, now: now(), cache });
    return indexed && { ...indexed, plan, read: [...read] };
  }

  const bytesOf = (program: Program | undefined): number =>
    program?.index.names.reduce((sum, { occurrences }) => sum + OCCURRENCE_BYTES * occurrences.length, 0) ?? 0;
  const step = { key: `names ${JSON.stringify(plan)}`, run: (all: SourceFiles) => run(askingOnce(all)), bytesOf };
  return cache.resultOf(step, files);
}

async function programWith(file: string, files: Files, choices: readonly string[]): Promise<Program | undefined> {
  const isBuiltIn = isBuiltInSource(file);
  const isIncluded = lastEntry && (isBuiltIn || lastEntry.read.includes(file));
  const last = lastEntry && isIncluded ? await programOf(lastEntry.entry, files, choices) : undefined;
  if (isBuiltIn || (last?.read.includes(file) && !last.plan.sources.includes(file))) return last;

  const program = await programOf(file, files, choices);
  if (!program?.read.includes(file)) return undefined;
  lastEntry = { entry: file, read: program.read };
  return program;
}

async function withProgram<Answer>(
  { file, unsaved, choices }: NameJob,
  granted: string[],
  answer: (program: Program | undefined, files: SourceFiles) => Answer,
): Promise<Answer> {
  const files = new EditedFiles(unsaved, granted);
  try {
    return answer(await programWith(file, files, choices), askingOnce(files));
  } finally {
    files.close();
  }
}

function spanOf({ file, line, column, text }: Span): Span {
  return { file, line, column, text };
}

/** Gives each span the text of its line. */
function referencesFrom(spans: readonly (Span & Pick<Reference, 'role'>)[], files: SourceFiles): Reference[] {
  const textOf = (file: string): string =>
    BUILT_IN_SOURCES.get(file) ?? ifReadable(() => decodeText(files.read(file), file).text) ?? '';
  const paths = new Set(spans.map(({ file }) => file));
  const lines = new Map(Array.from(paths, (file) => [file, textOf(file).split('\n')]));
  return spans.map((span) => {
    const lineText = lines.get(span.file)?.at(span.line - 1) ?? '';
    return { ...spanOf(span), role: span.role, lineText: lineText.slice(0, SHOWN_CHARACTERS) };
  });
}

function requireRenamable(program: Program | undefined, query: NameQuery): { program: Program; names: Name[] } {
  if (!program) throw new UserError('No tool reads this file, so its names are not known.');
  if (program.plan.gpm) throw new UserError(THROUGH_GPM);
  return { program, names: namesToRename(program.index, query) };
}

function renameProblem(program: Program, query: NameQuery): string | undefined {
  try {
    requireRenamable(program, query);
    return undefined;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return messageOf(error);
  }
}

function describe(query: NameJob, granted: string[]): Promise<NameReport | null | 'unread'> {
  return withProgram(query, granted, (program) => {
    if (!program) return 'unread';
    const certain = namesAt(program.index, query);
    const found = certain ?? candidatesAt(program.index, query);
    if (!found) return null;
    const meanings = found.names.map((name) => {
      const { spelling, kind, detail, owner, extent, hasValue, fixed } = name;
      const definition = definitionOf(name, found.span);
      return { spelling, kind, detail, owner, extent, hasValue, fixed, definition: definition && spanOf(definition) };
    });
    return { span: spanOf(found.span), meanings, isGuess: !certain, renameProblem: renameProblem(program, query) };
  });
}

function references(query: NameJob, granted: string[]): Promise<Reference[]> {
  return withProgram(query, granted, (program, files) => {
    const found = program && (namesAt(program.index, query) ?? candidatesAt(program.index, query));
    if (!found) return [];
    const unseen = unseenPlaces(program.index, files, found.names).map((span) => ({
      ...span,
      role: 'unseen' as const,
    }));
    return referencesFrom([...occurrencesOf(found.names), ...unseen.sort(compareSpans)], files);
  });
}

/** Another program can use a name that this one exports, or that is in a file which is there to be included. */
function mayBeShared({ extent, isExported, occurrences }: Name, { sources }: Plan): boolean {
  const isIncluded = ({ file }: Span): boolean =>
    !sources.includes(file) || !toolchainOfSource(file).sourceExtensions.includes(extensionOf(file));
  return !extent && (isExported === true || occurrences.some((span) => span.role !== 'use' && isIncluded(span)));
}

function renameAt(query: NameJob, newName: string, granted: string[]): Promise<RenameReport> {
  return withProgram(query, granted, (found, files) => {
    const { program, names } = requireRenamable(found, query);
    const { edits, count, unseen, quoted } = rename(program, files, query, newName);
    const spans = [
      ...unseen.sort(compareSpans).map((span) => ({ ...span, role: 'unseen' as const })),
      ...quoted.map((span) => ({ ...span, text: newName, role: 'quoted' as const })),
    ];
    // An edit earlier in the line may have moved the word.
    const remaining = referencesFrom(spans, withEdits(files, edits)).map((reference) => {
      const { lineText, text, column } = reference;
      const hasMoved = !lineText.startsWith(text, column - 1) && lineText.includes(text);
      return hasMoved ? { ...reference, column: lineText.lastIndexOf(text) + 1 } : reference;
    });
    const { plan, read } = program;
    const isShared = names.some((name) => mayBeShared(name, plan));
    return { edits, count, remaining, sharedBeyond: isShared ? { folder: plan.folder, files: read } : undefined };
  });
}

export const nameService = { describe, references, rename: renameAt };
export type NameService = typeof nameService;
