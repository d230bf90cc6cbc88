// Keeps track of the files whose listing the page wants. A build sends only their lines, however large the program.
import { watch } from 'vue';
import { useDocuments } from '../editor/documents';

/** This is enough for editors side by side, and for going to and fro between files without waiting for a build. */
const MAX_LISTED_FILES = 4;

/**
 * Returns a function that gives the files to list: the entry, and the open files that were in front last. A source that
 * comes to the front is built in any case, and for any other file that was not listed `rebuild` is called.
 */
export function useListedFiles(rebuild: () => void): (entry: string) => string[] {
  const documents = useDocuments();
  let recent: string[] = [];
  let listed: string[] = [];

  watch(
    () => documents.active,
    (document) => {
      if (!document) return;
      recent = [document.path, ...recent.filter((path) => path !== document.path)].slice(0, MAX_LISTED_FILES);
      if (!document.isSource && !listed.includes(document.path)) rebuild();
    },
  );

  return (entry) => {
    const stillOpen = recent.filter((path) => documents.named(path));
    listed = [...new Set([entry, ...stillOpen, ...documents.all.map(({ path }) => path)])].slice(0, MAX_LISTED_FILES);
    return listed;
  };
}
