// Finds the names of a program for the Elliott 903 (see common/names.ts). Its sources are told apart as build.ts tells
// them, and each language's folder has a names.ts of its own.
import { indexNames, type NameRecorder } from '../../common/name-recorder';
import type { NameIndex, Span } from '../../common/names';
import type { SourceFiles } from '../../common/source-files';
import { decodeText } from '../../common/text';
import type { BuildRequest } from '../../common/toolchain';
import { ifReadable } from '../../common/user-error';
import { columnInFile } from '../../formats/paper-tape/tapes';
import type { ElliottLanguage } from './archive-text';
import { languageOf, MAX_BUILD_CALLS, textTape } from './build';
import { generate, type TextTape } from './gpm/generate';
import { gpmNames } from './gpm/names';
import { lowlExtensions } from './lowl/extensions';
import { lowlKey, lowlNames } from './lowl/names';
import { translate, type LowlOptions } from './lowl/translate';
import { assembleSir, storeOf } from './sir/assemble';
import { SirObserver } from './sir/names';

type Locate = (span: Span) => Span;

/** The tools read a text in which each escape, such as `<! Halt !>`, has been replaced, while the editor shows them. */
function locatorFor(tapes: readonly TextTape[], files: SourceFiles): Locate {
  const linesOf = (file: string): string[] =>
    ifReadable(() => decodeText(files.read(file), file).text.split('\n')) ?? [];
  const lines = new Map(tapes.map(({ file }) => [file, linesOf(file)]));
  return (span) => {
    const { file, line, column } = span;
    return { ...span, column: columnInFile(lines.get(file)?.at(line - 1) ?? '', column, file) };
  };
}

function lowlIndex(tape: TextTape, options: LowlOptions, locate: Locate): NameIndex {
  const { runtime, macros } = options;
  const program = lowlNames(tape, runtime, locate);
  const recorders: NameRecorder[] = [program];
  if (runtime) {
    const observer = new SirObserver(locate);
    assembleSir([runtime], observer);
    for (const name of observer.globals) {
      program.join(lowlKey(name.name), name);
      program.fixed.set(name, 'is a name that the run-time system shares');
    }
    recorders.push(observer.recorder);
  }
  if (macros) recorders.push(gpmNames([macros], locate, lowlExtensions()));

  const { diagnostics, sir } = translate(tape, options);
  const index = indexNames(recorders, diagnostics);
  // The user's macros may be statements of the program, or may name its variables, and only the translation shows it.
  if (!macros || !sir) return index;
  const tapes = [...sir.runtime, { file: tape.file, text: sir.program }];
  return { ...index, output: () => storeOf(assembleSir(tapes)).join() };
}

/** The message of a fault may hold a name, so only its line counts. */
function outputOf(tapes: readonly TextTape[]): string {
  const { text, fault } = generate(tapes, { mostCalls: MAX_BUILD_CALLS });
  return fault ? `${text} and a fault on line ${fault.line}` : text;
}

/** A file that cannot be read is left out. */
export function findNames({ sources, files }: BuildRequest): NameIndex {
  const tapes = sources.flatMap((file) => ifReadable(() => textTape(files, file)) ?? []);
  const locate = locatorFor(tapes, files);
  const inLanguage = (language: ElliottLanguage): TextTape | undefined =>
    tapes.find((tape) => languageOf(tape) === language);
  const lowl = inLanguage('lowl');
  if (lowl) return lowlIndex(lowl, { runtime: inLanguage('sir'), macros: inLanguage('gpm') }, locate);
  if (inLanguage('sir')) {
    const observer = new SirObserver(locate);
    const { diagnostics } = assembleSir(tapes, observer);
    return indexNames([observer.recorder], diagnostics);
  }
  return { ...indexNames([gpmNames(tapes, locate)], []), output: () => outputOf(tapes) };
}
