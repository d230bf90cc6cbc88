import { StreamLanguage } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';

/** Something that the language itself knows by name. */
export interface Topic {
  name: string;
  kind: 'keyword' | 'function' | 'constant';
  heading?: string;
  text?: string[];
}

export interface Language {
  highlighting: Extension;
  /** Matches one name. It must be global. */
  word: RegExp;
  ignoresCase?: boolean;
  /** Where Tab goes. After the last, or without any, it goes on by four. */
  columns?: number[];
  /** Global, with the name as its one group that matches. */
  definition: RegExp;
  /** For names that are known only nearby, and so are no part of an outline. */
  localDefinition?: RegExp;
  /** What can come after this start of a line. */
  topics(before: string): readonly Topic[];
}

export const TOKEN_TAGS = {
  instruction: tags.keyword,
  directive: tags.meta,
  register: tags.atom,
  label: tags.labelName,
};

export function namesDefinedOn(line: string, pattern: RegExp | undefined): string[] {
  return pattern ? Array.from(line.matchAll(pattern), (match) => match.slice(1).join('')) : [];
}

/** From lines of a heading, a tab and a sentence. The name is the heading's first word, or the one before its bracket. */
export function topicsFrom(table: string, kind: Topic['kind']): Topic[] {
  return table
    .trim()
    .split('\n')
    .map((line) => {
      const [heading, text] = line.split('\t');
      return {
        name: (/(\w+)\(/.exec(heading) ?? /([\w.]+)/.exec(heading))?.[1] ?? heading,
        kind,
        heading,
        text: [text],
      };
    });
}

/** The first rule that matches gives the style. `comment` is for one that may span lines. */
export function highlighter(
  name: string,
  rules: [RegExp, string | null][],
  comment?: [open: string, close: string],
  line?: string,
): Extension {
  return StreamLanguage.define({
    name,
    tokenTable: TOKEN_TAGS,
    languageData: { commentTokens: { line, block: comment && { open: comment[0], close: comment[1] } } },
    startState: () => ({ inComment: false }),
    token(stream, state) {
      if (comment && (state.inComment || stream.match(comment[0]))) {
        state.inComment = !(stream.skipTo(comment[1]) && stream.match(comment[1]));
        if (state.inComment) stream.skipToEnd();
        return 'comment';
      }
      const rule = rules.find(([pattern]) => stream.match(pattern));
      if (!rule && !stream.match(/^\w+/)) stream.next();
      return rule?.[1] ?? null;
    },
  });
}
