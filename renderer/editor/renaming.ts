// Renames the name at the cursor throughout its program. The host works out the edits and vouches for them. Here they
// are made in the documents, which are opened as needed and left unsaved, so that each can be looked over and undone.
import { isolateHistory } from '@codemirror/commands';
import type { ChangeSet, ChangeSpec, Text } from '@codemirror/state';
import { nextTick } from 'vue';
import { count } from '@core/common/format';
import { baseName } from '@core/common/source-files';
import { languageOf } from '@core/targets/languages';
import type { Reference, RenameReport } from '@main/host/api';
import { host } from '../host';
import { prompt } from '../ui/dialogs';
import { useNotices } from '../ui/notices';
import type { Document } from './document';
import { isWithin, useDocuments } from './documents';
import { nameAt, queryAt } from './names';
import { useReferences } from './references';

/** One document's part in a rename. */
interface Edited {
  document: Document;
  /** The text that the rename left, and the changes that lead back from it. */
  after: Text;
  inverse: ChangeSet;
}

/** Makes the changes as one step of the document's history. */
function change(document: Document, changes: ChangeSpec): Edited {
  const transaction = document.state.update({ changes, annotations: isolateHistory.of('full') });
  const { view } = useDocuments();
  if (view?.state === document.state) view.dispatch(transaction);
  else document.state = transaction.state;
  return { document, after: transaction.newDoc, inverse: transaction.changes.invert(transaction.startState.doc) };
}

/** Either every document is changed or none is. */
async function applyEdits({ edits }: RenameReport): Promise<Edited[]> {
  const documents = useDocuments();
  for (const { file } of edits) if (!documents.named(file)) await documents.open(file, false);
  // The build tells an edit from the opening of a file only if the two come at different moments.
  await nextTick();
  const targets = edits.map(({ file, before, changes }) => {
    const document = documents.named(file);
    if (!document || document.isReadOnly || document.state.doc.toString() !== before)
      throw new Error(`${baseName(file)} has changed in the meantime, so nothing was renamed. Try again.`);
    return { document, changes };
  });
  return targets.map(({ document, changes }) => change(document, changes));
}

/** Searches the sources in the program's folder that are no part of it, such as the driver for another terminal. */
async function placesOutside(name: string, { sharedBeyond }: RenameReport): Promise<Reference[]> {
  if (!sharedBeyond) return [];
  const { folder, files } = sharedBeyond;
  const languages = new Set(files.map((file) => languageOf(file, '')));
  languages.delete(undefined);
  const matches = await host.search({ text: name, matchCase: true, wholeWord: true }, useDocuments().unsaved());
  return matches
    .filter(({ file }) => isWithin(file, folder.replace(/,$/, '')) && !files.includes(file))
    .filter(({ file }) => languages.has(languageOf(file, '')))
    .map((match) => ({ ...match, text: name, lineText: match.text, role: 'outside' }));
}

function remarksOn(oldName: string, places: readonly Reference[]): string {
  const number = (wanted: Reference['role']): number => places.filter(({ role }) => role === wanted).length;
  const remarks: [number, string][] = [
    [number('unseen'), `${oldName} stays in ${count(number('unseen'), 'place')} that the build passes over.`],
    [number('outside'), `${oldName} is also on ${count(number('outside'), 'line')} outside this program.`],
    [number('quoted'), 'A macro puts the name in a string, which changes with it.'],
  ];
  return remarks.flatMap(([amount, remark]) => (amount > 0 ? [` ${remark}`] : [])).join('');
}

/** A rename within one file, with nothing left over, needs only a notice. */
function report(summary: string, places: Reference[], edited: readonly Edited[]): void {
  if (edited.length === 1 && places.length === 0) {
    useNotices().show('info', summary);
    return;
  }
  const documents = useDocuments();
  const references = useReferences();
  const isUntouched = ({ document, after }: Edited): boolean =>
    documents.all.includes(document) && document.state.doc.eq(after);

  function undo(): void {
    for (const { document, inverse } of edited) change(document, inverse);
    references.list = undefined;
    useNotices().show('info', `The rename is undone in ${count(edited.length, 'file')}.`);
  }

  const actions = [
    { title: 'Undo the rename', enabled: () => edited.every(isUntouched), run: undo },
    { title: 'Save all', enabled: () => edited.some(({ document }) => document.isChanged), run: documents.saveAll },
  ];
  references.show({ heading: summary, places, actions });
}

export async function renameAtCursor(document: Document): Promise<void> {
  const query = queryAt(document);
  const found = await nameAt(document);
  if (found === 'unread') return useNotices().show('info', 'Names in this file are not known. Use Find and replace.');
  if (!found) return useNotices().show('info', 'Put the cursor on a name first.');
  if (found.renameProblem) return useNotices().show('info', found.renameProblem);
  const [{ spelling, kind }] = found.meanings;

  let renaming: RenameReport | undefined;
  const newName = await prompt({
    title: `Rename the ${kind} ${spelling}`,
    label: 'New name',
    action: 'Rename',
    initial: spelling,
    async submit(text) {
      if (text !== spelling) renaming = await host.renameName(query, text);
    },
  });
  if (newName === undefined || !renaming) return;

  const edited = await applyEdits(renaming);
  const places = [...renaming.remaining, ...(await placesOutside(spelling, renaming))];
  const extent = `${count(renaming.count, 'place')} in ${count(edited.length, 'file')}`;
  report(`Renamed ${spelling} to ${newName}: ${extent}.${remarksOn(spelling, places)}`, places, edited);
}
