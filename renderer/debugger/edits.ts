import type { ChangeDesc, Text, Transaction } from '@codemirror/state';
import { shallowReactive } from 'vue';
import type { Place } from '@core/common/diagnostics';

export function movedLine(line: number, from: Text, changes: ChangeDesc, to: Text): number {
  return to.lineAt(changes.mapPos(from.line(Math.max(1, Math.min(line, from.lines))).from, 1)).number;
}

/** What has been typed since the program under the debugger was built, which still counts lines the old way. */
export class EditsSinceBuild {
  private readonly files = shallowReactive(new Map<string, { built: Text; changes: ChangeDesc; now: Text }>());

  note(file: string, { startState, changes, newDoc }: Transaction): void {
    const earlier = this.files.get(file);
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

  asBuilt<Where extends Place>(place: Where): Where {
    const edits = this.files.get(place.file);
    return edits
      ? { ...place, line: movedLine(place.line, edits.now, edits.changes.invertedDesc, edits.built) }
      : place;
  }

  asNow(place: Place): Place {
    const edits = this.files.get(place.file);
    return edits ? { ...place, line: movedLine(place.line, edits.built, edits.changes, edits.now) } : place;
  }
}
