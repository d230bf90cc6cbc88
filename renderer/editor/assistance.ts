// Hover cards and completion. Both draw on the language's reference text and on the symbols of the last build. While a
// program is paused, a hover also shows the value of a variable.
import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import type { EditorState, Extension } from '@codemirror/state';
import { activateHover, hoverTooltip, type EditorView, type Tooltip } from '@codemirror/view';
import { findEntry, namesDefinedOn, type Language, type ReferenceEntry } from '@core/common/language';
import { addressText, type Notation } from '@core/common/notation';
import type { SymbolInfo } from '@core/common/toolchain';
import { useBuild } from '../build/build';
import { useDebugging } from '../debugger/debugging';
import { host } from '../host';

/** A name in the text. `from` and `to` are offsets in the document. */
export interface Word {
  text: string;
  from: number;
  to: number;
  /** The text of the word's line, up to the word. */
  before: string;
}

/** What a hover, or the panel beside a completion, says. */
type Card = Pick<ReferenceEntry, 'heading' | 'text'>;

/** Completions appear unasked only after this many characters of a name. */
const MIN_TYPED_CHARACTERS = 2;
/** Matches the `a[i].b->` that may lead up to the name of a structure's member. */
const MEMBER_PATH = /(\w+(\[[^\]]*\])*(\.|->))*$/;

const isNumber = (text: string): boolean => /^\d/.test(text);

/** Finds the word that the position is in, or at either end of. */
export function wordAt({ doc }: EditorState, position: number, { word }: Pick<Language, 'word'>): Word | undefined {
  const line = doc.lineAt(position);
  for (const match of line.text.matchAll(word)) {
    const [text] = match;
    const from = line.from + match.index;
    const to = from + text.length;
    if (from <= position && position <= to) return { text, from, to, before: line.text.slice(0, match.index) };
  }
  return undefined;
}

function paragraph(className: string, textContent: string): HTMLElement {
  return Object.assign(document.createElement('p'), { className, textContent });
}

function cardElement({ heading, text = [] }: Card): HTMLElement {
  const element = document.createElement('div');
  element.className = 'topic';
  if (heading) element.append(paragraph('code', heading));
  element.append(...text.map((line, index) => paragraph(index > 0 ? 'muted' : '', line)));
  return element;
}

/** Asks the debugger for the value of the variable or member that the word names, if a program is paused. */
async function valueCard({ text, before }: Word): Promise<Card | undefined> {
  const debugging = useDebugging();
  if (!debugging.view || isNumber(text)) return undefined;
  const symbol = useBuild().report?.symbols.find(({ name }) => name === text);
  if (symbol?.kind === 'code' || symbol?.kind === 'constant') return undefined;

  const path = (MEMBER_PATH.exec(before)?.[0] ?? '') + text;
  // In assembly a name alone evaluates to an address. The list of globals has the expression for what is stored there.
  const { globals } = await host.variables(debugging.frame);
  const expression = globals.find(({ name }) => name === path)?.expression ?? path;
  const value = await host.evaluate(expression, debugging.frame);
  if (value.isError) return undefined;
  return { heading: `${path} = ${value.text}`, text: value.type ? [value.type] : [] };
}

function symbolCard({ name, value, global, kind, section }: SymbolInfo, notation: Notation): Card {
  const inDecimal = notation.radix === 10 ? '' : ` (${value})`;
  const scope = global ? 'Global' : 'Local';
  const where = section ? `, in ${section}` : '';
  return { heading: `${name} = ${addressText(value, notation)}${inDecimal}`, text: [`${scope} ${kind}${where}`] };
}

/** Prefers the reference text, then a variable's value, and then what the build knows of the symbol. */
async function cardFor(word: Word, language: Language): Promise<Card | undefined> {
  const { report } = useBuild();
  const symbolName = language.ignoresCase ? word.text.toUpperCase() : word.text;
  const symbol = report?.symbols.find(({ name }) => name === symbolName);

  const entry = findEntry(language.entriesAfter(word.before), word.text);
  if (entry?.heading) {
    // A program may have a function or a constant of its own with the name of a built-in one.
    const isRedefined = symbol?.definition && entry.kind !== 'keyword' && !entry.isSystemName;
    if (!isRedefined) return entry;
  }
  const value = await valueCard(word).catch(() => undefined);
  if (value) return value;
  return symbol && report ? symbolCard(symbol, report.notation) : undefined;
}

/** Collects the names that the file defines, except on the line being typed, and those that the last build found. */
function definedNames({ doc }: EditorState, typedLine: number, language: Language): string[] {
  const otherLines = [...doc.iterLines()].filter((_, index) => index + 1 !== typedLine);
  const inFile = otherLines.flatMap((text) => [
    ...namesDefinedOn(text, language.definition),
    ...namesDefinedOn(text, language.locals?.definition),
  ]);
  const symbols = useBuild().report?.symbols ?? [];
  const inBuild = symbols.filter(({ definition }) => definition).map(({ name }) => name);
  return [...new Set([...inFile, ...inBuild])];
}

function complete({ state, pos, explicit }: CompletionContext, language: Language): CompletionResult | null {
  const line = state.doc.lineAt(pos);
  const word = wordAt(state, pos, language) ?? { text: '', from: pos, before: line.text.slice(0, pos - line.from) };
  if (!explicit && (pos - word.from < MIN_TYPED_CHARACTERS || isNumber(word.text))) return null;

  const entries = language.entriesAfter(word.before).filter(({ name }) => !isNumber(name));
  const options: Completion[] = entries.map((entry) => ({
    label: entry.name,
    type: entry.kind,
    info: entry.heading ? () => cardElement(entry) : undefined,
  }));
  const builtIn = new Set(entries.map(({ name }) => name));
  for (const name of definedNames(state, line.number, language)) {
    if (!builtIn.has(name)) options.push({ label: name, type: 'variable' });
  }
  return { from: word.from, options, validFor: /^[\w.$@]*$/ };
}

async function tooltipAt(state: EditorState, position: number, language: Language): Promise<Tooltip | null> {
  const word = wordAt(state, position, language);
  const card = word && (await cardFor(word, language));
  if (!card) return null;
  return { pos: word.from, end: word.to, above: true, create: () => ({ dom: cardElement(card) }) };
}

/** CodeMirror drops a hover that is still awaited when it next redraws, so one asked for by key is made beforehand. */
let preparedTooltip: Tooltip | null = null;

/** Shows the hover without the mouse, until the cursor moves or the text changes. */
export async function describeAtCursor(view: EditorView, language: Language): Promise<void> {
  const { doc, selection } = view.state;
  const tooltip = await tooltipAt(view.state, selection.main.head, language);
  if (!tooltip || view.state.doc !== doc) return;
  preparedTooltip = tooltip;
  activateHover(view, selection.main.head, 1, {
    until: (change) => change.docChanged || change.selection !== undefined,
  });
  preparedTooltip = null;
}

export function assistance(language: Language): Extension {
  const hover = hoverTooltip(({ state }, position) => preparedTooltip ?? tooltipAt(state, position, language));
  // Nothing is chosen until an arrow key says so, so that Enter still ends a line.
  return [hover, autocompletion({ override: [(context) => complete(context, language)], selectOnOpen: false })];
}
