// Going to a definition, to a name in the outline, or to a file. Definitions are found by the language's patterns, so
// that they work in text that has not been built.
import type { Place } from '@core/common/diagnostics';
import { namesDefinedOn, type Language } from '@core/common/language';
import { baseName } from '@core/common/source-files';
import type { Match } from '@core/common/search';
import { languageOf } from '@core/targets/languages';
import { useBuild } from '../build/build';
import { host } from '../host';
import { pick } from '../ui/dialogs';
import { useNotices } from '../ui/notices';
import { useSearch } from '../workbench/search';
import { useWorkspace } from '../workbench/workspace';
import { wordAt } from './assistance';
import type { Document } from './document';
import { useDocuments } from './documents';

/** What counts as a word in a file whose language is not known. */
const ANY_WORD = { word: /\w+/g };

export function nameAtCursor({ state, language }: Document): string | undefined {
  return wordAt(state, state.selection.main.head, language ?? ANY_WORD)?.text;
}

function linesOf({ path, state }: Document): Match[] {
  return Array.from(state.doc.iterLines(), (text, index) => ({ file: path, line: index + 1, column: 1, text }));
}

/** Makes a test of whether a line defines the name, by one of the language's patterns. */
function defines(name: string, pattern: RegExp | undefined, { ignoresCase }: Language): (line: Match) => boolean {
  const isSame = (other: string): boolean =>
    ignoresCase ? other.toUpperCase() === name.toUpperCase() : other === name;
  return ({ text }) => namesDefinedOn(text, pattern).some(isSame);
}

/** Looks upwards from the cursor, as far as the end of the scope before this one. */
function localDefinition(name: string, document: Document, language: Language): Place | undefined {
  const { locals } = language;
  if (!locals) return undefined;
  const { doc, selection } = document.state;
  const above = linesOf(document).slice(0, doc.lineAt(selection.main.head).number);
  const scopeStart = above.findLastIndex(({ text }) => locals.scopeEnd.test(text)) + 1;
  return above.slice(scopeStart).findLast(defines(name, locals.definition, language));
}

function definitionInBuild(name: string): Place | undefined {
  const symbols = useBuild().report?.symbols ?? [];
  return symbols.find((symbol) => symbol.name === name && symbol.global && symbol.definition)?.definition;
}

/** Searches the project and the open disks, leaving out files that are known to be in another language. */
async function definitionInOtherFiles(name: string, language: Language): Promise<Place | undefined> {
  const query = { text: name, matchCase: !language.ignoresCase, wholeWord: true };
  const matches = await host.search(query, useDocuments().unsaved());
  const candidates = matches.filter(({ file }) => (languageOf(file, '') ?? language) === language);
  return (
    candidates.find(defines(name, language.definition, language)) ??
    candidates.find(defines(name, language.locals?.definition, language))
  );
}

/** Tries the nearest places first. */
async function definitionOf(name: string, document: Document): Promise<Place | undefined> {
  const { language } = document;
  if (!language) return undefined;
  return (
    localDefinition(name, document, language) ??
    linesOf(document).find(defines(name, language.definition, language)) ??
    definitionInBuild(name) ??
    (await definitionInOtherFiles(name, language))
  );
}

export async function goToDefinition(document: Document): Promise<void> {
  const name = nameAtCursor(document);
  if (name === undefined) {
    useNotices().show('info', 'Put the cursor on a name first.');
    return;
  }
  const place = await definitionOf(name, document);
  if (place) await useDocuments().goTo(place, name);
  else useNotices().show('info', `No source here defines ${name}.`);
}

export async function findReferences(document: Document): Promise<void> {
  await useSearch().show({
    text: nameAtCursor(document) ?? '',
    matchCase: !document.language?.ignoresCase,
    wholeWord: true,
  });
}

/** Offers the file's outline, which is the list of the names that it defines. */
export async function goToSymbol(document: Document): Promise<void> {
  const items = linesOf(document).flatMap((place) =>
    namesDefinedOn(place.text, document.language?.definition).map((title) => ({
      title,
      hint: `line ${place.line}`,
      place,
    })),
  );
  const chosen = await pick('Outline', 'Type part of a name', items);
  if (chosen) await useDocuments().goTo(chosen.place, chosen.title);
}

export async function quickOpen(): Promise<void> {
  const { shorten } = useWorkspace();
  const paths = await host.allFiles();
  const items = paths.map((path) => {
    const title = baseName(path);
    return { title, detail: shorten(path).slice(0, -title.length), path };
  });
  const chosen = await pick('Go to file', 'Type part of a name', items);
  if (!chosen) return;
  // A file on the host may be a disk image or a project, so the host decides how to open it.
  const isInsideImage = shorten(chosen.path).includes(',');
  if (isInsideImage) await useDocuments().open(chosen.path);
  else await host.open(chosen.path);
}
