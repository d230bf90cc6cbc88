// Marks the lines that have errors or warnings: a bar at the line's left edge, and the message after its end. The
// gutters are left to breakpoints, so that neither can be taken for the other. The underlines are CodeMirror's own.
import { forEachDiagnostic, setDiagnosticsEffect, type Diagnostic } from '@codemirror/lint';
import { StateField, type EditorState, type Extension } from '@codemirror/state';
import { Decoration, EditorView, type DecorationSet } from '@codemirror/view';

/** A line shows its first error, or else its first warning. */
function decorationsOf(state: EditorState): DecorationSet {
  const byLine = new Map<number, Diagnostic>();
  forEachDiagnostic(state, (diagnostic, from) => {
    const lineStart = state.doc.lineAt(from).from;
    const shown = byLine.get(lineStart);
    if (!shown || (shown.severity !== 'error' && diagnostic.severity === 'error')) byLine.set(lineStart, diagnostic);
  });
  const ranges = Array.from(byLine, ([lineStart, { severity, message }]) =>
    Decoration.line({ class: `cm-problem cm-problem-${severity}`, attributes: { 'data-problem': message } }).range(
      lineStart,
    ),
  );
  return Decoration.set(ranges, true);
}

const problemLines = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(lines, { state, docChanged, effects }) {
    const isOutdated = docChanged || effects.some((effect) => effect.is(setDiagnosticsEffect));
    return isOutdated ? decorationsOf(state) : lines;
  },
  provide: (field) => EditorView.decorations.from(field),
});

const THEME = EditorView.theme({
  '.cm-problem-error': { '--problem': 'var(--error)', '--problem-sign': '"✕"' },
  '.cm-problem-warning': { '--problem': 'var(--warning)', '--problem-sign': '"▲"' },
  '.cm-problem': { position: 'relative', overflowX: 'clip', boxShadow: 'inset 3px 0 var(--problem)' },
  // The message is no part of the text. It is out of the flow, so that it cannot widen the editor.
  '.cm-problem::after': {
    content: 'var(--problem-sign) " " attr(data-problem)',
    position: 'absolute',
    top: '0',
    marginLeft: '3ch',
    color: 'var(--problem)',
    fontFamily: 'var(--font-ui)',
    fontSize: 'var(--text-small)',
    lineHeight: 'calc(1.55 * var(--code-size))',
    pointerEvents: 'none',
  },
});

export const problemMarks: Extension = [problemLines, THEME];
