// The errors that an interpreter has found in the last run. No build finds them again, so each stays on its line, as
// that moves, until the line itself is edited or the program is run again.
import type { Text } from '@codemirror/state';
import { defineStore } from 'pinia';
import { shallowRef, watch } from 'vue';
import type { Diagnostic } from '@core/common/diagnostics';
import type { MachineState } from '@main/host/api';
import { useDocuments } from '../editor/documents';
import { useMachine } from '../terminal/machine';
import { useLayout } from '../workbench/layout';

function diagnosticsOf(state: MachineState): Diagnostic[] | undefined {
  return !state.running && state.ending?.reason === 'exit' ? state.ending.diagnostics : undefined;
}

/** Returns the number that a line has after an edit, or undefined if the edit has changed it. */
function movedLine(line: number, before: Text, after: Text): number | undefined {
  if (line > before.lines) return undefined;
  const { text } = before.line(line);
  const isThere = (number: number): boolean => number >= 1 && number <= after.lines && after.line(number).text === text;
  return [line, line + after.lines - before.lines].find(isThere);
}

export const useRunProblems = defineStore('run-problems', () => {
  const documents = useDocuments();
  const machine = useMachine();
  const all = shallowRef<Diagnostic[]>([]);

  watch(
    () => machine.sessions.map(({ state }) => state),
    (states, before) => {
      for (const state of states.filter((each) => each.origin === 'run' && !before.includes(each))) {
        const diagnostics = diagnosticsOf(state) ?? [];
        if (diagnostics.length + all.value.length > 0) all.value = diagnostics;
        // The terminal's last line tells of one error, and is not to be hidden for the sake of that one.
        if (diagnostics.length > 1) useLayout().show('problems');
      }
    },
  );

  // A booted machine stays up when its program has ended, and tells of the ending in a notice.
  watch(
    () => machine.sessions.map(({ notice }) => notice.value?.ending),
    (endings, before) => {
      for (const ending of endings.filter((each) => !before.includes(each)))
        if (ending?.reason === 'exit' && ending.diagnostics) all.value = ending.diagnostics;
    },
  );

  watch(
    () => new Map(documents.all.map(({ path, state }) => [path, state.doc])),
    (texts, textsBefore) => {
      const followed = all.value.flatMap((diagnostic) => {
        const before = textsBefore.get(diagnostic.file);
        const after = texts.get(diagnostic.file);
        if (!before || before === after || diagnostic.line === undefined) return [diagnostic];
        const line = after && movedLine(diagnostic.line, before, after);
        return line === undefined ? [] : [{ ...diagnostic, line }];
      });
      const isSame = followed.length === all.value.length && followed.every((each) => all.value.includes(each));
      if (!isSame) all.value = followed;
    },
  );

  return { all };
});
