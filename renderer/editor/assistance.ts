// Hover and completion.
import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import type { EditorState, Extension } from '@codemirror/state';
import { activateHover, hoverTooltip, type EditorView, type Tooltip } from '@codemirror/view';
import { findEntry, namesDefinedOn, type Language, type ReferenceEntry } from '@core/common/language';
import { addressText } from '@core/common/notation';
import { useBuild } from '../build/build';
import { useDebugging } from '../debugger/debugging';
import { host } from '../host';

export interface Word {
  text: string;
  from: number;
  to: number;
  /** Its line, up to it. */
  before: string;
}

export function wordAt({ doc }: EditorState, position: number, { word }: Pick<Language, 'word'>): Word | undefined {
  const line = doc.lineAt(position);
  const column = position - line.from;
  const match = [...line.text.matchAll(word)].find(
    ({ 0: text, index }) => index <= column && column <= index + text.length,
  );
  return (
    match && {
      text: match[0],
      from: line.from + match.index,
      to: line.from + match.index + match[0].length,
      before: line.text.slice(0, match.index),
    }
  );
}

function card({ heading, text = [] }: Pick<ReferenceEntry, 'heading' | 'text'>): HTMLElement {
  const element = Object.assign(document.createElement('div'), { className: 'topic' });
  const part = (className: string, textContent: string): HTMLElement =>
    Object.assign(document.createElement('p'), { className, textContent });
  element.append(
    ...(heading ? [part('code', heading)] : []),
    ...text.map((line, index) => part(index > 0 ? 'muted' : '', line)),
  );
  return element;
}

/** While a program is paused, what the word now holds; with the structures that lead to it, if it is a member. */
async function liveValue({ text, before }: Word): Promise<Pick<ReferenceEntry, 'heading' | 'text'> | undefined> {
  const debugging = useDebugging();
  if (!debugging.view || /^\d/.test(text)) return undefined;
  const symbol = useBuild().report?.symbols.find(({ name }) => name === text);
  if (symbol?.kind === 'code' || symbol?.kind === 'constant') return undefined;
  const { globals } = await host.variables(debugging.frame);
  const path = (/(\w+(\[[^\]]*\])*(\.|->))*$/.exec(before)?.[0] ?? '') + text;
  const found = await host.evaluate(globals.find(({ name }) => name === path)?.expression ?? path, debugging.frame);
  return found.isError ? undefined : { heading: `${path} = ${found.text}`, text: found.type ? [found.type] : [] };
}

async function describe(word: Word, language: Language): Promise<Pick<ReferenceEntry, 'heading' | 'text'> | undefined> {
  const { report } = useBuild();
  const topic = findEntry(language.entriesAfter(word.before), word.text);
  const symbol = report?.symbols.find(
    ({ name }) => name === (language.ignoresCase ? word.text.toUpperCase() : word.text),
  );
  if (topic?.heading && (topic.kind === 'keyword' || !symbol?.definition || topic.isSystemName)) return topic;
  const live = await liveValue(word).catch(() => undefined);
  if (live || !symbol || !report) return live;
  const decimal = report.notation.radix === 10 ? '' : ` (${symbol.value})`;
  return {
    heading: `${symbol.name} = ${addressText(symbol.value, report.notation)}${decimal}`,
    text: [`${symbol.global ? 'Global' : 'Local'} ${symbol.kind}${symbol.section && `, in ${symbol.section}`}`],
  };
}

function complete(context: CompletionContext, language: Language): CompletionResult | null {
  const { state, pos, explicit } = context;
  const line = state.doc.lineAt(pos);
  const word = wordAt(state, pos, language) ?? { text: '', from: pos, before: line.text.slice(0, pos - line.from) };
  if (!explicit && (pos - word.from < 2 || /^\d/.test(word.text))) return null;
  const topics = language.entriesAfter(word.before).filter(({ name }) => !/^\d/.test(name));
  const options: Completion[] = topics.map((topic) => ({
    label: topic.name,
    type: topic.kind,
    info: topic.heading ? () => card(topic) : undefined,
  }));
  const written = [...state.doc.iterLines()].flatMap((text, index) =>
    index + 1 === line.number
      ? []
      : [language.definition, language.locals?.definition].flatMap((pattern) => namesDefinedOn(text, pattern)),
  );
  const built = (useBuild().report?.symbols ?? []).flatMap(({ name, definition }) => (definition ? [name] : []));
  const own = [...new Set([...written, ...built])].filter((name) => !topics.some((topic) => topic.name === name));
  return {
    from: word.from,
    options: [...options, ...own.map((label) => ({ label, type: 'variable' }))],
    validFor: /^[\w.$@]*$/,
  };
}

async function tooltipAt(state: EditorState, position: number, language: Language): Promise<Tooltip | null> {
  const word = wordAt(state, position, language);
  const topic = word && (await describe(word, language));
  return topic ? { pos: word.from, end: word.to, above: true, create: () => ({ dom: card(topic) }) } : null;
}

/** The editor forgets a hover that is still awaited when it next redraws, so one asked for by key is made beforehand. */
let ready: Tooltip | null = null;

export async function describeAtCursor(view: EditorView, language: Language): Promise<void> {
  const { doc, selection } = view.state;
  const tooltip = await tooltipAt(view.state, selection.main.head, language);
  if (!tooltip || view.state.doc !== doc) return;
  ready = tooltip;
  activateHover(view, selection.main.head, 1, {
    until: (change) => change.docChanged || change.selection !== undefined,
  });
  ready = null;
}

export function assistance(language: Language): Extension {
  const hover = hoverTooltip(({ state }, position) => ready ?? tooltipAt(state, position, language));
  // Nothing is chosen until an arrow key says so, so that Enter still ends a line.
  return [hover, autocompletion({ override: [(context) => complete(context, language)], selectOnOpen: false })];
}
