// Builds sources for the Elliott 903, in any of its three languages. Each has a folder here, and they stack up:
//
//   SIR    the assembly language, which becomes a tape that loads itself
//   GPM    a macro processor, whose result is only text
//   LOWL   a portable language, which the GPM translates into SIR
import { hasErrors, type Diagnostic } from '../../common/diagnostics';
import { relocated } from '../../common/relocation';
import { extensionOf, type SourceFiles } from '../../common/source-files';
import type { Build, BuildRequest, Stage } from '../../common/toolchain';
import { splitLines } from '../../common/text';
import { asText } from '../../common/tool';
import { UserError } from '../../common/user-error';
import { archiveLanguageOf, type ElliottLanguage } from './archive-text';
import { generate, type TextTape } from './gpm/generate';
import { addLowlDebugInfo } from './lowl/debug';
import { fromSir } from './lowl/diagnostics';
import { readStatements } from './lowl/statements';
import { PAST_THE_END, translate, type LowlOptions } from './lowl/translate';
import { assembleSir, Option, storeOf } from './sir/assemble';
import { binaryTape, isUnloadable } from './sir/binary-tape';
import { debugInfoFor } from './sir/debug';
import { labelList, listingOf, storeMap, symbolsOf } from './sir/views';
import { readTapeText } from '../../formats/paper-tape/tapes';

/** The workbench builds as the user types, so a macro that calls itself must not run for ever. */
export const MAX_BUILD_CALLS = 100_000_000;
const MAX_MONITOR_LINES = 1000;
const RAN_PAST_THE_END = 'the program has run past its last statement; GOSUB MDQUIT,X is the way to stop';

/** Reads a source file, which may be text or the image of a paper tape. */
export const textTape = (files: Pick<SourceFiles, 'read'>, file: string): TextTape => ({
  file,
  text: readTapeText(files.read(file), file),
});

export function languageOf({ file, text }: TextTape): ElliottLanguage {
  const extension = extensionOf(file);
  if (extension === '.sir') return 'sir';
  if (extension === '.gpm') return 'gpm';
  return archiveLanguageOf(text, extension) ?? 'lowl';
}

/**
 * With `isCheck`, only the diagnostics are made. `isOnlyChecked` says that the source itself asks for no tape, by
 * `*64`.
 */
export function buildSir(
  name: string,
  tapes: readonly TextTape[],
  isCheck = false,
): Build & { isOnlyChecked?: boolean } {
  const assembly = assembleSir(tapes);
  const { diagnostics, words, start } = assembly;
  if (isCheck) return { diagnostics, listing: [], symbols: [] };
  const files = tapes.map(({ file }) => file);
  const listing = listingOf(assembly, files);
  const symbols = symbolsOf(assembly);
  if (start === undefined && !hasErrors(diagnostics))
    diagnostics.push({ severity: 'error', message: 'there is no word to load', file: tapes[0].file });
  if (start === undefined || hasErrors(diagnostics)) return { diagnostics, listing, symbols };
  const lost = words.find(({ address }) => isUnloadable(address));
  if (lost)
    diagnostics.push({
      severity: 'warning',
      message: `word ${lost.address} is one that loading uses, so a tape cannot set it`,
      ...lost.item.at,
    });
  const program = {
    name,
    bytes: binaryTape(assembly),
    loaded: { words: storeOf(assembly), start },
    debug: debugInfoFor(assembly, listing, symbols),
  };
  return {
    diagnostics,
    listing,
    symbols,
    program,
    isOnlyChecked: (assembly.options & Option.checkOnly) !== 0,
    map: { regions: [storeMap(assembly)], printed: labelList(assembly).join('\n') },
  };
}

/** Translates LOWL and assembles the result. Every place in the build then refers to the LOWL, and not to the SIR. */
export function buildLowl(name: string, tape: TextTape, options: LowlOptions): Build {
  const { diagnostics, passOne, sir } = translate(tape, options);
  const stages: Stage[] = [{ title: 'Pass one', text: passOne }];
  if (!sir) return { diagnostics, listing: [], symbols: [], stages };
  stages.push(
    { title: 'Pass two', text: sir.program },
    { title: 'Run-time system', text: sir.runtime.map(({ text }) => text).join('\n') },
  );
  const build = buildSir(name, [...sir.runtime, { file: tape.file, text: sir.program }]);
  const inLowl = relocated(build, (place) => {
    if (place.file === tape.file) return sir.placeOf(place.line);
    // A built-in run-time system is no file that could be opened, so its lines are dropped.
    return place.file === options.runtime?.file ? place : undefined;
  });
  if (inLowl.program?.debug) addLowlDebugInfo(inLowl.program.debug, readStatements(tape.text, tape.file).statements);
  const end = build.symbols.find(({ name }) => name === PAST_THE_END);
  if (end) inLowl.program?.debug?.traps.push({ address: end.value, message: RAN_PAST_THE_END });
  const source = { file: tape.file, lines: splitLines(tape.text) };
  const fromAssembly = build.diagnostics.map((diagnostic) => fromSir(diagnostic, source, (line) => sir.placeOf(line)));
  return { ...inLowl, diagnostics: fromAssembly, stages };
}

function buildGpm(tapes: readonly TextTape[]): Build {
  const monitor: string[] = [];
  const { text, warnings, fault, traceBack } = generate(tapes, {
    mostCalls: MAX_BUILD_CALLS,
    monitor: (line) => {
      if (monitor.length < MAX_MONITOR_LINES) monitor.push(line);
    },
  });
  const report = asText([...monitor, ...traceBack]);
  const stages = [{ title: 'Output', text }];
  if (report !== '') stages.push({ title: 'Monitor', text: report });
  return { diagnostics: fault ? [...warnings, fault] : warnings, listing: [], symbols: [], stages, text };
}

/** Makes a diagnostic of an error in reading a file. The `file:line: ` that may start the message becomes its place. */
function unreadable(file: string, { message }: UserError): Diagnostic {
  const place = message.startsWith(file) ? /^(?::(\d+))?: /.exec(message.slice(file.length)) : null;
  if (!place) return { severity: 'error', message, file };
  const line = place[1] ? Number(place[1]) : undefined;
  return { severity: 'error', message: message.slice(file.length + place[0].length), file, line };
}

export function buildProgram({ name, sources, files, purpose }: BuildRequest): Build {
  const diagnostics: Diagnostic[] = [];
  const tapes: TextTape[] = [];
  for (const file of sources) {
    try {
      tapes.push(textTape(files, file));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      diagnostics.push(unreadable(file, error));
    }
  }
  if (diagnostics.length > 0) return { diagnostics, listing: [], symbols: [] };
  const inLanguage = (language: ElliottLanguage): TextTape | undefined =>
    tapes.find((tape) => languageOf(tape) === language);
  const lowl = inLanguage('lowl');
  // Beside a LOWL source, a SIR source is its run-time system, and a GPM source defines further statements.
  if (lowl) return buildLowl(name, lowl, { runtime: inLanguage('sir'), macros: inLanguage('gpm') });
  return inLanguage('sir') ? buildSir(name, tapes, purpose === 'check') : buildGpm(tapes);
}
