// Syntax colouring: the one adapter from a toolchain's description of a language (common/language.ts) to CodeMirror.
import { HighlightStyle, StreamLanguage, syntaxHighlighting, type StreamParser } from '@codemirror/language';
import { c } from '@codemirror/legacy-modes/mode/clike';
import type { Extension } from '@codemirror/state';
import { tags, type Tag } from '@lezer/highlight';
import type { Language, StockHighlighter } from '@core/common/language';
import { INITIAL_STATE, type TokenStyle } from '@core/common/tokenizer';

const STOCK_PARSERS: Record<StockHighlighter, StreamParser<unknown>> = { c };

/** CodeMirror colours text by tags, which the stock parsers also produce. */
const TAGS: Record<TokenStyle, Tag> = {
  comment: tags.comment,
  string: tags.string,
  number: tags.number,
  label: tags.labelName,
  instruction: tags.keyword,
  directive: tags.meta,
  register: tags.atom,
};

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, color: 'var(--syntax-comment)' },
  { tag: tags.labelName, color: 'var(--syntax-label)', fontWeight: '650' },
  { tag: tags.keyword, color: 'var(--syntax-instruction)' },
  { tag: tags.typeName, color: 'var(--syntax-instruction)' },
  { tag: tags.meta, color: 'var(--syntax-directive)' },
  { tag: tags.number, color: 'var(--syntax-number)' },
  { tag: tags.string, color: 'var(--syntax-string)' },
  { tag: tags.atom, color: 'var(--syntax-register)' },
]);

function define({ name, highlighting, comments }: Language): Extension {
  if (typeof highlighting === 'string') return StreamLanguage.define(STOCK_PARSERS[highlighting]);
  return StreamLanguage.define({
    name,
    tokenTable: TAGS,
    languageData: { commentTokens: comments ?? {} },
    startState: () => ({ current: INITIAL_STATE }),
    token(stream, state) {
      const token = highlighting(stream.string, stream.pos, state.current);
      stream.pos = token.end;
      state.current = token.state;
      return token.style ?? null;
    },
  });
}

/** CodeMirror keeps every language that is ever defined, so each is defined once and not for each open file. */
const defined = new Map<Language, Extension>();

export function highlighting(language: Language): Extension {
  const parser = defined.get(language) ?? define(language);
  defined.set(language, parser);
  return [parser, syntaxHighlighting(COLOURS)];
}
