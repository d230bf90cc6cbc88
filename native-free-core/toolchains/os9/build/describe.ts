// Joins what the assembler knows of each source with where the linker has put it, for build.ts. From the two come the
// listing with final addresses and bytes, the symbols, the map, the debugging information, and the source line of a
// fault that the linker has found.
import { debugInfoOf, type DebugInfo } from '../../../common/debug-info';
import type { Diagnostic } from '../../../common/diagnostics';
import { baseName } from '../../../common/source-files';
import type { Build, BuildRequest, ListingLine, SymbolInfo } from '../../../common/toolchain';
import type { Area, FilledArea } from '../../../formats/os9/rof';
import type { AssembledSymbol } from '../asm/assembly';
import { addDebugInfo } from '../cc/debug';
import type { Layout } from '../link/layout';
import type { Linked } from '../link/link';
import { printMap } from '../link/printed-map';
import { LINKER_NAMES, type LinkDiagnostic } from '../link/selection';
import { SYSTEM_LIBRARY } from '../sdk/sdk';
import { dataLabels, routinesOf } from './assembly-debug';
import type { AssembledSource } from './built-source';
import { AREA_NAMES, linkedRegions, listingLines, symbolInfos, type UnplacedLine } from './views';

/** The routine in cstart.a that reports a stack overflow. The debugger stops there. */
const STACK_OVERFLOW = '_stkover';

/** Without the result of a link, there are only the listing and the symbols, with addresses within each psect. */
export function describeBuild(
  { name, moduleName = name, purpose }: BuildRequest,
  assemblies: readonly AssembledSource[],
  linked: Linked['result'],
): Omit<Build, 'diagnostics'> {
  const views = assemblies.map((assembly) => describeSource(assembly, linked));
  const listing = views.flatMap((view) => view.listing);
  const sourceSymbols = views.flatMap((view) => view.symbols);
  if (!linked) return { listing, symbols: sourceSymbols };

  const { layout, module, storage } = linked;
  const symbols = [...sourceSymbols, ...symbolsWithoutSource(layout, assemblies)];
  const debug = debugInfoOf(listing, symbols);
  debug.routines = routinesOf(listing, symbols);
  addVariables(debug, assemblies, layout, purpose === 'debug');
  const overflow = layout.symbols.get(STACK_OVERFLOW);
  const traps = overflow ? [{ address: overflow.value, message: 'stack overflow' }] : [];
  return {
    listing,
    symbols,
    program: { name, bytes: module, debug: { ...debug, traps } },
    map: { regions: linkedRegions(layout, module.length, storage), printed: printedMap(layout, moduleName, name) },
  };
}

function describeSource(
  assembly: AssembledSource,
  linked: Linked['result'],
): { listing: ListingLine[]; symbols: SymbolInfo[] } {
  const { rof, file } = assembly;
  const index = linked?.layout.units.findIndex((unit) => unit.rof === rof) ?? -1;
  const bases = linked?.layout.units[index].bases;
  const content = linked?.patched[index].content ?? assembly.content;
  const valueOf = ({ name, role, area, value }: AssembledSymbol): number => {
    if (role === 'common') return linked?.layout.commons.get(name)?.start ?? 0;
    return area && bases ? bases[area] + value : value;
  };
  return {
    listing: listingLines(assembly.lines, ({ area }) => content[area as FilledArea], bases),
    symbols: symbolInfos(assembly.symbols, rof?.name ?? baseName(file), valueOf),
  };
}

/** The global names of object files and library members, and the linker's own names. */
function symbolsWithoutSource(layout: Layout, assemblies: readonly AssembledSource[]): SymbolInfo[] {
  const symbols: SymbolInfo[] = [];
  for (const { rof } of layout.units) {
    if (assemblies.some((assembly) => assembly.rof === rof)) continue;
    for (const { name } of rof.globals) symbols.push(linkedSymbol(layout, name, rof.name));
  }
  for (const name of LINKER_NAMES) symbols.push(linkedSymbol(layout, name, 'linker'));
  return symbols;
}

function linkedSymbol(layout: Layout, name: string, section: string): SymbolInfo {
  const { kind, value } = layout.symbols.get(name) ?? { kind: 'cnst', value: 0 };
  const kindName = kind in AREA_NAMES ? AREA_NAMES[kind as Area] : 'constant';
  return { name, value, kind: kindName, global: true, section };
}

/** Adds the functions, variables and types of each C source, and the labelled data of each source in assembly. */
function addVariables(
  debug: DebugInfo,
  assemblies: readonly AssembledSource[],
  layout: Layout,
  withLocals: boolean,
): void {
  for (const { rof, bases } of layout.units) {
    const source = assemblies.find((assembly) => assembly.rof === rof);
    if (!source) continue;
    if (!source.unit) {
      debug.data = [...(debug.data ?? []), ...dataLabels(source.lines, source.symbols, bases)];
      continue;
    }
    const addresses = new Map<string, number>();
    for (const { name, area, value } of source.labels ?? []) {
      if (area) addresses.set(name, bases[area] + value);
    }
    const codeEnd = bases.code + rof.content.code.length;
    addDebugInfo(debug, source.unit, (label) => addresses.get(label), codeEnd, withLocals);
  }
}

function printedMap(layout: Layout, moduleName: string, programName: string): string {
  // The members of sys.l hold one constant each, and would only crowd the map.
  const shown = layout.units.filter(({ file }) => file !== SYSTEM_LIBRARY);
  const units = shown.map((unit) => ({ ...unit, file: baseName(unit.file) }));
  return printMap({ ...layout, units }, moduleName, programName, false).join('\n');
}

/** Points a diagnostic of the linker's at the line that caused it, where the build has that source. */
export function locateInSource(
  { about, ...diagnostic }: LinkDiagnostic,
  assemblies: readonly AssembledSource[],
): Diagnostic {
  const source = assemblies.find(({ rof }) => rof === about?.rof);
  const place = source && placeOfFault(source, about);
  if (!place) return diagnostic;
  const { file, line, column, text } = place;
  // For C, the assembler's text and column are those of a line that the user never wrote.
  if (source.unit) return { ...diagnostic, file, line };
  return { ...diagnostic, file, line, column, sourceText: text };
}

/** Finds the line that emitted the faulty field, or else the place where the faulty name is defined or first used. */
function placeOfFault({ lines, symbols }: AssembledSource, about: LinkDiagnostic['about']): AssembledSymbol['place'] {
  const codeOffset = about?.codeOffset;
  const row = codeOffset === undefined ? undefined : lines.find((each) => holdsCode(each, codeOffset));
  if (!row) return symbols.find(({ name }) => name === about?.name)?.place;
  return { file: row.file, line: row.line, column: row.operandStart + 1, text: row.writtenText };
}

function holdsCode({ area, offset, length }: UnplacedLine, codeOffset: number): boolean {
  return area === 'code' && codeOffset >= offset && codeOffset < offset + length;
}
