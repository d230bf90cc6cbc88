// Puts together the CodeMirror extensions that every document gets: its gutters, keys, theme and language support.
import { acceptCompletion } from '@codemirror/autocomplete';
import {
  defaultKeymap,
  history,
  historyKeymap,
  indentLess,
  indentMore,
  insertNewlineKeepIndent,
} from '@codemirror/commands';
import { bracketMatching, indentUnit } from '@codemirror/language';
import { lintKeymap } from '@codemirror/lint';
import { highlightSelectionMatches, search, searchKeymap } from '@codemirror/search';
import { EditorState, type Extension } from '@codemirror/state';
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import type { Language } from '@core/common/language';
import { assistance } from './assistance';
import { bandLines } from './band-lines';
import { highlighting } from './highlighting';
import { lineMarks } from './line-marks';
import { problemMarks } from './problem-marks';

/** The detail of the `gutter` event, which bubbles up to SourceEditor.vue when the breakpoint gutter is clicked. */
export interface GutterClick {
  line: number;
  isRightClick: boolean;
}

const INDENT = 4;

const THEME = EditorView.theme({
  '&': { height: '100%', fontSize: 'var(--code-size)' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--font-code)', fontVariantLigatures: 'none', lineHeight: '1.55' },
  '.cm-gutters': { border: 'none', color: 'var(--muted)', backgroundColor: 'var(--surface)' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '28px' },
  '.cm-activeLine, .cm-activeLineGutter': { backgroundColor: 'var(--hover)' },
  '.cm-cursor': { borderLeft: '2px solid var(--accent)' },
  '&.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground, .cm-selectionBackground': {
    backgroundColor: 'var(--selected)',
  },
  '.cm-selectionMatch, .cm-searchMatch': { backgroundColor: 'transparent', outline: '1px solid var(--border-strong)' },
  '.cm-panels, .cm-tooltip': {
    color: 'var(--text)',
    backgroundColor: 'var(--raised)',
    borderColor: 'var(--border)',
    fontFamily: 'var(--font-ui)',
  },
  '.cm-tooltip': { border: '1px solid var(--border)', borderRadius: 'var(--radius)', boxShadow: 'var(--shadow)' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': { fontFamily: 'var(--font-code)' },
  '.cm-tooltip-autocomplete ul li[aria-selected]': { color: 'var(--text)', backgroundColor: 'var(--selected)' },
  '.cm-tooltip.cm-completionInfo': { padding: '0', width: 'max-content' },
  '.topic': { maxWidth: '440px', padding: '6px 10px', fontSize: 'var(--text-small)', whiteSpace: 'normal' },
  '.topic .code': { fontWeight: '650' },
  '&.cm-focused .cm-matchingBracket': { backgroundColor: 'transparent', outline: '1px solid var(--border-strong)' },
  '.cm-button': {
    border: '1px solid var(--border-strong)',
    borderRadius: 'var(--radius)',
    background: 'none',
    fontSize: 'var(--text-small)',
  },
  '.cm-textfield': { fontSize: 'var(--text-small)' },
});

/**
 * Moves to the language's next tab stop, and past the last one in steps of INDENT. It inserts blanks, since some of the
 * original tools take no tabs. Escape followed by Tab still leaves the editor.
 */
function tabToField(view: EditorView, tabStops: readonly number[] = []): boolean {
  const { head, empty } = view.state.selection.main;
  if (!empty) return indentMore(view);
  const column = head - view.state.doc.lineAt(head).from;
  const stop = tabStops.find((start) => start > column) ?? column + INDENT - (column % INDENT);
  view.dispatch(view.state.replaceSelection(' '.repeat(stop - column)));
  return true;
}

function announceGutterClick(line: number, event: MouseEvent): void {
  const detail: GutterClick = { line, isRightClick: event.type === 'contextmenu' };
  event.target?.dispatchEvent(new CustomEvent('gutter', { bubbles: true, detail }));
}

export function editorExtensions(name: string, language: Language | undefined, readOnly: boolean): Extension {
  const { beforeNumbers, afterNumbers } = lineMarks(announceGutterClick);
  return [
    beforeNumbers,
    lineNumbers(),
    afterNumbers,
    problemMarks,
    bracketMatching(),
    indentUnit.of(' '.repeat(INDENT)),
    EditorState.readOnly.of(readOnly),
    highlightActiveLineGutter(),
    highlightActiveLine(),
    highlightSpecialChars(),
    highlightSelectionMatches(),
    drawSelection(),
    history(),
    search({ top: true }),
    keymap.of([
      {
        key: 'Tab',
        run: (view) => !view.state.readOnly && (acceptCompletion(view) || tabToField(view, language?.tabStops)),
        shift: (view) => !view.state.selection.main.empty && indentLess(view),
      },
      { key: 'Enter', run: insertNewlineKeepIndent },
      ...defaultKeymap,
      ...historyKeymap,
      ...searchKeymap,
      ...lintKeymap,
    ]),
    EditorState.tabSize.of(8),
    EditorView.contentAttributes.of({ 'aria-label': name, tabindex: '0' }),
    // A dropped file is for the window to open, not for the editor to paste.
    EditorView.domEventHandlers({ drop: (event) => (event.dataTransfer?.files.length ?? 0) > 0 }),
    language ? [highlighting(language), assistance(language)] : [],
    language?.isCompiled ? bandLines : [],
    THEME,
  ];
}
