// Draws the colour bands behind the lines of a compiled source, and tells which band the pointer is on. The store in
// build/bands.ts decides the colours, and Listing draws the same ones.
import { StateEffect, StateField, type EditorState, type Extension, type Range } from '@codemirror/state';
import { Decoration, EditorView, type DecorationSet } from '@codemirror/view';
import { watch } from 'vue';
import { hasErrors } from '@core/common/diagnostics';
import { useBands, type FileBands } from '../build/bands';
import { useBuild } from '../build/build';
import type { Document } from './document';

interface BandLines {
  /** The bands that the decorations were made from. */
  bands?: FileBands;
  /** The decorations move with the text, and each keeps the number that its line had in the build. */
  decorations: DecorationSet;
  areShown: boolean;
  pointedLine?: number;
}

const changeBandLines = StateEffect.define<Partial<BandLines>>();
const POINTED = Decoration.line({ class: 'cm-band-pointed' });

const field = StateField.define<BandLines>({
  create: () => ({ decorations: Decoration.none, areShown: false }),
  update(value, { changes, effects }) {
    const moved = changes.empty ? value : { ...value, decorations: value.decorations.map(changes) };
    const change = effects.findLast((effect) => effect.is(changeBandLines))?.value;
    return change ? { ...moved, ...change } : moved;
  },
});

const builtLineOf = (decoration: Decoration): number => (decoration.spec as { builtLine: number }).builtLine;

function decorationsOf(bands: FileBands | undefined, { doc }: EditorState): DecorationSet {
  const ranges: Range<Decoration>[] = [];
  for (const [builtLine, colour] of bands ?? []) {
    // The directive #line can give code a number that the file does not have.
    if (builtLine < 1 || builtLine > doc.lines) continue;
    const decoration = Decoration.line({ class: 'cm-band', attributes: { style: `--band: ${colour}` }, builtLine });
    ranges.push(decoration.range(doc.line(builtLine).from));
  }
  return Decoration.set(ranges, true);
}

function pointedDecorations({ decorations, areShown, pointedLine }: BandLines): DecorationSet {
  if (!areShown || pointedLine === undefined) return Decoration.none;
  for (const cursor = decorations.iter(); cursor.value; cursor.next()) {
    if (builtLineOf(cursor.value) === pointedLine) return Decoration.set(POINTED.range(cursor.from));
  }
  return Decoration.none;
}

/** The bands are translucent images, so that the selection and the active line show through them. */
const THEME = EditorView.theme({
  '.cm-band': { backgroundImage: 'linear-gradient(var(--band), var(--band))' },
  '.cm-band.cm-paused': { backgroundImage: 'none' },
  // The usual selection is as pale as a band. It is set by a long selector, which only `!important` outweighs.
  '&.cm-banded .cm-selectionBackground': { backgroundColor: 'var(--band-selected) !important' },
  '.cm-band-pointed': { boxShadow: 'inset 0 1px var(--band-edge), inset 0 -1px var(--band-edge)' },
});

export const bandLines: Extension = [
  field,
  EditorView.decorations.from(field, ({ areShown, decorations }) => (areShown ? decorations : Decoration.none)),
  EditorView.decorations.from(field, pointedDecorations),
  EditorView.editorAttributes.from(field, ({ areShown }) => ({ class: areShown ? 'cm-banded' : '' })),
  THEME,
];

/** Gives the number that the line at a height on the screen had in the build, if the line has a band. */
function builtLineAt(view: EditorView, clientY: number): number | undefined {
  const lines = view.state.field(field, false);
  const height = clientY - view.documentTop;
  const { from, bottom } = view.lineBlockAtHeight(height);
  if (!lines?.areShown || height > bottom) return undefined;
  const cursor = lines.decorations.iter(from);
  return cursor.value && cursor.from === from ? builtLineOf(cursor.value) : undefined;
}

/** Keeps a view's bands in step with the store, for as long as the calling component lives. */
export function useBandLines(view: EditorView, document: () => Document): void {
  const store = useBands();
  const build = useBuild();

  function show(): void {
    const lines = view.state.field(field, false);
    if (!lines) return;
    const { path } = document();
    const { areShown, pointed, byFile } = store;
    const bands = byFile.get(path);
    // The old bands stay while a half-written line keeps the file from compiling, or they would flash at every pause.
    const keepsOld = bands === lines.bands || (!bands && hasErrors(build.report?.diagnostics ?? []));
    const redrawn = keepsOld ? {} : { bands, decorations: decorationsOf(bands, view.state) };
    const pointedLine = pointed?.file === path ? pointed.line : undefined;
    view.dispatch({ effects: changeBandLines.of({ ...redrawn, areShown, pointedLine }) });
  }
  watch([document, () => store.byFile, () => store.areShown, () => store.pointed], show, {
    flush: 'post',
    immediate: true,
  });

  view.scrollDOM.addEventListener('mousemove', ({ clientY }) => {
    const line = builtLineAt(view, clientY);
    store.point('source', line === undefined ? undefined : { file: document().path, line });
  });
  for (const type of ['mouseleave', 'keydown'])
    view.scrollDOM.addEventListener(type, () => store.point('source', undefined));
}
