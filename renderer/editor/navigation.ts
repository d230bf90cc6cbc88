// Going to a definition, a symbol or a file.
import { namesDefinedOn } from '@core/common/language';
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

const ANY_WORD = { word: /\w+/g };

export function nameAtCursor({ state, language }: Document): string | undefined {
  return wordAt(state, state.selection.main.head, language ?? ANY_WORD)?.text;
}

function linesOf({ path, state }: Document): Match[] {
  return Array.from(state.doc.iterLines(), (text, index) => ({ file: path, line: index + 1, column: 1, text }));
}

/** The nearest local one above, then what the build says, then this file, and then every other. */
async function definitionOf(document: Document, name: string): Promise<{ file: string; line: number } | undefined> {
  const { language, state } = document;
  if (!language) return undefined;
  const defines =
    (pattern: RegExp | undefined) =>
    ({ text }: Match) =>
      namesDefinedOn(text, pattern).some((other) =>
        language.ignoresCase ? other.toUpperCase() === name.toUpperCase() : other === name,
      );
  const lines = linesOf(document);
  const above = lines.slice(0, state.doc.lineAt(state.selection.main.head).number);
  const local = above
    .slice(above.findLastIndex(({ text }) => language.locals?.scopeEnd.test(text)) + 1)
    .findLast(defines(language.locals?.definition));
  const built = (useBuild().report?.symbols ?? [])
    .filter((symbol) => symbol.name === name && symbol.global)
    .find(({ definition }) => definition)?.definition;
  const near = local ?? lines.find(defines(language.definition)) ?? built;
  if (near) return near;
  const matches = await host.search(
    { text: name, matchCase: !language.ignoresCase, wholeWord: true },
    useDocuments().unsaved(),
  );
  const alike = matches.filter(({ file }) => (languageOf(file, '') ?? language) === language);
  return alike.find(defines(language.definition)) ?? alike.find(defines(language.locals?.definition));
}

export async function goToDefinition(document: Document): Promise<void> {
  const name = nameAtCursor(document);
  const place = name === undefined ? undefined : await definitionOf(document, name);
  if (place) await useDocuments().goTo(place, name);
  else
    useNotices().show(
      'info',
      name === undefined ? 'Put the cursor on a name first.' : `No source here defines ${name}.`,
    );
}

export async function findReferences(document: Document): Promise<void> {
  await useSearch().show({
    text: nameAtCursor(document) ?? '',
    matchCase: !document.language?.ignoresCase,
    wholeWord: true,
  });
}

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
  const chosen = await pick(
    'Go to file',
    'Type part of a name',
    (await host.allFiles()).map((path) => ({
      title: baseName(path),
      detail: shorten(path).slice(0, -baseName(path).length),
      path,
    })),
  );
  if (chosen) await (/,/.test(shorten(chosen.path)) ? useDocuments().open(chosen.path) : host.open(chosen.path));
}
