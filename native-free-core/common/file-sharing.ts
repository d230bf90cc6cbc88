// What machines that share a medium know of one another. Each machine joins the media that it uses, and can then be
// asked which files it has open, so that no other machine, nor the workbench, deletes one from under it.
//
// A machine under the debugger works on a fork of the medium (medium.ts). Its files count as open on the original too.
// It is never told of anyone else's, since a replay has to get the same answers as the first run did.
import type { FileId, Medium } from './medium';
import { UserError } from './user-error';

export interface FileUse {
  /** The medium through which the file is used, which may be a fork. */
  medium: Medium;
  id: FileId;
  /** A file is `open` on a path. A directory is `current` while a process has it as one of its own. */
  kind: 'open' | 'current';
}

export interface MediumUser {
  /** Lists what the user has in use, on all media. */
  uses(): FileUse[];
}

const USERS = new WeakMap<Medium, Set<MediumUser>>();

/** The machines that have joined a medium or any fork of it. A machine joins and leaves by changing this set. */
export function usersOf(medium: Medium): Set<MediumUser> {
  const original = medium.origin?.medium ?? medium;
  const users = USERS.get(original) ?? new Set();
  USERS.set(original, users);
  return users;
}

/** Lists the files of a medium that are in use, each by its ID on that medium. A fork has none but its owner's. */
export function usesOf(medium: Medium, except?: MediumUser): FileUse[] {
  if (medium.origin) return [];
  const users = [...usersOf(medium)].filter((user) => user !== except);
  return users
    .flatMap((user) => user.uses())
    .flatMap((use) => {
      if (use.medium === medium) return [use];
      const { origin } = use.medium;
      const id = origin?.medium === medium ? origin.idOf(use.id) : undefined;
      return id === undefined ? [] : [{ ...use, id }];
    });
}

/** A file that a debugged program has changed, and that something else has changed or opened meanwhile. */
export interface Conflict {
  path: string;
  /** Where the program's version went. A program that deleted or renamed the file has no version of its own. */
  storedAs?: string;
}

const MAX_LISTED_CONFLICTS = 10;

/** Tells the user of the conflicts, if there are any. All the other changes must have been stored by then. */
export function reportConflicts(conflicts: readonly Conflict[]): void {
  if (conflicts.length === 0) return;
  const lines = conflicts.slice(0, MAX_LISTED_CONFLICTS).map(({ path, storedAs }) => {
    const outcome = storedAs === undefined ? 'it was left as it is' : `the program's version was stored as ${storedAs}`;
    return `${path} was changed by something else while the program was being debugged, or is in use, so ${outcome}.`;
  });
  if (conflicts.length > lines.length) lines.push(`The same goes for ${conflicts.length - lines.length} more.`);
  throw new UserError(lines.join('\n'));
}
