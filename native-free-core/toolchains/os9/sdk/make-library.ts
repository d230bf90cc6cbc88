// Builds cstart.r and clib.l from their sources, with Ferrite's own tools. `npm run generate` stores the results.
import { concatBytes, latin1Bytes } from '../../../common/bytes';
import { formatDiagnostic, type Diagnostic } from '../../../common/diagnostics';
import { baseName, type SourceFiles } from '../../../common/source-files';
import { assembleRelocatable } from '../asm/rma/rma';
import { assembleCompiled, compile } from '../cc/compile';
import { writeRof, type Rof } from '../../../formats/os9/rof';
import { inLinkOrder } from '../tools/library';
import startSource from './cstart.a?raw';

const SOURCES = import.meta.glob<string>('./clib/*', { query: '?raw', import: 'default', eager: true });
const DEFAULTS = 'defaults.a';
/** Fixed, so that the files are the same every time. */
const now = new Date(2026, 0, 1);

const filesWith = (text: string): SourceFiles => ({
  read: () => latin1Bytes(text),
  folderOf: () => '',
  find: () => undefined,
});

function checked({ rof, diagnostics }: { rof?: Rof; diagnostics: Diagnostic[] }): Rof {
  if (!rof || diagnostics.length > 0) throw new Error(diagnostics.map(formatDiagnostic).join('\n'));
  return rof;
}

function translate(file: string, text: string, psect?: string): Rof {
  const context = { files: filesWith(text), folder: '', now };
  if (!file.endsWith('.c')) return checked(assembleRelocatable({ ...context, sources: [file], version: 0 }));
  const { lines, diagnostics } = compile(file, { ...context, psect });
  return checked(lines && diagnostics.length === 0 ? assembleCompiled(file, lines, context) : { diagnostics });
}

/** A source holds many members, each starting at a psect or a `member` comment. What comes first serves them all. */
function membersOf(file: string, source: string): Rof[] {
  const [shared, ...members] = source.split(file.endsWith('.c') ? /^(?=\/\* member )/m : /^(?= +psect )/m);
  const macros = (text: string): string =>
    file.endsWith('.c') ? '' : (text.split(/^ +endsect\n(?![^]*endsect)/m).at(1) ?? '');
  let before = shared;
  return members.map((text) => {
    const rof = translate(file, before + text, /member (\w+)/.exec(text)?.[1]);
    // Blank lines keep the line numbers true.
    before += text.slice(0, text.length - macros(text).length).replace(/.+/g, '') + macros(text);
    return rof;
  });
}

export function makeLibrary(): Record<'cstart.r' | 'clib.l', Uint8Array> {
  const sources = Object.entries(SOURCES).map(([path, text]) => ({ file: baseName(path), text }));
  const rofsOf = (isDefault: boolean): Rof[] =>
    sources.flatMap(({ file, text }) => ((file === DEFAULTS) === isDefault ? membersOf(file, text) : []));
  const [members, defaults] = [rofsOf(false), rofsOf(true)];
  const optional = new Set([...defaults.flatMap(({ globals }) => globals.map(({ name }) => name)), '_sigint']);
  // An optional part must come before whatever calls it, or that call would always bring it in.
  const views = members.map((member) => {
    const callers = members.filter(({ externals }) =>
      externals.some(({ name }) => optional.has(name) && member.globals.some((own) => own.name === name)),
    );
    const externals = [
      ...member.externals.filter(({ name }) => !optional.has(name)),
      ...callers.map(({ globals }) => ({ name: globals[0].name, references: [] })),
    ];
    return { member, rof: { ...member, externals } };
  });
  return {
    'cstart.r': writeRof(translate('cstart.a', startSource)),
    'clib.l': concatBytes([...inLinkOrder(views).map(({ member }) => member), ...defaults].map(writeRof)),
  };
}
