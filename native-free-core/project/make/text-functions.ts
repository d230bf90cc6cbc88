// Those functions of GNU make that only work on text, and make's patterns, in which `%` stands for any stem.
import { lastPart, normalPath } from '../paths';
import type { Budget } from './limits';

export const wordsOf = (text: string): string[] => text.split(/\s+/).filter((word) => word !== '');

/** Returns what `%` stands for if the word matches the pattern. A pattern without one matches only itself. */
export function stemIn(pattern: string, word: string): string | undefined {
  const percent = pattern.indexOf('%');
  if (percent < 0) return pattern === word ? '' : undefined;
  const prefix = pattern.slice(0, percent);
  const suffix = pattern.slice(percent + 1);
  const matches = word.length >= prefix.length + suffix.length && word.startsWith(prefix) && word.endsWith(suffix);
  return matches ? word.slice(prefix.length, word.length - suffix.length) : undefined;
}

export const withStem = (pattern: string, stem: string): string => pattern.replace('%', () => stem);

const suffixOf = (word: string): string => /\.[^./]*$/.exec(word)?.[0] ?? '';

/** Each function takes its expanded arguments. A function whose result can be far longer pays for it beforehand. */
export function textFunctions(budget: Budget): Map<string, (...args: string[]) => string> {
  function eachWord(text: string, change: (word: string) => string, growth = 0): string {
    const words = wordsOf(text);
    budget.spend(words.length * growth);
    return wordsOf(words.map(change).join(' ')).join(' ');
  }

  function filter(patterns: string, text: string, keepsMatches: boolean): string {
    const wanted = wordsOf(patterns);
    const isMatch = (word: string): boolean => wanted.some((pattern) => stemIn(pattern, word) !== undefined);
    return eachWord(text, (word) => (isMatch(word) === keepsMatches ? word : ''), wanted.length);
  }

  function subst(from: string, to = '', text = ''): string {
    if (from === '') return text + to;
    const pieces = text.split(from);
    budget.spend(pieces.length * to.length);
    return pieces.join(to);
  }

  function patsubst(pattern: string, replacement = '', text = ''): string {
    const replace = (word: string): string => {
      const stem = stemIn(pattern.trim(), word);
      if (stem === undefined) return word;
      return pattern.includes('%') ? withStem(replacement, stem) : replacement;
    };
    return eachWord(text, replace, replacement.length);
  }

  function join(left: string, right = ''): string {
    const starts = wordsOf(left);
    const ends = wordsOf(right);
    const length = Math.max(starts.length, ends.length);
    return Array.from({ length }, (_, index) => (starts.at(index) ?? '') + (ends.at(index) ?? '')).join(' ');
  }

  // Paths stay relative, since the project may be anywhere, even in a disk image.
  const plainPaths = (text: string): string => eachWord(text, (word) => normalPath(word) || '.');
  const wordlist = (first: string, last = '', text = ''): string =>
    wordsOf(text)
      .slice(Number(first) - 1, Number(last))
      .join(' ');

  const functions: Record<string, (...args: string[]) => string> = {
    subst,
    patsubst,
    join,
    wordlist,
    abspath: plainPaths,
    realpath: plainPaths,
    strip: (text) => wordsOf(text).join(' '),
    findstring: (wanted, text = '') => (text.includes(wanted) ? wanted : ''),
    filter: (patterns, text = '') => filter(patterns, text, true),
    'filter-out': (patterns, text = '') => filter(patterns, text, false),
    sort: (text) => [...new Set(wordsOf(text))].sort().join(' '),
    word: (number, text = '') => wordlist(number, number, text),
    words: (text) => String(wordsOf(text).length),
    firstword: (text) => wordsOf(text).at(0) ?? '',
    lastword: (text) => wordsOf(text).at(-1) ?? '',
    dir: (text) => eachWord(text, (word) => word.slice(0, word.lastIndexOf('/') + 1) || './'),
    notdir: (text) => eachWord(text, lastPart),
    suffix: (text) => eachWord(text, suffixOf),
    basename: (text) => eachWord(text, (word) => word.slice(0, word.length - suffixOf(word).length)),
    addprefix: (prefix, text = '') => eachWord(text, (word) => prefix + word, prefix.length),
    addsuffix: (suffix, text = '') => eachWord(text, (word) => word + suffix, suffix.length),
  };
  return new Map(Object.entries(functions));
}
