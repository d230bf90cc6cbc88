// A user may go on editing while a program is being debugged. The program's debug information then still has the lines
// of its build, so this file converts line numbers between the text that was built and the text in the editor.
import type { ChangeDesc, Text, Transaction } from '@codemirror/state';
import { shallowReactive } from 'vue';
import type { Place } from '@core/common/diagnostics';

/** Returns the number in the text `to` of a line of the text `from`, given the changes between the two. */
export function movedLine(line: number, from: Text, changes: ChangeDesc, to: Text): number {
  const existingLine = Math.max(1, Math.min(line, from.lines));
  const lineStart = from.line(existingLine).from;
  // Text that is put in at the very start of the line pushes the line along.
  return to.lineAt(changes.mapPos(lineStart, 1)).number;
}

/** For each file, the sum of all that has been typed since the program under the debugger was built. */
export class EditsSinceBuild {
  private readonly files = shallowReactive(new Map<string, { built: Text; changes: ChangeDesc; now: Text }>());

  note(file: string, { startState, changes, newDoc }: Transaction): void {
    const earlier = this.files.get(file);
    // A file that has been reloaded from disk starts afresh.
    const continues = earlier?.now === startState.doc;
    this.files.set(file, {
      built: continues ? earlier.built : startState.doc,
      changes: continues ? earlier.changes.composeDesc(changes) : changes,
      now: newDoc,
    });
  }

  clear(): void {
    this.files.clear();
  }

  /** Converts a place in the editor to the same place in the build. */
  asBuilt<Where extends Place>(place: Where): Where {
    const edits = this.files.get(place.file);
    if (!edits) return place;
    return { ...place, line: movedLine(place.line, edits.now, edits.changes.invertedDesc, edits.built) };
  }

  /** Converts a place in the build to the same place in the editor. */
  asNow(place: Place): Place {
    const edits = this.files.get(place.file);
    if (!edits) return place;
    return { ...place, line: movedLine(place.line, edits.built, edits.changes, edits.now) };
  }
}
