// Hover cards and completion. Both draw on the language's reference text and on the symbols of the last build. A hover
// asks the host which name a word is, and while a program is paused it shows the value of a variable.
import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import type { EditorState, Extension } from '@codemirror/state';
import { activateHover, hoverTooltip, type EditorView, type Tooltip } from '@codemirror/view';
import { count } from '@core/common/format';
import { findEntry, namesDefinedOn, type Language, type ReferenceEntry } from '@core/common/language';
import { addressText, type Notation } from '@core/common/notation';
import { baseName } from '@core/common/source-files';
import type { SymbolInfo } from '@core/common/toolchain';
import { isInScope } from '@core/project/names/lookup';
import type { NameMeaning, NameReport } from '@main/host/api';
import { useBuild } from '../build/build';
import { useDebugging } from '../debugger/debugging';
import { nameCard, selectionCard, typeCard } from '../debugger/hover-value';
import { documentWith, kindText, nameAt } from './names';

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
const MAX_SHOWN_MEANINGS = 5;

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

/** The debugger looks a name up where the program is paused, so a local of another function would get a wrong value. */
function mayShowValue(meaning: NameMeaning, symbol: SymbolInfo | undefined): boolean {
  const { place } = useDebugging();
  if (!meaning.hasValue || symbol?.kind === 'code' || symbol?.kind === 'constant') return false;
  return !meaning.extent || (place !== undefined && isInScope(meaning, place));
}

/** Finds the build's symbol for a name by the line that defines it, since several names may have one spelling. */
function symbolOf({ definition, spelling, extent }: NameMeaning, language: Language): SymbolInfo | undefined {
  if (!definition || (language.isCompiled && extent)) return undefined;
  // A tool may cut a symbol short, or change its case.
  const isSpeltAlike = ({ name }: SymbolInfo): boolean => spelling.toLowerCase().startsWith(name.toLowerCase());
  const candidates = useBuild().report?.symbols.filter(
    (symbol) =>
      symbol.definition?.file === definition.file && symbol.definition.line === definition.line && isSpeltAlike(symbol),
  );
  return candidates?.sort((left, right) => right.name.length - left.name.length).at(0);
}

function valueText({ value }: SymbolInfo, notation: Notation): string {
  return addressText(value, notation) + (notation.radix === 10 ? '' : ` (${value})`);
}

function meaningCard(meaning: NameMeaning, symbol: SymbolInfo | undefined, language: Language): Card {
  const { spelling, detail, definition, fixed } = meaning;
  const notation = useBuild().report?.notation;
  const value = symbol && notation && valueText(symbol, notation);
  const kind = kindText(meaning).replace(/^./, (letter) => letter.toUpperCase());
  const text = [definition ? `${kind}, on line ${definition.line} of ${baseName(definition.file)}` : kind];
  if (!definition) text.push(fixed ? `It ${fixed}.` : 'No source of this program defines it.');
  // In assembly a name is its value, while in a compiled language that is only where the thing lies.
  if (value && !language.isCompiled) return { heading: `${spelling} = ${value}`, text };
  return { heading: detail ?? spelling, text: value ? [...text, `At ${value}`] : text };
}

/** Prefers the reference text, unless the program has a name of its own there, and then a variable's value. */
async function cardFor(
  state: EditorState,
  word: Word,
  language: Language,
  found: NameReport | null | 'unread',
): Promise<Card | undefined> {
  const meanings = found && found !== 'unread' && !found.isGuess ? found.meanings : [];
  const meaning = meanings.at(0);
  const entry = findEntry(language.entriesAfter(word.before), word.text);
  const isOwn = meaning?.definition !== undefined && meaning.fixed === undefined;
  if (entry?.heading && (!isOwn || entry.isSystemName)) return entry;
  if (meanings.length > 1)
    return {
      heading: word.text,
      text: [
        `It means ${count(meanings.length, 'thing')} here.`,
        ...meanings.slice(0, MAX_SHOWN_MEANINGS).map(kindText),
      ],
    };

  const symbol = meaning && symbolOf(meaning, language);
  // In assembly, a word that is no name may be a register.
  const asksDebugger = meaning ? mayShowValue(meaning, symbol) : !language.isCompiled;
  // A label in the code may stand on data, such as a string, and the debugger then lists it as a variable.
  const mayBeListed = symbol?.kind === 'code' && !language.isCompiled;
  const value =
    asksDebugger || mayBeListed ? await nameCard(state, word, mayBeListed).catch(() => undefined) : undefined;
  return value ?? (meaning && meaningCard(meaning, symbol, language));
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

function tooltipOver({ from, to }: Pick<Word, 'from' | 'to'>, card: Card): Tooltip {
  return { pos: from, end: to, above: true, create: () => ({ dom: cardElement(card) }) };
}

async function tooltipAt(state: EditorState, position: number, language: Language): Promise<Tooltip | null> {
  const word = wordAt(state, position, language);
  const source = documentWith(state);
  const selected = await selectionCard(state, position, word).catch(() => undefined);
  if (selected) return tooltipOver(state.selection.main, selected);
  if (!word || !source) return null;
  const typed = language.isCompiled ? await typeCard(state, word).catch(() => undefined) : undefined;
  if (typed) return tooltipOver(word, typed);
  // The reference text is worth showing even if the host cannot answer.
  const found = await nameAt(source, position).catch(() => null);
  const card = await cardFor(state, word, language, found);
  return card ? tooltipOver(word, card) : null;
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
