// Finds and reads source files, once however many passes there are.
import { baseName, type SourceFiles } from '../../../common/source-files';
import { decodeText, splitLines } from '../../../common/text';
import { parseLine, type SourceLine } from './source-line';

export class Includes {
  private readonly parsed = new Map<string, SourceLine[]>();
  private readonly found = new Map<string, string | undefined>();

  /** `folders` gives the places to look in, in order, for a file that is named in the folder `beside`. */
  constructor(
    readonly files: SourceFiles,
    private readonly folders: (beside: string) => readonly string[],
  ) {}

  get paths(): string[] {
    return [...this.parsed.keys()];
  }

  lines(path: string): SourceLine[] {
    let lines = this.parsed.get(path);
    if (!lines) {
      lines = splitLines(decodeText(this.files.read(path), path).text).map((text, index) =>
        parseLine(text, path, index + 1),
      );
      this.parsed.set(path, lines);
    }
    return lines;
  }

  find(name: string, from: string, openFiles: readonly string[]): string | undefined {
    const key = `${from}\0${name}`;
    if (!this.found.has(key)) this.found.set(key, this.search(name, from, openFiles));
    return this.found.get(key);
  }

  private search(name: string, from: string, openFiles: readonly string[]): string | undefined {
    const folders = this.folders(this.files.folderOf(from));
    const look = (path: string, excluded: readonly string[] = []): string | undefined => {
      for (const folder of folders) {
        const found = this.files.find(folder, path);
        if (found !== undefined && !excluded.includes(found)) return found;
      }
      return undefined;
    };
    // On OS-9 each further dot goes up one more level.
    const path = name.replace(/(?<=^|\/)\.{3,}(?=\/)/g, (dots) =>
      new Array<string>(dots.length - 1).fill('..').join('/'),
    );
    const written = look(path);
    const onDevice = /^(?:\/[^/]+|\.{3,})\/(.+)/.exec(name)?.[1];
    if (written !== undefined || onDevice === undefined) return written;
    // The drive that the source names is not here. Try the root of the disk that it is on, then the folders round it.
    const inImage = from.includes(',') ? [`/${onDevice}`] : [];
    return [...inImage, onDevice, `../${onDevice}`, baseName(onDevice)]
      .map((guess) => look(guess, openFiles))
      .find((found) => found !== undefined);
  }
}
