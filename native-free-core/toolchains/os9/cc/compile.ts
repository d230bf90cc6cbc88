// The C compiler as one function: preprocess/, front/, ir/, select/, optimise/ and code/, in that order.
import { hasErrors, type Diagnostic } from '../../../common/diagnostics';
import type { SourceFiles } from '../../../common/source-files';
import { UserError } from '../../../common/user-error';
import type { AssembledSymbol, AssemblyRequest } from '../asm/assembly';
import { assembleRelocatable, type RelocatingAssembly } from '../asm/rma/rma';
import { Context, Respelling } from './front/context';
import { parse } from './front/parse';
import type { TranslationUnit } from './front/tree';
import { generate, isPrivateLabel, type AssemblyLine, type CodeOptions } from './generate';
import { preprocess, type Preprocessed, type PreprocessOptions } from './preprocess/preprocess';
import { psectName } from './preprocess/stream';
import { Fatal, Reporter } from './preprocess/token';

const MOST_RESPELLINGS = 50;

export type CompileOptions = Partial<CodeOptions> & {
  /** Holds the source to the language of 1983. */
  strict?: boolean;
  /** Puts each line of C before its code, as a comment. */
  comments?: boolean;
  /** Makes no code. */
  checkOnly?: boolean;
};

export type CompileRequest = CompileOptions & Omit<PreprocessOptions, 'strict' | 'respelt'>;

export interface Compiled {
  diagnostics: Diagnostic[];
  /** Both absent after an error. */
  lines?: AssemblyLine[];
  unit?: TranslationUnit;
  /** Every file that was read. */
  inputs: string[];
}

/** Runs `work` until a fault ends it, which is then among the diagnostics. */
export function reporting<Result>(
  file: string,
  work: (reporter: Reporter) => Result,
): { result?: Result; diagnostics: Diagnostic[] } {
  const reporter = new Reporter();
  const { diagnostics } = reporter;
  try {
    return { result: work(reporter), diagnostics };
  } catch (error) {
    if (error instanceof UserError) diagnostics.push({ severity: 'error', message: error.message, file });
    else if (error instanceof RangeError)
      diagnostics.push({ severity: 'error', message: 'an expression or a function is too large to compile', file });
    else if (!(error instanceof Fatal)) throw error;
    return { diagnostics };
  }
}

function withComments(lines: AssemblyLine[], { texts }: Preprocessed): AssemblyLine[] {
  let shown: string | undefined;
  return lines.flatMap((line) => {
    const source = line.place && texts.get(line.place.file)?.[line.place.line - 1];
    return source === undefined || source === shown || source === line.text
      ? [line]
      : [{ text: `* ${(shown = source).trim()}`, place: line.place }, line];
  });
}

export function compileTokens(
  source: Preprocessed,
  options: CompileOptions & CodeOptions,
  reporter: Reporter,
): Omit<Compiled, 'diagnostics'> {
  let labels = 0;
  const newLabel = (): string => `_${++labels}`;
  const inputs = [...source.texts.keys()];
  const unit = parse(new Context(source.tokens, reporter, options.strict ?? false, newLabel));
  if (options.checkOnly || hasErrors(reporter.diagnostics)) return { inputs };
  const lines = generate(unit, options, newLabel);
  return { unit, inputs, lines: options.comments ? withComments(lines, source) : lines };
}

export function compile(file: string, request: CompileRequest): Compiled {
  const respelt = new Set<string>();
  const options = { psect: psectName(file), ...request, strict: request.strict ?? false, respelt };
  for (;;) {
    try {
      const { result, diagnostics } = reporting(file, (reporter) =>
        compileTokens(preprocess(file, options, reporter), options, reporter),
      );
      return { inputs: [file], ...result, diagnostics };
    } catch (error) {
      if (!(error instanceof Respelling)) throw error;
      if (respelt.add(error.spelling).size > MOST_RESPELLINGS)
        return {
          inputs: [file],
          diagnostics: [
            {
              severity: 'error',
              message: 'too many names are like macros in their first eight characters; try --strict',
              file,
            },
          ],
        };
    }
  }
}

export const assemblyText = (lines: readonly AssemblyLine[]): string => lines.map(({ text }) => `${text}\n`).join('');

/** Assembles the compiler's output, with every place in the result moved back to the C. `labels` has its private ones too. */
export function assembleCompiled(
  file: string,
  lines: readonly AssemblyLine[],
  context: Omit<AssemblyRequest, 'sources'>,
): RelocatingAssembly & { labels: AssembledSymbol[] } {
  const { files } = context;
  const text = new TextEncoder().encode(assemblyText(lines));
  const generated: SourceFiles = {
    read: (path) => (path === file ? text : files.read(path)),
    folderOf: (path) => files.folderOf(path),
    find: (folder, name) => files.find(folder, name),
  };
  // Version 0, which Microware's c.link needs.
  const assembly = assembleRelocatable({ ...context, files: generated, sources: [file], version: 0 });
  const inC = <Placed extends { file: string; line?: number }>(placed: Placed): Placed => {
    const place =
      placed.file === file && placed.line !== undefined ? (lines[placed.line - 1]?.place ?? { file, line: 1 }) : placed;
    return { ...placed, file: place.file, line: place.line };
  };
  // Only a line of #asm is worth quoting: the user has never seen the others.
  const isGenerated = (diagnostic: Diagnostic): boolean => {
    const line = diagnostic.file === file ? lines[(diagnostic.line ?? 0) - 1] : undefined;
    return line !== undefined && !(line.place && 'sourceText' in line.place && line.place.sourceText === line.text);
  };
  return {
    ...assembly,
    labels: assembly.symbols,
    diagnostics: assembly.diagnostics.map((diagnostic) =>
      inC(isGenerated(diagnostic) ? { ...diagnostic, column: undefined, sourceText: undefined } : diagnostic),
    ),
    symbols: assembly.symbols
      .filter(({ name }) => !isPrivateLabel(name))
      .map((symbol) => ({ ...symbol, place: symbol.place && inC(symbol.place) })),
    rows: assembly.rows.map((row) => {
      const call = row.call ?? row.line;
      const { file, line } = inC({ file: call.file, line: call.number });
      return { ...row, call: { ...call, file, number: line }, stack: lines[call.number - 1]?.depth };
    }),
  };
}
