// Lets the assembler and the C compiler read one of the SDK's own sources. Those are embedded texts that
// include no files, and the date in their object files is fixed, so that the results are the same every time.
import { latin1Bytes } from '../../../common/bytes';
import type { AssemblyRequest } from '../asm/assembly';

const BUILD_DATE = new Date(2026, 0, 1);

/** The parts of a request under which reading any path gives `text`. */
export function contextFor(text: string): Pick<AssemblyRequest, 'files' | 'folder' | 'now'> {
  const files = { read: () => latin1Bytes(text), folderOf: () => '', find: () => undefined };
  return { files, folder: '', now: BUILD_DATE };
}
