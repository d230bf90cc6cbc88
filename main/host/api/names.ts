// The calls that say what a name means and rename it, and their data. The answers come from the tools' own scopes.
import type { NameFacts, Occurrence, Span } from '@core/common/names';
import type { Cursor } from '@core/project/names/lookup';
import type { FileEdit } from '@core/project/names/rename';
import type { BuildOrder } from './builds';

/** A place in a source, with the editor's unsaved texts. */
export interface NameQuery extends Cursor {
  unsaved: BuildOrder['unsaved'];
}

/** A place at which a name is written. */
export interface Reference extends Span {
  /**
   * `unseen` is a word of the same spelling that no tool gave a meaning, `quoted` one that a macro copies into a
   * string, and `outside` one in a file that is no part of the program.
   */
  role: Occurrence['role'] | 'unseen' | 'quoted' | 'outside';
  lineText: string;
}

export interface NameMeaning extends NameFacts {
  spelling: string;
  /** There is no definition for a name that lies in a library, or that nothing defines. */
  definition?: Span;
  /** Says why the name cannot be changed, in words that follow the name. */
  fixed?: string;
}

export interface NameReport {
  span: Span;
  /** A word in a macro's body can mean several things. */
  meanings: NameMeaning[];
  /** The build passes over the word, so the meanings are only those that its spelling could have. */
  isGuess: boolean;
  /** Says, in a sentence, why renaming cannot start here. */
  renameProblem?: string;
}

export interface RenameReport {
  edits: FileEdit[];
  /** The number of places at which the name changes. */
  count: number;
  /** The places that the user should look at, as they are after the edits. */
  remaining: Reference[];
  /** If files outside the program could use the name, these are the program's folder and all its files. */
  sharedBeyond?: { folder: string; files: string[] };
}

export interface NameApi {
  /** Gives null if there is no name at the place, and `unread` if no tool that knows scopes reads the file. */
  describeName(query: NameQuery): NameReport | null | 'unread';
  referencesTo(query: NameQuery): Reference[];
  /** Works out the edits, and changes nothing. Fails with the reason if the rename would do harm. */
  renameName(query: NameQuery, newName: string): RenameReport;
  /** Has the desktop paste into whatever has the focus, as its key does. The page itself may not read the clipboard. */
  paste(): void;
}
