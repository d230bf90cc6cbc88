// Draws what stands beside and behind the editor's lines: breakpoints, the line at which the program is paused, the
// code that each line became, and its cost in a profile. SourceEditor.vue sends all of them at once, with
// `setLineMarks`.
import { RangeSet, StateEffect, StateField, type EditorState, type Extension } from '@codemirror/state';
import { Decoration, EditorView, gutter, GutterMarker, type ViewUpdate } from '@codemirror/view';

/** What the build made of a line, as text for the gutter. The names of the fields are also their CSS classes. */
export interface LineFacts {
  address: string;
  bytes: string;
  time: string;
}

/** The key of each map is the number of a line, counted from 1. */
export interface LineMarks {
  breakpoints: ReadonlyMap<number, { condition?: string }>;
  paused?: { line: number; isFault: boolean };
  facts: ReadonlyMap<number, LineFacts>;
  /** `heat` is a share of the hottest line's cost. */
  costs: ReadonlyMap<number, { heat: number; text: string }>;
}

const LEFT_BUTTON = 0;

export const setLineMarks = StateEffect.define<LineMarks>();

const marks = StateField.define<LineMarks>({
  create: () => ({ breakpoints: new Map(), facts: new Map(), costs: new Map() }),
  update: (value, { effects }) => effects.findLast((effect) => effect.is(setLineMarks))?.value ?? value,
});

/** One line's entry in a gutter: a row of spans. CodeMirror redraws it only when `eq` says that it has changed. */
class Cells extends GutterMarker {
  constructor(
    private readonly cells: [className: string, text: string][],
    private readonly style = '',
  ) {
    super();
  }

  override eq(other: Cells): boolean {
    return String(this.cells) + this.style === String(other.cells) + other.style;
  }

  override toDOM(): HTMLElement {
    const row = document.createElement('div');
    row.style.cssText = this.style;
    row.append(
      ...this.cells.map(([className, textContent]) =>
        Object.assign(document.createElement('span'), { className, textContent }),
      ),
    );
    return row;
  }
}

/** Makes a gutter with the CSS class `cm-NAME`. One that takes clicks has an element even beside unmarked lines. */
function markGutter(
  name: string,
  markerFor: (marks: LineMarks, line: number) => Cells | undefined,
  onClick?: (line: number, event: MouseEvent) => void,
): Extension {
  const lineAt = ({ doc }: EditorState, from: number): number => doc.lineAt(from).number;
  const handle = (view: EditorView, { from }: { from: number }, event: Event): boolean => {
    if (!onClick) return false;
    const click = event as MouseEvent;
    if (click.type === 'contextmenu' || click.button === LEFT_BUTTON) onClick(lineAt(view.state, from), click);
    return true;
  };
  return gutter({
    class: `cm-${name}`,
    lineMarker: ({ state }, { from }) => markerFor(state.field(marks), lineAt(state, from)) ?? null,
    lineMarkerChange: ({ startState, state }: ViewUpdate) => startState.field(marks) !== state.field(marks),
    renderEmptyElements: onClick !== undefined,
    domEventHandlers: { mousedown: handle, contextmenu: handle },
  });
}

const pausedLine = EditorView.decorations.compute([marks, 'doc'], (state) => {
  const { paused } = state.field(marks);
  if (!paused || paused.line > state.doc.lines) return RangeSet.empty;
  const decoration = Decoration.line({ class: paused.isFault ? 'cm-paused cm-fault' : 'cm-paused' });
  return Decoration.set(decoration.range(state.doc.line(paused.line).from));
});

const THEME = EditorView.theme({
  '.cm-breakpoints .cm-gutterElement': { width: '18px', textAlign: 'center', cursor: 'pointer' },
  '.cm-breakpoints .cm-gutterElement:empty:hover::after': { content: '"●"', color: 'var(--border-strong)' },
  '.breakpoint': { color: 'var(--error)' },
  '.arrow': { color: 'var(--warning)' },
  '.cm-line.cm-paused': { backgroundColor: 'var(--paused)' },
  '.cm-line.cm-fault': { backgroundColor: 'var(--fault)' },
  '.cm-facts span, .cm-costs span': {
    display: 'inline-block',
    paddingRight: '1ch',
    fontSize: '0.8em',
    textAlign: 'right',
  },
  '.cm-facts': { backgroundColor: 'var(--panel)' },
  '.cm-facts .address': { minWidth: '6ch' },
  '.cm-facts .bytes': { minWidth: '9ch', textAlign: 'left' },
  '.cm-facts .bytes:empty': { display: 'none' },
  '.cm-facts .time': { minWidth: '4ch', color: 'var(--syntax-number)' },
  '.cm-costs span': { minWidth: '7ch', color: 'var(--text)' },
});

/** The arrow of the paused line takes the place of its breakpoint, and keeps the breakpoint's colour. */
function breakpointCells({ breakpoints, paused }: LineMarks, line: number): Cells | undefined {
  const breakpoint = breakpoints.get(line);
  if (paused?.line === line) return new Cells([[breakpoint ? 'breakpoint' : 'arrow', '▶']]);
  if (!breakpoint) return undefined;
  return new Cells([['breakpoint', breakpoint.condition ? '◆' : '●']]);
}

function factCells({ facts }: LineMarks, line: number): Cells | undefined {
  const found = facts.get(line);
  return found && new Cells(Object.entries({ ...found }));
}

function costCells({ costs }: LineMarks, line: number): Cells | undefined {
  const cost = costs.get(line);
  if (!cost) return undefined;
  // Even the cheapest line gets a tenth of the colour, to show that it ran.
  const strength = Math.round(10 + 90 * cost.heat);
  return new Cells([['', cost.text]], `background: color-mix(in srgb, var(--heat) ${strength}%, transparent)`);
}

/**
 * Gutters appear in the order of their extensions, so these come in two parts, to go either side of the line numbers.
 */
export function lineMarks(onBreakpointClick: (line: number, event: MouseEvent) => void): {
  beforeNumbers: Extension;
  afterNumbers: Extension;
} {
  return {
    beforeNumbers: [marks, markGutter('breakpoints', breakpointCells, onBreakpointClick), pausedLine, THEME],
    afterNumbers: [markGutter('facts', factCells), markGutter('costs', costCells)],
  };
}
