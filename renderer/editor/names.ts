// Asks the host what the name at a place in a document means. The host answers from the tools' own scopes, so the page
// needs to know nothing of any language's rules.
import type { EditorState } from '@codemirror/state';
import type { NameMeaning, NameQuery, NameReport } from '@main/host/api';
import { host } from '../host';
import type { Document } from './document';
import { useDocuments } from './documents';

/** `position` is an offset in the document, and is the cursor's by default. */
export function queryAt({ path, state }: Document, position = state.selection.main.head): NameQuery {
  const { number, from } = state.doc.lineAt(position);
  return { file: path, line: number, column: position - from + 1, unsaved: useDocuments().unsaved() };
}

/** Gives null if there is no name at the place, and `unread` if no tool that knows scopes reads the document. */
export async function nameAt(document: Document, position?: number): Promise<NameReport | null | 'unread'> {
  if (!document.language || document.kind === 'program') return 'unread';
  return host.describeName(queryAt(document, position));
}

/** Gives words such as "parameter of main". */
export function kindText({ kind, owner }: NameMeaning): string {
  return owner ? `${kind} of ${owner}` : kind;
}

/** Finds the document that an editor's state belongs to. */
export function documentWith({ doc }: EditorState): Document | undefined {
  return useDocuments().all.find(({ state }) => state.doc === doc);
}
