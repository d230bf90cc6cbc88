// Outlines a C source (see common/outline.ts): preprocesses it, and has c-names.ts read the tokens.
import { emptyOutline, type Outline, type OutlineContext } from '../../../common/outline';
import type { SourceFiles } from '../../../common/source-files';
import { decodeText } from '../../../common/text';
import { definesFor } from '../build/options';
import { reporting } from '../cc/compile';
import { preprocess, type Preprocessed } from '../cc/preprocess/preprocess';
import { linkedNamesIn } from './c-names';

/**
 * The later compilers for OS-9 define these names, and portable programs test them to learn which system they are on.
 */
const SYSTEM_MACROS = ['OS9', '_OS9'];
const MAX_MISSING_INCLUDES = 32;
const EMPTY_HEADER = '<missing>';

/** Matches what may be the head of a function called main. */
export const MAIN_FUNCTION = /\bmain\s*\(/;

export function outlineOfC(file: string, context: OutlineContext): Outline {
  const { source, missingIncludes } = preprocessAnyway(file, context);
  if (!source) {
    const { text } = decodeText(context.files.read(file), file);
    return { ...emptyOutline(MAIN_FUNCTION.test(text) ? 'main' : 'part'), missingIncludes };
  }
  const names = linkedNamesIn(source.tokens);
  const includes = [...source.texts.keys()].filter((path) => path !== file && !path.startsWith('<'));
  const lines = [file, ...includes].flatMap((path) => source.texts.get(path) ?? []);
  const expected = SYSTEM_MACROS.filter((name) => isExpected(name, lines));
  const role = names.defines.includes('main') ? 'main' : 'part';
  return { role, ...names, includes, missingIncludes, expects: definedAsOne(expected) };
}

function definedAsOne(names: readonly string[]): Record<string, number> {
  return Object.fromEntries(names.map((name) => [name, 1]));
}

/** Whether the lines test a macro, and leave the defining of it to others. */
function isExpected(name: string, lines: readonly string[]): boolean {
  const mentions = lines.filter((line) => line.includes(name));
  const test = new RegExp(`^\\s*#\\s*(el)?if.*\\b${name}\\b`);
  const definition = new RegExp(`^\\s*#\\s*define\\s+${name}\\b`);
  return mentions.some((line) => test.test(line)) && !mentions.some((line) => definition.test(line));
}

/** A missing header stops the preprocessor, so each in turn is taken to be empty, and the file is read again. */
function preprocessAnyway(
  file: string,
  { files, folder, options }: OutlineContext,
): { source?: Preprocessed; missingIncludes: string[] } {
  const missingIncludes: string[] = [];
  const lenientFiles: SourceFiles = {
    read: (path) => (path === EMPTY_HEADER ? new Uint8Array(0) : files.read(path)),
    folderOf: (path) => files.folderOf(path),
    find: (start, name) => (missingIncludes.includes(name) ? EMPTY_HEADER : files.find(start, name)),
  };
  const defines = { ...definedAsOne(SYSTEM_MACROS), ...definesFor(file, options) };
  const request = {
    files: lenientFiles,
    folder,
    includeFolders: options?.includeFolders,
    defines,
    strict: false,
    respelt: new Set<string>(),
  };
  while (missingIncludes.length < MAX_MISSING_INCLUDES) {
    const { result, diagnostics } = reporting(file, (reporter) => preprocess(file, request, reporter));
    if (result) return { source: result, missingIncludes };
    const missing = /^\s*#\s*include\s*["<]([^">]+)/.exec(diagnostics.at(-1)?.sourceText ?? '')?.[1];
    if (missing === undefined || missingIncludes.includes(missing)) break;
    missingIncludes.push(missing);
  }
  return { missingIncludes };
}
