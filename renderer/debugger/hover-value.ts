// What a hover in the editor says of a value while a program is paused: that of a variable or a label, of the cast or
// the `sizeof` that the pointer is on, or of whatever expression is selected.
import type { EditorState } from '@codemirror/state';
import { expressionsAround } from '@core/debugger/hover';
import type { VariableView } from '@core/debugger/views';
import { host } from '../host';
import { useDebugging } from './debugging';
import { useRadix } from './radix';

/** A longer selection is no expression that the debugger would take. */
const MAX_SELECTED = 400;

interface ValueCard {
  heading: string;
  text: string[];
}

interface Range {
  from: number;
  to: number;
}

function cardOf(title: string, value: VariableView): ValueCard | undefined {
  if (value.isError) return undefined;
  const radix = useRadix();
  return {
    heading: `${title} = ${radix.textOf(value, radix.isHex(value.expression))}`,
    text: value.type ? [value.type] : [],
  };
}

function candidatesAt({ doc }: EditorState, { from, to }: Range): string[] {
  const line = doc.lineAt(from);
  return expressionsAround(line.text, from - line.from, to - line.from);
}

/** Gives the value of the selection that holds the position, if that is more than the word there. */
export async function selectionCard(
  state: EditorState,
  position: number,
  word?: Range,
): Promise<ValueCard | undefined> {
  const { view, frame } = useDebugging();
  const { from, to } = state.selection.main;
  const isWithinWord = word !== undefined && from >= word.from && to <= word.to;
  if (!view || from === to || isWithinWord || position < from || position > to || to - from > MAX_SELECTED)
    return undefined;
  const expression = state.sliceDoc(from, to).replace(/\s+/g, ' ').trim();
  return cardOf(expression, await host.evaluate(expression, frame));
}

/** Gives the value of the `sizeof` or the cast that a word belongs to, provided that the word has none of its own. */
export async function typeCard(state: EditorState, word: Range): Promise<ValueCard | undefined> {
  const { view, frame } = useDebugging();
  if (!view) return undefined;
  const [first, whole = /^sizeof\b/.test(first) ? first : undefined] = candidatesAt(state, word);
  if (whole === undefined) return undefined;
  if (whole !== first && !(await host.evaluate(first, frame)).isError) return undefined;
  return cardOf(whole, await host.evaluate(whole, frame));
}

/** With `onlyIfListed`, a name has a value only if it is among the variables, as a label of data in the code is. */
export async function nameCard(state: EditorState, word: Range, onlyIfListed: boolean): Promise<ValueCard | undefined> {
  const { view, frame } = useDebugging();
  const [path] = candidatesAt(state, word);
  if (!view || /^\d/.test(path)) return undefined;
  // In assembly a name alone evaluates to an address. The list of globals has what is stored there.
  const { locals, globals } = await host.variables(frame);
  const listed = [...locals, ...globals].find(({ name }) => name === path);
  if (listed) return cardOf(path, listed);
  return onlyIfListed ? undefined : cardOf(path, await host.evaluate(path, frame));
}
