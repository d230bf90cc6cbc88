// What Ferrite has found out about a project for itself, in the form in which it is shown to the user and saved.
import type { Dialect } from '../common/toolchain';
import type { ProjectFile } from './project-file';
import type { WorkedOut } from './work-out';

/** The keys that lead to a setting in ferrite.json, and its new value. A null removes the setting. */
export type SettingChange = [key: string[], value: unknown];

export interface Findings {
  /** The makefile or script that the sources were taken from, if any. */
  basis?: string;
  /** The settings that ferrite.json would need, to say the same. */
  settings: Omit<ProjectFile, 'version'>;
  /** Each note is a sentence about something that was assumed, or done without. */
  notes: string[];
}

/** Undefined if there is nothing to tell, as of a lone source that builds as it stands. */
export function findingsOf(workedOut: WorkedOut | undefined, dialect: Dialect | undefined): Findings | undefined {
  const settings: Findings['settings'] = { ...workedOut?.settings };
  const notes = [...(workedOut?.notes ?? []), ...(dialect?.notes ?? [])];
  if (dialect?.pragmas.length) {
    settings.options = { ...settings.options, pragmas: [...(settings.options?.pragmas ?? []), ...dialect.pragmas] };
  }
  if (dialect?.settings) settings.machine = dialect.settings;
  const { sources = [], libraries, options } = settings;
  const isTrivial = sources.length <= 1 && !libraries && !options && notes.length === 0;
  return isTrivial ? undefined : { basis: workedOut?.basis, settings, notes };
}

/** Returns the changes that put the findings in a ferrite.json. What the file says already stays. */
export function changesFor({ settings }: Findings, stated: Partial<ProjectFile> = {}): SettingChange[] {
  return changesUnder([], settings, stated);
}

function changesUnder(key: string[], found: unknown, stated: unknown): SettingChange[] {
  if (stated === undefined) return [[key, found]];
  if (isList(found) && isList(stated)) return [[key, [...new Set([...stated, ...found])]]];
  if (!isRecord(found) || !isRecord(stated)) return [];
  return Object.entries(found).flatMap(([name, value]) => changesUnder([...key, name], value, stated[name]));
}

function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}
