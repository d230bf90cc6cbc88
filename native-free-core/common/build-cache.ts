// What makes a build incremental. A toolchain divides its work into steps, such as compiling one source, and the cache
// keeps the result of each step together with every question that the step put to its files, and the answer it got:
//
//   find("src", "defs.h")      nothing
//   find("include", "defs.h")  "include/defs.h"
//   read("include/defs.h")     these bytes
//
// A step is a function of its key and of those answers alone. So before a result is used again the same questions are
// asked again, and it stands only if every answer is the same. No date is trusted, and a header that appears earlier on
// the search path is noticed like any other change.
import { sameBytes } from './bytes';
import type { SourceFiles } from './source-files';
import { ifReadable } from './user-error';

/** The cache holds about this many bytes, and drops the results that have gone unused for longest. */
const MAX_CACHE_BYTES = 64 * 1024 * 1024;
/** About what a question takes, apart from the bytes of a file. */
const QUESTION_BYTES = 200;

type Question =
  | { kind: 'read'; path: string; answer: Uint8Array }
  | { kind: 'folderOf'; path: string; answer: string }
  | { kind: 'find'; folder: string; name: string; answer: string | undefined };

export interface CacheEntry {
  questions: Question[];
  result: unknown;
  /** An estimate of the memory that the entry takes. */
  bytes: number;
}

/** A place where entries outlast the cache. It may forget any of them. */
export interface CacheStore {
  load(key: string): CacheEntry | undefined;
  save(key: string, entry: CacheEntry): void;
}

export interface Step<Result> {
  /** The key says what the step is, and holds all that its result depends on apart from the files. */
  key: string;
  /** The result must be plain data. It is shared between builds, so nothing may change it. */
  run(files: SourceFiles): Result;
  /** Estimates the memory that a result takes. */
  bytesOf(result: Result): number;
}

export class BuildCache {
  /** How many steps have been run, and how many results have been used again. */
  readonly counts = { run: 0, reused: 0 };
  store: CacheStore | undefined;
  /** The entries are in the order of their last use. */
  private readonly entries = new Map<string, CacheEntry>();
  private heldBytes = 0;

  constructor(private readonly maxBytes = MAX_CACHE_BYTES) {}

  get bytes(): number {
    return this.heldBytes;
  }

  /** Gives what the step would give for these files, and runs it only if that is not known. */
  resultOf<Result>(step: Step<Result>, files: SourceFiles): Result {
    const known = this.entries.get(step.key) ?? this.store?.load(step.key);
    // The questions are asked in their first order, so no file is read that the step itself would not read.
    if (known?.questions.every((question) => hasSameAnswer(question, files))) {
      this.counts.reused++;
      this.keep(step.key, known);
      return known.result as Result;
    }

    this.counts.run++;
    const recorder = new Recorder(files);
    const result = step.run(recorder);
    if (recorder.unanswered > 0) return result;
    const { questions } = recorder;
    const bytes = questions.reduce((sum, question) => sum + bytesOfQuestion(question), step.bytesOf(result));
    const entry = { questions, result, bytes };
    this.keep(step.key, entry);
    if (bytes <= this.maxBytes) this.store?.save(step.key, entry);
    return result;
  }

  private keep(key: string, entry: CacheEntry): void {
    this.drop(key);
    if (entry.bytes > this.maxBytes) return;
    this.entries.set(key, entry);
    this.heldBytes += entry.bytes;
    for (const oldest of this.entries.keys()) {
      if (this.heldBytes <= this.maxBytes) break;
      this.drop(oldest);
    }
  }

  private drop(key: string): void {
    this.heldBytes -= this.entries.get(key)?.bytes ?? 0;
    this.entries.delete(key);
  }
}

/** Passes each question on, and notes it with its answer. */
class Recorder implements SourceFiles {
  readonly questions: Question[] = [];
  /** The number of questions that ended in an error. A result that rests on an error is not kept. */
  unanswered = 0;

  constructor(private readonly files: SourceFiles) {}

  read(path: string): Uint8Array {
    // The bytes are copied, since their owner may change them later.
    const answer = new Uint8Array(this.ask(() => this.files.read(path)));
    this.questions.push({ kind: 'read', path, answer });
    return answer;
  }

  folderOf(path: string): string {
    const answer = this.ask(() => this.files.folderOf(path));
    this.questions.push({ kind: 'folderOf', path, answer });
    return answer;
  }

  find(folder: string, name: string): string | undefined {
    const answer = this.ask(() => this.files.find(folder, name));
    this.questions.push({ kind: 'find', folder, name, answer });
    return answer;
  }

  private ask<Answer>(question: () => Answer): Answer {
    try {
      return question();
    } catch (error) {
      this.unanswered++;
      throw error;
    }
  }
}

function hasSameAnswer(question: Question, files: SourceFiles): boolean {
  const isSame = ifReadable(() => {
    switch (question.kind) {
      case 'read':
        return sameBytes(files.read(question.path), question.answer);
      case 'folderOf':
        return files.folderOf(question.path) === question.answer;
      case 'find':
        return files.find(question.folder, question.name) === question.answer;
    }
  });
  return isSame ?? false;
}

function bytesOfQuestion(question: Question): number {
  return QUESTION_BYTES + (question.kind === 'read' ? question.answer.length : 0);
}

/**
 * Returns the same files, except that each question is passed on only once. A header that every source includes is then
 * found and read once in a build, and all the sources see the same text even if it is saved meanwhile.
 */
export function askingOnce(files: SourceFiles): SourceFiles {
  const contents = new Map<string, Uint8Array>();
  const folders = new Map<string, string>();
  const found = new Map<string, string | undefined>();
  return {
    read: (path) => remembered(contents, path, () => files.read(path)),
    folderOf: (path) => remembered(folders, path, () => files.folderOf(path)),
    find: (folder, name) => remembered(found, `${folder}\0${name}`, () => files.find(folder, name)),
  };
}

function remembered<Answer>(answers: Map<string, Answer>, question: string, ask: () => Answer): Answer {
  if (!answers.has(question)) answers.set(question, ask());
  return answers.get(question) as Answer;
}
