// From sources, objects and libraries to a module, with everything that the views show.
import { debugInfoOf, type DebugInfo } from '../../../common/debug-info';
import { hasErrors, type Diagnostic } from '../../../common/diagnostics';
import { baseName, extensionOf, type SourceFiles } from '../../../common/source-files';
import type { Build, BuildRequest, SymbolInfo } from '../../../common/toolchain';
import { decodeText } from '../../../common/text';
import { UserError } from '../../../common/user-error';
import { assembleAbsolute } from '../asm/absolute/absolute';
import type { AssembledSymbol } from '../asm/assembly';
import { assembleRelocatable, type RelocatingAssembly } from '../asm/rma/rma';
import { assembleCompiled, compile } from '../cc/compile';
import { addDebugInfo } from '../cc/debug';
import type { TranslationUnit } from '../cc/front/tree';
import { withCNames } from '../cc/link-faults';
import { readModule, startsWithModule } from '../../../formats/os9/module';
import { isMainline, startsWithRof, type FilledArea } from '../../../formats/os9/rof';
import type { Layout } from '../link/layout';
import { link, type Linked } from '../link/link';
import { printMap } from '../link/printed-map';
import { LINKER_NAMES, readUnits, type LinkDiagnostic, type Unit } from '../link/selection';
import {
  builtInUnits,
  C_LIBRARY,
  C_START,
  needsSystemNames,
  ROOT_OBJECT,
  SYSTEM_LIBRARY,
  withBuiltIns,
} from '../sdk/sdk';
import { dialectOf } from './dialect';
import { AREA_NAMES, linkedRegions, listingLines, moduleRegions, symbolInfos } from './views';

/** What root.r calls. */
const MAIN = 'main';
/** Where cstart goes when the stack has run out. */
const STACK_OVERFLOW = '_stkover';

interface Assembled extends RelocatingAssembly {
  file: string;
  /** For C. */
  unit?: TranslationUnit;
  labels?: AssembledSymbol[];
}

export function buildProgram(request: BuildRequest): Build {
  const files = withBuiltIns(request.files, request.folder);
  const diagnostics: Diagnostic[] = [];
  const reading = <Result>(file: string, work: (bytes: Uint8Array) => Result): Result[] => {
    try {
      return [work(files.read(file))];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      diagnostics.push({ severity: 'error', message: error.message, file });
      return [];
    }
  };

  const inputs = request.sources.flatMap((file) =>
    reading(file, (bytes) =>
      startsWithRof(bytes)
        ? { file, units: readUnits(bytes, file) }
        : { file, dialect: extensionOf(file) !== '.c' && dialectOf(decodeText(bytes, file).text, file) },
    ),
  );
  const libraries = (request.libraries ?? []).flatMap((file) => reading(file, (bytes) => readUnits(bytes, file)));
  const absolute = inputs.find(({ dialect }) => dialect === 'absolute');
  if (absolute && inputs.length > 1) {
    diagnostics.push({
      severity: 'error',
      message: 'a mod/emod source is a whole module, and cannot be linked with others',
      file: absolute.file,
    });
  }
  if (hasErrors(diagnostics)) return { diagnostics, listing: [], symbols: [] };
  if (absolute) return buildAbsolute(request, files);

  const isCheck = request.purpose === 'check';
  const assemblies: Assembled[] = [];
  const objects = inputs.flatMap(({ file, units }) => {
    if (units) return units;
    const context = { ...request.options, files, folder: request.folder, now: request.now, listing: true };
    const compiled =
      extensionOf(file) === '.c'
        ? compile(file, { ...context, comments: true, optimise: request.purpose !== 'debug', checkOnly: isCheck })
        : undefined;
    diagnostics.push(...(compiled?.diagnostics ?? []));
    if (compiled && !compiled.lines) return [];
    const assembly = compiled?.lines
      ? assembleCompiled(file, compiled.lines, { ...context, defines: {} })
      : assembleRelocatable({ ...context, sources: [file] });
    assemblies.push({ ...assembly, file, unit: compiled?.unit });
    diagnostics.push(...assembly.diagnostics);
    return assembly.rof ? [{ rof: assembly.rof, file }] : [];
  });
  // C that has only been checked has no object.
  const linked =
    hasErrors(diagnostics) || objects.length < inputs.length ? undefined : linkObjects(request, objects, libraries);
  diagnostics.push(...(linked?.diagnostics ?? []).map((diagnostic) => inSource(withCNames(diagnostic), assemblies)));
  return { diagnostics, ...describe(request, isCheck ? [] : assemblies, isCheck ? undefined : linked?.result) };
}

function linkObjects(request: BuildRequest, objects: Unit[], libraries: Unit[][]): Linked {
  const { name, moduleName = name, options, sources } = request;
  const hasMainline = objects.some(({ rof }) => isMainline(rof));
  // The compiler names a psect after its file.
  const isC = objects.some(({ rof }) => /_c$/i.test(rof.name)) || sources.some((file) => extensionOf(file) === '.c');
  const hasMain = objects.some(({ rof }) => rof.globals.some((symbol) => symbol.name === MAIN));
  const start = hasMainline ? undefined : isC ? C_START : hasMain ? ROOT_OBJECT : undefined;
  const standard = [...(isC ? [C_LIBRARY] : []), ...(needsSystemNames(objects) ? [SYSTEM_LIBRARY] : [])];
  return link({
    name: moduleName,
    objects: start ? [...builtInUnits(start), ...objects] : objects,
    libraries: [...libraries, ...standard.map(builtInUnits)],
    edition: options?.edition,
    extraMemory: options?.extraMemory,
  });
}

/** Moves a fault that the linker found to the line that caused it. */
function inSource({ about, ...diagnostic }: LinkDiagnostic, assemblies: readonly Assembled[]): Diagnostic {
  const assembly = assemblies.find(({ rof }) => rof === about?.rof);
  const offset = about?.codeOffset ?? -1;
  const row = assembly?.rows.find(
    (row) => row.area === 'code' && offset >= row.offset && offset < row.offset + row.length,
  );
  if (row) {
    const line = row.call ?? row.line;
    const written = assembly?.unit ? {} : { column: line.operandStart + 1, sourceText: line.text };
    return { ...diagnostic, file: line.file, line: line.number, ...written };
  }
  const place = assembly?.symbols.find(({ name }) => name === about?.name)?.place;
  // For C, the assembler's text and column are those of a line that the user never wrote.
  if (place && assembly?.unit) return { ...diagnostic, file: place.file, line: place.line };
  return place
    ? { ...diagnostic, file: place.file, line: place.line, column: place.column, sourceText: place.text }
    : diagnostic;
}

function describe(
  { name, moduleName = name, purpose }: BuildRequest,
  assemblies: readonly Assembled[],
  result: Linked['result'],
): Omit<Build, 'diagnostics'> {
  const views = assemblies.map(({ rof, rows, symbols, content, file }) => {
    const index = result?.layout.units.findIndex((unit) => unit.rof === rof) ?? -1;
    const bases = result?.layout.units[index].bases;
    const bytes = result?.patched[index].content ?? content;
    return {
      listing: listingLines(
        rows,
        (area) => bases?.[area] ?? 0,
        ({ area }) => bytes[area as FilledArea],
      ),
      symbols: symbolInfos(symbols, rof?.name ?? baseName(file), ({ name, role, area, value }) =>
        role === 'common' ? (result?.layout.commons.get(name)?.start ?? 0) : value + (area && bases ? bases[area] : 0),
      ),
    };
  });
  const [listing, symbols] = [views.flatMap((view) => view.listing), views.flatMap((view) => view.symbols)];
  if (!result) return { listing, symbols };

  const { layout, module, storage } = result;
  const linkedSymbol = (name: string, section: string): SymbolInfo => {
    const { kind, value } = layout.symbols.get(name) ?? { kind: 'cnst', value: 0 };
    return {
      name,
      value,
      kind: kind in AREA_NAMES ? AREA_NAMES[kind as keyof typeof AREA_NAMES] : 'constant',
      global: true,
      section,
    };
  };
  const foreign = layout.units.filter((unit) => !assemblies.some(({ rof }) => rof === unit.rof));
  // The members of sys.l hold a constant each, and would only crowd the map.
  const shown = {
    ...layout,
    units: layout.units
      .filter(({ file }) => file !== SYSTEM_LIBRARY)
      .map((unit) => ({ ...unit, file: baseName(unit.file) })),
  };
  const all = [
    ...symbols,
    ...foreign.flatMap(({ rof }) => rof.globals.map((symbol) => linkedSymbol(symbol.name, rof.name))),
    ...LINKER_NAMES.map((own) => linkedSymbol(own, 'linker')),
  ];
  return {
    listing,
    symbols: all,
    program: {
      name,
      bytes: module,
      debug: withTypes(debugInfoOf(listing, all), assemblies, layout, purpose === 'debug'),
    },
    map: {
      regions: linkedRegions(layout, module.length, storage),
      printed: printMap(shown, moduleName, name, false).join('\n'),
    },
  };
}

function withTypes(debug: DebugInfo, assemblies: readonly Assembled[], layout: Layout, withLocals: boolean): DebugInfo {
  for (const { rof, bases } of layout.units) {
    const { unit, labels = [] } = assemblies.find((assembly) => assembly.rof === rof) ?? {};
    const addresses = new Map(labels.flatMap(({ name, area, value }) => (area ? [[name, bases[area] + value]] : [])));
    if (unit)
      addDebugInfo(debug, unit, (label) => addresses.get(label), bases.code + rof.content.code.length, withLocals);
  }
  const overflow = layout.symbols.get(STACK_OVERFLOW);
  return { ...debug, traps: overflow ? [{ address: overflow.value, message: 'stack overflow' }] : [] };
}

function buildAbsolute(request: BuildRequest, files: SourceFiles): Build {
  const { name, sources, folder, now } = request;
  const { diagnostics, rows, symbols, content, output } = assembleAbsolute({
    ...request.options,
    sources,
    files,
    folder,
    now,
    listing: request.purpose !== 'check',
  });
  const build = {
    diagnostics,
    listing: listingLines(
      rows,
      () => 0,
      () => content,
    ),
    symbols: symbolInfos(symbols, name, ({ value }) => value),
  };
  if (!output) return build;
  try {
    if (!startsWithModule(output))
      throw new UserError('the source makes no module: its code must lie between mod and emod');
    const module = readModule(output, baseName(sources[0]));
    if (!module.crcIsGood)
      throw new UserError(
        `the size that mod gives, ${module.size}, is not that of the module; "eom equ *" belongs after emod`,
      );
    return {
      ...build,
      program: { name, bytes: output, debug: debugInfoOf(build.listing, build.symbols) },
      map: { regions: moduleRegions(module) },
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { ...build, diagnostics: [...diagnostics, { severity: 'error', message: error.message, file: sources[0] }] };
  }
}
