// The Basic09 toolchain, as targets/ lists it. Ferrite has no Basic09 of its own: the program that is made here is the
// source itself, cut into procedures, and the OS-9 machine has the Basic09 of one of its disks load and run that.
//
//   lines.ts        the lines as Basic09 must get them       procedures.ts   the procedures, and which to run
//   neighbours.ts   procedures in other files                arguments.ts    a command line as RUN's list
//   syntax.ts       the little syntax that those need        language.ts     Basic09 for the editor
//   other-basics.ts Disk BASIC, which is no Basic09
import { latin1Bytes } from '../../common/bytes';
import { hasErrors, type Diagnostic } from '../../common/diagnostics';
import { baseName } from '../../common/source-files';
import { characterByte, decodeText } from '../../common/text';
import type { Build, BuildRequest, InterpretedLine, Toolchain } from '../../common/toolchain';
import { UserError } from '../../common/user-error';
import { placeIn, textOf } from './lines';
import { withNeighbours, type Gathered } from './neighbours';
import { describeOtherBasic } from './other-basics';
import { basic09Outliner } from './outliner';
import { mainProcedure, namesRunBy, proceduresOf, type Procedure } from './procedures';
import { BASIC09_TOOLCHAIN } from './profile';
import { codeOf, MAX_LINE_LENGTH } from './syntax';

/** No more than this could fit in Basic09's memory, even if every line were empty. */
const MAX_SOURCE_LINES = 40_000;

function build(request: BuildRequest): Build {
  const diagnostics = unusedOptions(request);
  const failed: Build = { diagnostics, listing: [], symbols: [] };
  const bySource = request.sources.map((file) => readSource(file, request, diagnostics));
  if (hasErrors(diagnostics)) return failed;

  const own = withoutReplaced(bySource.flat(), diagnostics);
  const inFirstSource = own.filter((procedure) => bySource[0].includes(procedure));
  const main = mainProcedure(inFirstSource.length > 0 ? inFirstSource : own);
  const mainFirst = [main, ...own.filter((other) => other !== main)];
  const { procedures, modules, ambiguous } = withNeighbours(mainFirst, request.files, request.namesIn);
  diagnostics.push(...ambiguous.map(warningOfAmbiguity));
  diagnostics.push(...procedures.flatMap(({ lines }) => lines.flatMap(faultsOf)));
  if (hasErrors(diagnostics)) return failed;

  const text = procedures.flatMap(({ name, lines }) => [`PROCEDURE ${name}`, ...lines.map(textOf)]).join('\r');
  const program = { name: main.name, bytes: latin1Bytes(`${text}\r`), interpreted: { units: procedures, modules } };
  return { diagnostics, listing: [], symbols: [], program };
}

function unusedOptions({ sources, libraries = [], options = {} }: BuildRequest): Diagnostic[] {
  const given = Object.entries({ ...options, libraries }).filter(([, value]) => {
    return typeof value === 'object' ? Object.keys(value).length > 0 : value !== undefined;
  });
  return given.map(([name]) => ({ severity: 'error', file: sources[0], message: `Basic09 has no use for "${name}"` }));
}

function readSource(file: string, { files }: BuildRequest, diagnostics: Diagnostic[]): Procedure[] {
  try {
    const { text } = decodeText(files.read(file), file);
    if (text.split('\n', MAX_SOURCE_LINES + 1).length > MAX_SOURCE_LINES)
      throw new UserError(`a Basic09 source may have at most ${MAX_SOURCE_LINES} lines`);
    const foreign = describeOtherBasic(file, text);
    if (foreign !== undefined) throw new UserError(foreign);
    const procedures = proceduresOf(text, file);
    if (procedures.length === 0) throw new UserError('there are no Basic09 statements in it');
    return procedures;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    diagnostics.push({ severity: 'error', file, message: error.message });
    return [];
  }
}

/** Of two procedures with one name, Basic09 keeps the one that it loads last. */
function withoutReplaced(procedures: readonly Procedure[], diagnostics: Diagnostic[]): Procedure[] {
  const byName = new Map<string, Procedure>();
  for (const procedure of procedures) {
    const key = procedure.name.toLowerCase();
    const earlier = byName.get(key);
    if (earlier) {
      const message = `${earlier.name} is replaced by a later procedure of the same name`;
      diagnostics.push({ severity: 'warning', file: earlier.file, line: earlier.line, message });
    }
    byName.set(key, procedure);
  }
  return [...byName.values()];
}

/** This is no error, since the name may be a string variable's, or that of a module on a disk. */
function warningOfAmbiguity({ name, caller, files }: Gathered['ambiguous'][number]): Diagnostic {
  const { file, line } = caller.lines.find((each) => namesRunBy({ ...caller, lines: [each] }).includes(name)) ?? caller;
  const definers = files.map(baseName).join(' and ');
  const message = `${name} is defined in ${definers}, so none is taken; list one among the sources in ferrite.json`;
  return { severity: 'warning', message, file, line };
}

/** Finds what would not reach Basic09 as it is written. In a comment, a character that is lost does no harm. */
function faultsOf(line: InterpretedLine): Diagnostic[] {
  const text = textOf(line);
  if (text.trimStart().length > MAX_LINE_LENGTH) {
    const message = `Basic09 takes lines of at most ${MAX_LINE_LENGTH} characters`;
    return [{ severity: 'error', message, ...placeIn(line) }];
  }
  const index = text.split('').findIndex((character) => characterByte(character) === undefined);
  if (index < 0 || index >= codeOf(text).length) return [];
  return [{ severity: 'error', message: 'OS-9 has no such character', ...placeIn(line, index) }];
}

export const basic09Toolchain: Toolchain = {
  ...BASIC09_TOOLCHAIN,
  build,
  outliner: basic09Outliner,
  describe: ({ name, bytes }) => decodeText(bytes, name).text.split('\n'),
};
