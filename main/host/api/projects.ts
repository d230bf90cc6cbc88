// The calls that read and change a project's settings and answer its questions, and their data.
import type { ProjectOptions } from '@core/common/toolchain';
import type { Findings, SettingChange } from '@core/project/findings';
import type { ProjectFile } from '@core/project/project-file';
import type { Question } from '@core/project/questions';

/** The project that a build belongs to. */
export interface ProjectView {
  /** The folder that its paths start in, and its ferrite.json, whether or not that exists yet. */
  folder: string;
  file: string;
  /** The file exists, but describes another program, so the findings cannot be saved in it. */
  isTaken: boolean;
  /** The sources that were worked out, if the file does not list them. */
  sources?: string[];
  findings?: Findings;
  /** Nothing runs while one of the questions has no answer. */
  questions: Question[];
  sourceExtensions: readonly string[];
  options?: ProjectOptions;
}

/** A folder's main source, or the question of which program is meant. It is null if the folder has no program. */
export type MainSource = { path: string } | { question: Question } | null;

/** `file` is the path of a ferrite.json, on the host or in an open disk. By default it is the open folder's. */
export interface ProjectApi {
  projectSettings(file?: string): ProjectFile | null;
  /** Changes ferrite.json, or makes it. */
  saveProjectSettings(changes: SettingChange[], file?: string): void;
  /** Remembers the answer to a question, by the id of its option. */
  answerQuestion(id: string): void;
  /** Returns the main source of the open folder. */
  mainSource(): MainSource;
}
