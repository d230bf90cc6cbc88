// Takes one source as far as it can go alone: through the compiler if it is C, and through the assembler. This is the
// step that an incremental build saves (see common/build-cache.ts), so its result holds only what the linker and
// describe.ts need, and nothing that depends on the other sources.
import type { Diagnostic } from '../../../common/diagnostics';
import type { SourceFiles } from '../../../common/source-files';
import type { BuildOptions, BuildRequest } from '../../../common/toolchain';
import type { FilledArea, Rof } from '../../../formats/os9/rof';
import type { AssembledSymbol } from '../asm/assembly';
import { assembleRelocatable, type RelocatingAssembly } from '../asm/rma/rma';
import { assembleCompiled, compile } from '../cc/compile';
import type { TranslationUnit } from '../cc/front/tree';
import { assemblerOptions, definesFor, relocatingProcessor } from './options';
import { unplacedLines, type UnplacedLine } from './views';

export interface BuiltSource {
  diagnostics: Diagnostic[];
  /** The assembly is absent for C that has an error, or that has only been checked. */
  assembly?: AssembledSource;
}

export interface AssembledSource {
  file: string;
  /** The object, which is absent after an error. */
  rof?: Rof;
  /** The bytes that the lines refer to, which a listing shows even after an error. */
  content: Rof['content'];
  lines: UnplacedLine[];
  symbols: AssembledSymbol[];
  /** A C source also has its declarations, and the labels of the compiler's output, for the debugger. */
  unit?: TranslationUnit;
  labels?: AssembledSymbol[];
}

/** All that a source's result depends on, apart from the files. It is the step's key as well as its argument. */
interface Job {
  file: string;
  language: 'c' | 'relocating';
  folder: string;
  options?: BuildOptions;
  purpose?: BuildRequest['purpose'];
}

/** A module has no date, and a build writes no object file, so a fixed date keeps the clock out of the result. */
const OBJECT_DATE = new Date(1983, 0, 1);

/** About how many bytes of memory each part of a result takes. */
const MEMORY = { source: 20_000, line: 300, symbol: 600, diagnostic: 600 };

export function buildSource(file: string, language: Job['language'], request: BuildRequest): BuiltSource {
  const { files, folder, cache } = request;
  // The names that are defined for other sources are no concern of this one.
  const options = { ...request.options, defines: definesFor(file, request.options), sourceDefines: undefined };
  // The assembler does the same work for every purpose.
  const job: Job = { file, language, folder, options, purpose: language === 'c' ? request.purpose : undefined };
  const run = (files: SourceFiles): BuiltSource => (language === 'c' ? compileSource : assembleSource)(job, files);
  if (!cache) return run(files);
  const built = cache.resultOf({ key: JSON.stringify(job), run, bytesOf }, files);
  const { assembly } = built;
  // The linker tells objects apart by identity, so a source that is named twice must give two.
  return assembly?.rof ? { ...built, assembly: { ...assembly, rof: { ...assembly.rof } } } : built;
}

function assembleSource({ file, folder, options }: Job, files: SourceFiles): BuiltSource {
  const context = { ...assemblerOptions(file, options), files, folder, now: OBJECT_DATE, listing: true };
  const assembly = assembleRelocatable({ ...context, sources: [file] });
  return { diagnostics: assembly.diagnostics, assembly: summaryOf(file, assembly) };
}

function compileSource({ file, folder, options, purpose }: Job, files: SourceFiles): BuiltSource {
  const context = { ...options, files, folder, now: OBJECT_DATE, listing: true };
  const settings = { comments: true, optimise: purpose !== 'debug', checkOnly: purpose === 'check' };
  const { diagnostics, lines, unit } = compile(file, { ...context, ...settings, defines: definesFor(file, options) });
  if (!lines || !unit) return { diagnostics };
  // The defined names were meant for C's preprocessor, and could clash with labels in the compiler's output.
  const assembly = assembleCompiled(file, lines, { ...context, processor: relocatingProcessor(options), defines: {} });
  return {
    diagnostics: [...diagnostics, ...assembly.diagnostics],
    assembly: { ...summaryOf(file, assembly), unit: withoutStatements(unit), labels: assembly.labels },
  };
}

function summaryOf(file: string, { rof, content, rows, symbols }: RelocatingAssembly): AssembledSource {
  return { file, rof, content, symbols, lines: unplacedLines(rows, ({ area }) => content[area as FilledArea]) };
}

/** The statements are most of a tree, and the debugging information needs none of them. */
function withoutStatements(unit: TranslationUnit): TranslationUnit {
  const code = unit.code.map((item): TranslationUnit['code'][number] =>
    item.kind === 'function' ? { ...item, body: { kind: 'block', body: [], place: item.end } } : item,
  );
  return { ...unit, code };
}

function bytesOf({ diagnostics, assembly }: BuiltSource): number {
  const bytes = MEMORY.diagnostic * diagnostics.length;
  if (!assembly) return bytes;
  const { lines, symbols, labels = symbols, content } = assembly;
  const contentBytes = Object.values(content).reduce((sum, { length }) => sum + length, 0);
  return bytes + MEMORY.source + contentBytes + MEMORY.line * lines.length + MEMORY.symbol * labels.length;
}
