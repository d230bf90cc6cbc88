// Finds the file that an #include names. Old sources expect OS-9's /dd/defs folder, which a host lacks, so beside the
// usual places the search tries the built-in headers, and the places where a project's own DEFS folder is likely to be.
import { baseName, type SourceFiles } from '../../../../common/source-files';
import { headerText } from '../../sdk/headers';

export interface IncludeOptions {
  files: SourceFiles;
  /** The current folder. */
  folder: string;
  includeFolders?: readonly string[];
}

export interface Included {
  /** The file's path, which for a built-in header is a name such as `<stdio.h>`. */
  path: string;
  /** The text of a built-in header. */
  builtIn?: string;
}

function findIn(files: SourceFiles, folders: readonly string[], name: string): string | undefined {
  for (const folder of folders) {
    const path = files.find(folder, name);
    if (path !== undefined) return path;
  }
  return undefined;
}

/** Returns the other paths under which a header may lie, relative to the source's folder or the current one. */
function guessesFor(name: string, from: string): string[] {
  const bare = baseName(name);
  const guesses = [name, `defs/${bare}`, `../defs/${bare}`];
  if (/defs\//i.test(name)) guesses.push(bare);
  // A comma marks a path inside a disk image, whose root may have a DEFS.
  if (from.includes(',')) guesses.push(`/defs/${bare}`);
  return guesses;
}

/** Looks for the header `name`, which the file `from` includes in quotes or in angle brackets. */
export function findInclude(
  name: string,
  from: string,
  isQuoted: boolean,
  options: IncludeOptions,
): Included | undefined {
  const { files, folder, includeFolders = [] } = options;
  const near = [files.folderOf(from), folder];
  const path = findIn(files, isQuoted ? [...near, ...includeFolders] : includeFolders, name);
  if (path !== undefined) return { path };

  // The built-in headers come before a DEFS beside the source, since they are the ones that match the library.
  const bare = baseName(name);
  const mayBeStandard = name === bare || /\bdefs\/[^/]+$/i.test(name);
  const builtIn = mayBeStandard ? headerText(bare) : undefined;
  if (builtIn !== undefined) return { path: `<${bare.toLowerCase()}>`, builtIn };

  for (const guess of guessesFor(name, from)) {
    const found = findIn(files, near, guess);
    // A header that includes another of its own name does not mean itself.
    if (found !== undefined && found !== from) return { path: found };
  }
  return undefined;
}
