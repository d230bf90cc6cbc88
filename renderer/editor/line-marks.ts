// What stands beside and behind the lines: breakpoints, the paused line, each line's code, and its heat.
import { RangeSet, StateEffect, StateField, type EditorState, type Extension } from '@codemirror/state';
import { Decoration, EditorView, gutter, GutterMarker, type ViewUpdate } from '@codemirror/view';

export interface LineFacts {
  address: string;
  bytes: string;
  time: string;
}

/** All by the number of the line. */
export interface LineMarks {
  breakpoints: ReadonlyMap<number, { condition?: string }>;
  paused?: { line: number; isFault: boolean };
  facts: ReadonlyMap<number, LineFacts>;
  /** `heat` is a share of the hottest line's cost. */
  costs: ReadonlyMap<number, { heat: number; text: string }>;
}

export const setLineMarks = StateEffect.define<LineMarks>();

const marks = StateField.define<LineMarks>({
  create: () => ({ breakpoints: new Map(), facts: new Map(), costs: new Map() }),
  update: (value, { effects }) => effects.findLast((effect) => effect.is(setLineMarks))?.value ?? value,
});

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

function column(
  name: string,
  markerFor: (marks: LineMarks, line: number) => Cells | undefined,
  onClick?: (line: number, event: MouseEvent) => void,
): Extension {
  const lineAt = ({ doc }: EditorState, from: number): number => doc.lineAt(from).number;
  const handle = (view: EditorView, { from }: { from: number }, event: Event): boolean => {
    if (event.type === 'contextmenu' || (event as MouseEvent).button === 0)
      onClick?.(lineAt(view.state, from), event as MouseEvent);
    return onClick !== undefined;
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
  return Decoration.set(
    Decoration.line({ class: paused.isFault ? 'cm-paused cm-fault' : 'cm-paused' }).range(
      state.doc.line(paused.line).from,
    ),
  );
});

const look = EditorView.theme({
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

/** The first goes before the line numbers, and the second after them. */
export function lineMarks(onBreakpoint: (line: number, event: MouseEvent) => void): [Extension, Extension] {
  const breakpoint = ({ breakpoints, paused }: LineMarks, line: number): Cells | undefined => {
    const found = breakpoints.get(line);
    if (paused?.line === line) return new Cells([[found ? 'breakpoint' : 'arrow', '▶']]);
    return found && new Cells([['breakpoint', found.condition ? '◆' : '●']]);
  };
  const facts = ({ facts }: LineMarks, line: number): Cells | undefined =>
    facts.has(line) ? new Cells(Object.entries({ ...facts.get(line) })) : undefined;
  const cost = ({ costs }: LineMarks, line: number): Cells | undefined => {
    const found = costs.get(line);
    return (
      found &&
      new Cells(
        [['', found.text]],
        `background: color-mix(in srgb, var(--heat) ${Math.round(10 + 90 * found.heat)}%, transparent)`,
      )
    );
  };
  return [
    [marks, column('breakpoints', breakpoint, onBreakpoint), pausedLine, look],
    [column('facts', facts), column('costs', cost)],
  ];
}
