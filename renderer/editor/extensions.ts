import { defaultKeymap, history, historyKeymap, insertNewlineKeepIndent } from '@codemirror/commands';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, lintKeymap } from '@codemirror/lint';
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
import { tags } from '@lezer/highlight';
import { baseName } from '@core/common/source-files';
import { assemblyLanguage } from './assembly-language';

/** Where the mnemonic, the operand and the comment start. */
const FIELD_COLUMNS = [9, 15, 28];

const colours = HighlightStyle.define([
  { tag: tags.comment, color: 'var(--syntax-comment)' },
  { tag: tags.labelName, color: 'var(--syntax-label)', fontWeight: '650' },
  { tag: tags.keyword, color: 'var(--syntax-instruction)' },
  { tag: tags.meta, color: 'var(--syntax-directive)' },
  { tag: tags.number, color: 'var(--syntax-number)' },
  { tag: tags.string, color: 'var(--syntax-string)' },
  { tag: tags.atom, color: 'var(--syntax-register)' },
]);

const look = EditorView.theme({
  '&': { height: '100%', fontSize: 'var(--code-size)' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--font-code)', fontVariantLigatures: 'none', lineHeight: '1.55' },
  '.cm-gutters': { border: 'none', color: 'var(--muted)', backgroundColor: 'var(--surface)' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '40px' },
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
  '.cm-button': {
    border: '1px solid var(--border-strong)',
    borderRadius: 'var(--radius)',
    background: 'none',
    fontSize: 'var(--text-small)',
  },
  '.cm-textfield': { fontSize: 'var(--text-small)' },
  '.cm-lint-marker': { width: '0.8em', height: '0.8em', marginTop: '0.2em' },
});

/** Goes to the next field with blanks, since Microware's own RMA takes no tabs. Escape, then Tab, leaves the editor. */
function tabToField(view: EditorView): boolean {
  const { head } = view.state.selection.main;
  const column = head - view.state.doc.lineAt(head).from;
  const stop = FIELD_COLUMNS.find((start) => start > column) ?? column + 4 - (column % 4);
  view.dispatch(view.state.replaceSelection(' '.repeat(stop - column)));
  return true;
}

export function editorExtensions(path: string, isAssembly: boolean): Extension {
  return [
    lineNumbers(),
    lintGutter(),
    highlightActiveLineGutter(),
    highlightActiveLine(),
    highlightSpecialChars(),
    highlightSelectionMatches(),
    drawSelection(),
    history(),
    search({ top: true }),
    keymap.of([
      { key: 'Tab', run: tabToField },
      { key: 'Enter', run: insertNewlineKeepIndent },
      ...defaultKeymap,
      ...historyKeymap,
      ...searchKeymap,
      ...lintKeymap,
    ]),
    EditorState.tabSize.of(8),
    EditorView.contentAttributes.of({ 'aria-label': baseName(path) }),
    // A dropped file is for the window to open, not for the editor to paste.
    EditorView.domEventHandlers({ drop: (event) => (event.dataTransfer?.files.length ?? 0) > 0 }),
    isAssembly ? [assemblyLanguage, syntaxHighlighting(colours)] : [],
    look,
  ];
}
