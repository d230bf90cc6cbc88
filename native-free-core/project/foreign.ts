// Names a source that Ferrite cannot build, so that an ALGOL tape gets one sentence and not 200 errors of SIR.
//
// A language is known by the lines that are typical of it. It is named only if it has more such lines than the language
// that the file's name promises, and only after the build has failed, so a file that builds is never refused.
import { hasErrors, type Diagnostic } from '../common/diagnostics';
import { extensionOf, type SourceFiles } from '../common/source-files';
import { decodeText, splitLines } from '../common/text';
import { ifReadable } from '../common/user-error';
import { readTapeText } from '../formats/paper-tape/tapes';
import { describeOtherBasic } from '../toolchains/basic09/other-basics';
import { BINARY_KINDS, FOREIGN_LANGUAGES, nativeLanguageOf, type NativeLanguage } from './foreign-languages';

/** Only the start of a file is looked at, and only the start of each line. */
const MAX_LINES = 2000;
const MAX_LINE_LENGTH = 200;
/** This many typical lines name a language, or else this share of a short file's lines. */
const MIN_TYPICAL_LINES = 3;
const MIN_TYPICAL_SHARE = 0.4;
/** A text of no known language is still not taken for a source if it is this long, and so little of it is typical. */
const MIN_UNKNOWN_LINES = 10;
const MAX_UNKNOWN_SHARE = 0.03;
const MIN_UNKNOWN_ERRORS = 5;

/** Replaces the errors of each source that is foreign with one error that says so. */
export function namingForeign(diagnostics: Diagnostic[], sources: readonly string[], files: SourceFiles): Diagnostic[] {
  if (!hasErrors(diagnostics)) return diagnostics;
  // An error in an included file counts against the source that includes it.
  const sourceOf = ({ file, origins }: Diagnostic): string =>
    sources.length === 1 ? sources[0] : (origins?.at(-1)?.file ?? file);
  const named = sources.flatMap((file): Diagnostic[] => {
    const errors = diagnostics.filter((each) => each.severity === 'error' && sourceOf(each) === file);
    const message = errors.length > 0 ? describeForeign(file, files, errors.length >= MIN_UNKNOWN_ERRORS) : undefined;
    return message === undefined ? [] : [{ severity: 'error', message, file }];
  });
  return [...named, ...diagnostics.filter((each) => !named.some(({ file }) => file === sourceOf(each)))];
}

/** Says what the file is, unless it looks like a source. With `mayBeUnknown`, not looking like one is enough. */
export function describeForeign(file: string, files: SourceFiles, mayBeUnknown = false): string | undefined {
  const bytes = ifReadable(() => files.read(file));
  if (!bytes) return undefined;
  const isTape = ['.900', '.sir'].includes(extensionOf(file));
  const binary = isTape ? undefined : BINARY_KINDS.find(({ matches }) => matches(bytes));
  if (binary) return `this is ${binary.name}, which Ferrite cannot build or run`;
  const text = ifReadable(() => (isTape ? readTapeText(bytes, file) : decodeText(bytes, file).text));
  if (text === undefined) return undefined;
  const native = nativeLanguageOf(file, text);
  return native ? describeText(text, native, mayBeUnknown) : describeOtherBasic(file, text);
}

function describeText(text: string, native: NativeLanguage, mayBeUnknown: boolean): string | undefined {
  const written = splitLines(text).filter((line) => line.trim() !== '' && !native.comment.test(line));
  const lines = written.slice(0, MAX_LINES).map((line) => line.slice(0, MAX_LINE_LENGTH));
  const countOf = (typical: RegExp): number => lines.filter((line) => typical.test(line)).length;
  const nativeCount = countOf(native.typical);
  const sample = lines.join('\n');

  const enough = Math.max(1, Math.min(MIN_TYPICAL_LINES, MIN_TYPICAL_SHARE * lines.length));
  const scored = FOREIGN_LANGUAGES.filter(({ requires }) => requires?.(sample) ?? true)
    .filter(({ mistakenFor }) => mistakenFor === undefined || mistakenFor === native.name)
    .map((language) => ({ language, score: countOf(language.typical) }))
    .filter(({ language, score }) => score >= enough && (score > nativeCount || language.isVariety));
  const best = scored.sort((left, right) => right.score - left.score).at(0)?.language;
  if (best?.extension) return `this is ${best.name}; give the file the extension ${best.extension}`;
  if (best) return `this is ${best.name}, which Ferrite cannot build. ${best.advice ?? native.advice}`;

  const isUnknown = mayBeUnknown && lines.length >= MIN_UNKNOWN_LINES && nativeCount < MAX_UNKNOWN_SHARE * lines.length;
  return isUnknown ? `this is not ${native.name}, but data or a text in another language. ${native.advice}` : undefined;
}
