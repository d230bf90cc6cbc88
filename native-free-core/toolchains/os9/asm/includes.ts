// Finds and reads the source files of an assembly. Each file is searched for, read and cut into lines only once,
// however many passes there are.
import { baseName, type SourceFiles } from '../../../common/source-files';
import { decodeText, splitLines } from '../../../common/text';
import { parseLine, type SourceLine } from './source-line';

/** Gives the folders to look in, in order, for a file that a source in the folder `beside` names. */
export type SearchPath = (beside: string) => readonly string[];

/** A path that starts at an OS-9 device, as `/dd/defs/x` does, or several levels up. The group is the rest of it. */
const FAR_PATH = /^(?:\/[^/]+|\.{3,})\/(.+)/;

export class Includes {
  private readonly linesByPath = new Map<string, SourceLine[]>();
  private readonly searchResults = new Map<string, string | undefined>();

  constructor(
    readonly files: SourceFiles,
    private readonly searchPath: SearchPath,
  ) {}

  /** The paths of the files that have been read. */
  get paths(): string[] {
    return [...this.linesByPath.keys()];
  }

  lines(path: string): SourceLine[] {
    let lines = this.linesByPath.get(path);
    if (!lines) {
      const texts = splitLines(decodeText(this.files.read(path), path).text);
      lines = texts.map((text, index) => parseLine(text, path, index + 1));
      this.linesByPath.set(path, lines);
    }
    return lines;
  }

  /** The path of the file that the source `from` calls `name`. `openFiles` are the sources that are being read. */
  find(name: string, from: string, openFiles: readonly string[]): string | undefined {
    const key = `${from}\0${name}`;
    if (!this.searchResults.has(key)) this.searchResults.set(key, this.search(name, from, openFiles));
    return this.searchResults.get(key);
  }

  private search(name: string, from: string, openFiles: readonly string[]): string | undefined {
    const folders = this.searchPath(this.files.folderOf(from));
    const asWritten = this.findIn(folders, expandDots(name), []);
    const rest = FAR_PATH.exec(name)?.[1];
    if (asWritten !== undefined || rest === undefined) return asWritten;

    // The source names a drive or a parent folder that is not here, so the file is looked for nearby. A source inside a
    // disk image, whose path is IMAGE,PATH, tries the root of that disk first.
    const guesses = [rest, `../${rest}`, baseName(rest)];
    if (from.includes(',')) guesses.unshift(`/${rest}`);
    // A guess must not lead back to an open file, or a `defsfile` that uses `/dd/defs/defsfile` would include itself.
    const results = guesses.map((guess) => this.findIn(folders, guess, openFiles));
    return results.find((path) => path !== undefined);
  }

  private findIn(folders: readonly string[], name: string, excluded: readonly string[]): string | undefined {
    for (const folder of folders) {
      const path = this.files.find(folder, name);
      if (path !== undefined && !excluded.includes(path)) return path;
    }
    return undefined;
  }
}

/** On OS-9 each further dot goes up one more level, so `.../x` is `../../x`. */
function expandDots(path: string): string {
  return path.replace(/(?<=^|\/)\.{3,}(?=\/)/g, (dots) => '../'.repeat(dots.length - 2) + '..');
}
