// The workbench's search for text in files, which is the same for host folders and for disk images.
import type { Place } from './diagnostics';
import { decodeText } from './text';
import { UserError } from './user-error';

export const MAX_MATCHES = 2000;
export const MAX_SEARCHED_BYTES = 2 * 1024 * 1024;
const SHOWN_CHARACTERS = 240;

export interface Query {
  text: string;
  matchCase: boolean;
  wholeWord: boolean;
}

export interface Match extends Place {
  column: number;
  text: string;
}

/** Finds the first match on each line. The query is literal text, never a pattern. */
export function matchesInText(file: string, content: string, { text, matchCase, wholeWord }: Query): Match[] {
  const literal = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const pattern = new RegExp(wholeWord ? `(?<!\\w)${literal}(?!\\w)` : literal, matchCase ? '' : 'i');
  if (!pattern.test(content)) return [];
  return content.split('\n').flatMap((line, index) => {
    const column = line.search(pattern) + 1;
    return column > 0 ? [{ file, line: index + 1, column, text: line.slice(0, SHOWN_CHARACTERS) }] : [];
  });
}

/** Each file is read only when its turn comes. One that cannot be read as text is passed over. */
export function matchesInFiles(files: Iterable<[file: string, read: () => Uint8Array]>, query: Query): Match[] {
  let matches: Match[] = [];
  for (const [file, read] of files) {
    try {
      matches = matches.concat(matchesInText(file, decodeText(read(), file).text, query));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
    if (matches.length >= MAX_MATCHES) break;
  }
  return matches.slice(0, MAX_MATCHES);
}
