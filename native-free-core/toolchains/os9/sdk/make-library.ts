// Builds the C start-up code (cstart.r) and the C library (clib.l) from their sources, with Ferrite's own tools.
// `npm run generate` calls this file and stores the results in library.generated.ts, so it never runs for a user.
//
// The linker takes a library's members whole, so each routine is a member of its own. To keep the sources few, one file
// in clib/ holds many members. Each starts at a `psect` line, or in C at a comment `/* member NAME */`, and whatever
// comes before the first member is shared by them all.
import { concatBytes } from '../../../common/bytes';
import { formatDiagnostic, type Diagnostic } from '../../../common/diagnostics';
import { baseName } from '../../../common/source-files';
import { writeRof, type External, type Rof } from '../../../formats/os9/rof';
import { assembleRelocatable } from '../asm/rma/rma';
import { assembleCompiled, compile } from '../cc/compile';
import { inLinkOrder } from '../tools/library';
import startSource from './cstart.a?raw';
import { contextFor } from './embedded-source';

const SOURCES = import.meta.glob<string>('./clib/*', { query: '?raw', import: 'default', eager: true });

/** This source holds stand-ins for the library's optional parts. They come last, for programs that lack those parts. */
const DEFAULTS_FILE = 'defaults.a';
/** Both signal() and intercept() define this name, so a use of it must not choose one of them for the program. */
const SIGNAL_HOOK = '_sigint';

const C_MEMBER_START = /^(?=\/\* member )/m;
const ASSEMBLY_MEMBER_START = /^(?= +psect )/m;
const LAST_ENDSECT = /^ +endsect\n(?![^]*endsect)/m;

export function makeLibrary(): Record<'cstart.r' | 'clib.l', Uint8Array> {
  const members: Rof[] = [];
  const defaults: Rof[] = [];
  for (const [path, source] of Object.entries(SOURCES)) {
    const file = baseName(path);
    const list = file === DEFAULTS_FILE ? defaults : members;
    list.push(...membersOf(file, source));
  }
  const optionalNames = new Set([...defaults.flatMap(globalNames), SIGNAL_HOOK]);
  const library = [...inLibraryOrder(members, optionalNames), ...defaults];
  return { 'cstart.r': writeRof(translate('cstart.a', startSource)), 'clib.l': concatBytes(library.map(writeRof)) };
}

/**
 * A member usually comes before those that it calls. But an optional part must come before its callers, or their calls
 * would always bring it in. So the members are sorted as if each such call went the other way.
 */
function inLibraryOrder(members: readonly Rof[], optionalNames: ReadonlySet<string>): Rof[] {
  const standIns = members.map((member) => {
    const offered = globalNames(member).filter((name) => optionalNames.has(name));
    const callers = members.filter(({ externals }) => externals.some(({ name }) => offered.includes(name)));
    const reversedCalls = callers.map(({ globals }): External => ({ name: globals[0].name, references: [] }));
    const ordinaryCalls = member.externals.filter(({ name }) => !optionalNames.has(name));
    return { member, rof: { ...member, externals: [...ordinaryCalls, ...reversedCalls] } };
  });
  return inLinkOrder(standIns).map(({ member }) => member);
}

function globalNames({ globals }: Rof): string[] {
  return globals.map(({ name }) => name);
}

function membersOf(file: string, source: string): Rof[] {
  const isC = file.endsWith('.c');
  const [shared, ...texts] = source.split(isC ? C_MEMBER_START : ASSEMBLY_MEMBER_START);
  const members: Rof[] = [];
  let prelude = shared;
  for (const text of texts) {
    const psectName = /member (\w+)/.exec(text)?.[1];
    members.push(translate(file, prelude + text, psectName));
    // Macros that follow a psect serve the later members. The psect's lines become blank, so line numbers stay true.
    const macros = isC ? '' : (text.split(LAST_ENDSECT).at(1) ?? '');
    const ownLines = text.slice(0, text.length - macros.length);
    prelude += ownLines.replace(/.+/g, '') + macros;
  }
  return members;
}

/** The objects have version 0 of the format, which Microware's older c.link can read too. */
function translate(file: string, text: string, psectName?: string): Rof {
  const context = contextFor(text);
  if (!file.endsWith('.c')) return requireClean(assembleRelocatable({ ...context, sources: [file], version: 0 }));
  const { lines, diagnostics } = compile(file, { ...context, psect: psectName });
  if (!lines || diagnostics.length > 0) throw failure(diagnostics);
  return requireClean(assembleCompiled(file, lines, context));
}

/** Even a warning stops the build. */
function requireClean({ rof, diagnostics }: { rof?: Rof; diagnostics: Diagnostic[] }): Rof {
  if (!rof || diagnostics.length > 0) throw failure(diagnostics);
  return rof;
}

function failure(diagnostics: readonly Diagnostic[]): Error {
  return new Error(diagnostics.map(formatDiagnostic).join('\n'));
}
