// Reads the names of one source, with the compiler or one of the assemblers. No code is generated, and the tools go on
// past errors that would end a build. names.ts then joins the sources as the linker would.
import type { Diagnostic } from '../../../common/diagnostics';
import { FROM_SETTINGS, type NameKey, type NameRecorder } from '../../../common/name-recorder';
import { spanWithin, type Span } from '../../../common/names';
import type { SourceFiles } from '../../../common/source-files';
import type { BuildRequest } from '../../../common/toolchain';
import { UserError } from '../../../common/user-error';
import { isMainline } from '../../../formats/os9/rof';
import { AbsoluteAssembler } from '../asm/absolute/absolute-assembler';
import { ABSOLUTE_DIRECTIVES } from '../asm/absolute/directives';
import { AssemblyObserver } from '../asm/names';
import { RMA_DIRECTIVES } from '../asm/rma/directives';
import { RelocatingAssembler } from '../asm/rma/relocating-assembler';
import { assemblerOptions, definesFor } from '../build/options';
import { MAX_RESPELLINGS } from '../cc/compile';
import { Context, Respelling } from '../cc/front/context';
import { labelOf } from '../cc/front/linkage';
import { parse } from '../cc/front/parse';
import { isPrivateLabel } from '../cc/generate';
import { CObserver } from '../cc/names';
import { preprocess } from '../cc/preprocess/preprocess';
import { Fatal, Reporter } from '../cc/preprocess/token';
import { SYSTEM_NAMES, systemName } from '../sdk/defs';

/** Nobody reads these errors, so the limit only bounds the work on a file that is no C at all. */
const MAX_ERRORS = 5000;
const DEFS_FILE = '<os9defs.a>';
/** The built-in defs file has one line for each of the system's names. */
const DEFS_LINES = new Map(Object.keys(SYSTEM_NAMES).map((text, index) => [text.toLowerCase(), { text, index }]));

/** A name that the linker sees. */
export interface Link {
  label: string;
  key: NameKey;
  isDefined: boolean;
}

export interface UnitNames {
  recorders: NameRecorder[];
  diagnostics: Diagnostic[];
  links: Link[];
  /** The labels of C's static names, which would hide a routine of the library from the compiler's own calls. */
  statics: string[];
  isMainline: boolean;
}

/** Notes that the built-in defs define a name, if they have it. */
export function defineAsSystemName(recorder: NameRecorder, key: NameKey, name: string): boolean {
  const listed = DEFS_LINES.get(name.toLowerCase());
  if (!listed) return false;
  const span = { file: DEFS_FILE, line: listed.index + 1, column: 1, text: listed.text };
  recorder.note(key, span, 'definition', { kind: 'constant' });
  return true;
}

/** Deals with the names that no line defines. Returns the keys of those that are still undefined. */
function settleSymbols(assembler: AbsoluteAssembler | RelocatingAssembler, observer: AssemblyObserver): string[] {
  observer.finish();
  const { recorder } = observer;
  const caseMatters = assembler instanceof RelocatingAssembler;
  const isSystemName = (name: string): boolean =>
    assembler.hasSystemNames && systemName(name, caseMatters) !== undefined;
  for (const [key, { name, line }] of assembler.table.symbols) {
    if (!line) recorder.fixed.set(observer.symbolKey(key), FROM_SETTINGS);
    else if (isSystemName(name)) recorder.clashes.add(`${name} is one of the system's names.`);
  }
  const undefinedKeys: string[] = [];
  for (const [key, name] of observer.used) {
    if (assembler.table.symbols.has(key)) continue;
    if (isSystemName(name)) defineAsSystemName(recorder, observer.symbolKey(key), name);
    else undefinedKeys.push(key);
  }
  return undefinedKeys;
}

export function absoluteNames(file: string, { options, files, folder, now }: BuildRequest): UnitNames {
  const observer = new AssemblyObserver(file, 'absolute');
  const request = { ...assemblerOptions(file, options), files, folder, now, sources: [file], observer };
  const assembler = new AbsoluteAssembler(request, ABSOLUTE_DIRECTIVES);
  const { diagnostics } = assembler.assemble();
  settleSymbols(assembler, observer);
  return { recorders: [observer.recorder], diagnostics, links: [], statics: [], isMainline: true };
}

export function relocatingNames(
  file: string,
  { options, files, folder, now }: BuildRequest,
  observer = new AssemblyObserver(file, 'relocating'),
): UnitNames {
  const request = { ...assemblerOptions(file, options), files, folder, now, sources: [file], observer };
  const assembler = new RelocatingAssembler(request, RMA_DIRECTIVES);
  const { diagnostics } = assembler.assemble();
  const link = (label: string, isDefined: boolean): Link => ({ label, key: observer.symbolKey(label), isDefined });
  const links = settleSymbols(assembler, observer).map((label) => link(label, false));
  for (const [label, { role }] of assembler.table.symbols) {
    if (role === 'common' || assembler.names.exported.has(label)) links.push(link(label, true));
  }
  const { header } = assembler.sections;
  return {
    recorders: [observer.recorder],
    diagnostics,
    links,
    statics: [],
    isMainline: !!header && isMainline(header),
  };
}

/** Parses a C file as `compile` does, and keeps what was seen before any error that ended the parse. */
function observeC(file: string, { options, files, folder }: BuildRequest): [CObserver, Diagnostic[]] {
  const respelt = new Set<string>();
  const settings = { ...options, defines: definesFor(file, options), files, folder, strict: false, respelt };
  for (;;) {
    const observer = new CObserver(file);
    const reporter = new Reporter(MAX_ERRORS);
    let labels = 0;
    try {
      const { tokens } = preprocess(file, { ...settings, observer }, reporter);
      const context = new Context(tokens, reporter, false, () => `_${++labels}`, observer);
      parse(context);
      observer.finish(context);
    } catch (error) {
      if (error instanceof Respelling && respelt.size < MAX_RESPELLINGS) {
        respelt.add(error.spelling);
        continue;
      }
      if (![Fatal, Respelling, UserError, RangeError].some((kind) => error instanceof kind)) throw error;
    }
    return [observer, reporter.diagnostics];
  }
}

/**
 * Assembles the lines of #asm alone, as one psect. Without the compiler's code round them, their errors mean nothing.
 */
function inlineAssemblyNames(file: string, request: BuildRequest, lines: readonly Span[]): UnitNames {
  const source = [' psect', ...lines.map(({ text }) => text)].join('\n');
  const files: SourceFiles = {
    read: (path) => (path === file ? new TextEncoder().encode(source) : request.files.read(path)),
    folderOf: (path) => request.files.folderOf(path),
    find: (folder, name) => request.files.find(folder, name),
  };
  const locate = (span: Span): Span =>
    span.file === file ? spanWithin(lines[span.line - 2], span.column - 1, span.text) : span;
  const options = { ...request.options, defines: {}, sourceDefines: {} };
  return relocatingNames(file, { ...request, files, options }, new AssemblyObserver(file, 'relocating', locate));
}

export function cNames(file: string, request: BuildRequest): UnitNames {
  const [{ recorder, linked, assembly }, diagnostics] = observeC(file, request);
  const lines = assembly.flatMap(({ written }) => written ?? []);
  const inline = lines.length > 0 ? inlineAssemblyNames(file, request, lines) : undefined;
  const symbolKeys = new AssemblyObserver(file, 'relocating');

  const links: Link[] = [];
  const statics: string[] = [];
  for (const declared of linked) {
    const { name, storage, internal, defined, data } = declared;
    const { label } = storage;
    // The file's C and its #asm become one assembly, in which they meet by their labels.
    recorder.join(declared, symbolKeys.symbolKey(label));
    if (isPrivateLabel(labelOf(name))) recorder.clashes.add(`${name} is like the labels that the compiler makes.`);
    if (internal) statics.push(label);
    else links.push({ label, key: declared, isDefined: defined === true || data !== undefined });
  }

  const assemblyLinks = inline?.links.filter(({ label }) => !statics.includes(label)) ?? [];
  const assemblyRecorders = inline?.recorders ?? [];
  // A label of the #asm that has no colon serves this file alone, although the C takes it for an external name.
  const definedInAssembly = new Set(
    assemblyRecorders.flatMap(({ notes }) => notes.filter(({ role }) => role === 'definition').map(({ key }) => key)),
  );
  const cLinks = links.filter(
    ({ label, isDefined }) => isDefined || !definedInAssembly.has(symbolKeys.symbolKey(label)),
  );
  return {
    recorders: [recorder, ...assemblyRecorders],
    diagnostics,
    links: [...cLinks, ...assemblyLinks],
    statics,
    isMainline: false,
  };
}
