// Going to a definition, to the references, to a name in the outline, or to a file. The host says what a name means,
// from the tools' own scopes. The outline, and the files that no tool reads, go by the language's patterns.
import type { Place } from '@core/common/diagnostics';
import { count } from '@core/common/format';
import { namesDefinedOn } from '@core/common/language';
import { baseName } from '@core/common/source-files';
import type { Match } from '@core/common/search';
import type { NameReport } from '@main/host/api';
import { host } from '../host';
import { pick } from '../ui/dialogs';
import { useNotices } from '../ui/notices';
import { useSearch } from '../workbench/search';
import { useWorkspace } from '../workbench/workspace';
import { wordAt } from './assistance';
import type { Document } from './document';
import { useDocuments } from './documents';
import { kindText, nameAt, queryAt } from './names';
import { useReferences } from './references';

/** What counts as a word in a file whose language is not known. */
const ANY_WORD = { word: /\w+/g };

export function nameAtCursor({ state, language }: Document): string | undefined {
  return wordAt(state, state.selection.main.head, language ?? ANY_WORD)?.text;
}

function linesOf({ path, state }: Document): Match[] {
  return Array.from(state.doc.iterLines(), (text, index) => ({ file: path, line: index + 1, column: 1, text }));
}

/** For a file that no tool reads, takes the last line before the cursor that defines the name, or else the first. */
function definitionByPattern(name: string, document: Document): Place | undefined {
  const { language, state } = document;
  if (!language) return undefined;
  const fold = (text: string): string => (language.ignoresCase ? text.toUpperCase() : text);
  const defining = linesOf(document).filter(({ text }) =>
    [language.definition, language.locals?.definition]
      .flatMap((pattern) => namesDefinedOn(text, pattern))
      .some((defined) => fold(defined) === fold(name)),
  );
  const cursorLine = state.doc.lineAt(state.selection.main.head).number;
  return defining.findLast(({ line }) => line <= cursorLine) ?? defining.at(0);
}

/** A word in a macro's body can mean another thing at each call, and then the user chooses. */
async function goToMeaning({ span, meanings }: NameReport): Promise<void> {
  const { shorten } = useWorkspace();
  const items = meanings.flatMap((meaning) => {
    const { definition } = meaning;
    if (!definition) return [];
    const hint = `${shorten(definition.file)}:${definition.line}`;
    return [{ title: meaning.detail ?? meaning.spelling, detail: kindText(meaning), hint, definition }];
  });
  if (items.length === 0) {
    const [{ fixed }] = meanings;
    useNotices().show('info', fixed ? `${span.text} ${fixed}.` : `No source of this program defines ${span.text}.`);
    return;
  }
  const chosen = items.length === 1 ? items[0] : await pick(`Definitions of ${span.text}`, 'Choose one', items);
  if (chosen) await useDocuments().goTo(chosen.definition, chosen.definition.column);
}

export async function goToDefinition(document: Document): Promise<void> {
  const found = await nameAt(document);
  if (found && found !== 'unread') return goToMeaning(found);
  const name = nameAtCursor(document);
  if (name === undefined) return useNotices().show('info', 'Put the cursor on a name first.');
  const place = found === 'unread' ? definitionByPattern(name, document) : undefined;
  if (place) await useDocuments().goTo(place, name);
  else useNotices().show('info', `No source here defines ${name}.`);
}

/** Where no tool knows the word as a name, as in a comment, it is searched for as text. */
export async function findReferences(document: Document): Promise<void> {
  const query = queryAt(document);
  const found = await nameAt(document);
  if (!found || found === 'unread') {
    const text = nameAtCursor(document) ?? '';
    return useSearch().show({ text, matchCase: !document.language?.ignoresCase, wholeWord: true });
  }
  const places = await host.referencesTo(query);
  const [meaning, ...others] = found.meanings;
  const subject = others.length > 0 ? meaning.spelling : `${meaning.spelling}, ${kindText(meaning)}`;
  const files = new Set(places.map(({ file }) => file));
  useReferences().show({
    heading: `${subject}: ${count(places.length, 'place')} in ${count(files.size, 'file')}`,
    places,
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
