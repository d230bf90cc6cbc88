// Builds an OS-9 program for the workbench and for `ferrite run`: from sources, objects and libraries to a module, with
// the listing, symbols, map and debugging information that go with it. A build takes one of two roads:
//
//   mod/emod sources          the absolute assembler makes a whole module of each, and merging.ts joins those
//   C, psects and objects     each source becomes an object, and the linker joins those with what else they need
//
// No file is written. built-source.ts makes each object, or takes it from the cache, and describe.ts turns the tools'
// results into the `Build` that every toolchain gives.
import { askingOnce } from '../../../common/build-cache';
import { debugInfoOf } from '../../../common/debug-info';
import { hasErrors, type Diagnostic } from '../../../common/diagnostics';
import { baseName, extensionOf, type SourceFiles } from '../../../common/source-files';
import type { Build, BuildRequest } from '../../../common/toolchain';
import { decodeText } from '../../../common/text';
import { UserError } from '../../../common/user-error';
import { readModule, startsWithModule, type Module } from '../../../formats/os9/module';
import { isMainline, startsWithRof } from '../../../formats/os9/rof';
import { assembleAbsolute } from '../asm/absolute/absolute';
import { withCNames } from '../cc/link-faults';
import { link, type Linked } from '../link/link';
import { readUnits, type Unit } from '../link/selection';
import {
  builtInUnits,
  C_LIBRARY,
  C_START,
  needsSystemNames,
  ROOT_OBJECT,
  SYSTEM_LIBRARY,
  withBuiltIns,
} from '../sdk/sdk';
import { dataLabels, routinesOf } from './assembly-debug';
import { buildSource, type AssembledSource } from './built-source';
import { describeBuild, locateInSource } from './describe';
import { dialectOf } from './dialect';
import { mergeBuilds } from './merging';
import { assemblerOptions, pragmaDiagnostics } from './options';
import { listingLines, moduleRegions, symbolInfos, unplacedLines } from './views';

/** One of a build's sources, and what that file has turned out to be. */
type Input = { file: string; kind: 'c' | 'relocating' | 'absolute' } | { file: string; kind: 'object'; units: Unit[] };

/** The routine that root.r calls. */
const MAIN = 'main';

export function buildProgram(request: BuildRequest): Build {
  const files = askingOnce(withBuiltIns(request.files, request.folder));
  const diagnostics: Diagnostic[] = [];
  const inputs = readEach(request.sources, files, diagnostics, identifyInput);
  const libraries = readEach(request.libraries ?? [], files, diagnostics, readUnits);
  const absolute = inputs.find(({ kind }) => kind === 'absolute');
  if (absolute && inputs.some(({ kind }) => kind !== 'absolute')) {
    const message = 'a mod/emod source is a whole module, and cannot be linked with others';
    diagnostics.push({ severity: 'error', message, file: absolute.file });
  }
  diagnostics.push(...pragmaDiagnostics(request.sources[0], absolute !== undefined, request.options));
  if (hasErrors(diagnostics)) return { diagnostics, listing: [], symbols: [] };
  const build = absolute ? buildModules({ ...request, files }) : buildLinked({ ...request, files }, inputs, libraries);
  return { ...build, diagnostics: [...diagnostics, ...build.diagnostics] };
}

/**
 * Reads and parses each file. A file that fails gets a diagnostic in place of a result, and the rest are still read.
 */
function readEach<Result>(
  paths: readonly string[],
  files: SourceFiles,
  diagnostics: Diagnostic[],
  parse: (bytes: Uint8Array, file: string) => Result,
): Result[] {
  const results: Result[] = [];
  for (const file of paths) {
    try {
      results.push(parse(files.read(file), file));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      diagnostics.push({ severity: 'error', message: error.message, file });
    }
  }
  return results;
}

function identifyInput(bytes: Uint8Array, file: string): Input {
  if (startsWithRof(bytes)) return { file, kind: 'object', units: readUnits(bytes, file) };
  if (isCSource(file)) return { file, kind: 'c' };
  return { file, kind: dialectOf(decodeText(bytes, file).text, file) };
}

function isCSource(file: string): boolean {
  return extensionOf(file) === '.c';
}

function buildLinked(request: BuildRequest, inputs: readonly Input[], libraries: Unit[][]): Build {
  const diagnostics: Diagnostic[] = [];
  const assemblies: AssembledSource[] = [];
  const objects: Unit[] = [];
  for (const [index, input] of inputs.entries()) {
    request.onProgress?.(index, inputs.length);
    if (input.kind === 'object') {
      for (const unit of input.units) objects.push(unit);
      continue;
    }
    const { file } = input;
    const { assembly, ...built } = buildSource(file, input.kind === 'c' ? 'c' : 'relocating', request);
    diagnostics.push(...built.diagnostics);
    if (!assembly) continue;
    assemblies.push(assembly);
    if (assembly.rof) objects.push({ rof: assembly.rof, file });
  }

  // C that has only been checked gives no object, and then there is nothing to link.
  const canLink = !hasErrors(diagnostics) && objects.length >= inputs.length;
  const linked = canLink ? linkObjects(request, objects, libraries) : undefined;
  for (const diagnostic of linked?.diagnostics ?? [])
    diagnostics.push(locateInSource(withCNames(diagnostic), assemblies));
  if (request.purpose === 'check') return { diagnostics, listing: [], symbols: [] };
  return { diagnostics, ...describeBuild(request, assemblies, linked?.result) };
}

/** Links the objects with whichever of the built-in start-up code and libraries they need. */
function linkObjects(request: BuildRequest, objects: Unit[], libraries: Unit[][]): Linked {
  const { name, moduleName = name, options, sources } = request;
  // The compiler names a psect after its file, so an object that was made from main.c is main_c.
  const isC = sources.some(isCSource) || objects.some(({ rof }) => /_c$/i.test(rof.name));
  const allLibraries = [...libraries];
  if (isC) allLibraries.push(builtInUnits(C_LIBRARY));
  if (needsSystemNames([...objects, ...libraries.flat()])) allLibraries.push(builtInUnits(SYSTEM_LIBRARY));
  return link({
    name: moduleName,
    objects: [...startUpCode(objects, isC), ...objects],
    libraries: allLibraries,
    edition: options?.edition,
    extraMemory: options?.extraMemory,
  });
}

/** A program without a mainline of its own gets one that sets up the data and calls `main`. */
function startUpCode(objects: readonly Unit[], isC: boolean): Unit[] {
  if (objects.some(({ rof }) => isMainline(rof))) return [];
  if (isC) return builtInUnits(C_START);
  const hasMain = objects.some(({ rof }) => rof.globals.some(({ name }) => name === MAIN));
  return hasMain ? builtInUnits(ROOT_OBJECT) : [];
}

function buildModules(request: BuildRequest): Build {
  const { sources } = request;
  if (sources.length === 1) return buildAbsolute(request);
  const builds = sources.map((source, index) => {
    request.onProgress?.(index, sources.length);
    return buildAbsolute({ ...request, sources: [source] });
  });
  return mergeBuilds(builds, sources);
}

function buildAbsolute({ name, sources, options, files, folder, now, purpose }: BuildRequest): Build {
  const context = { ...assemblerOptions(sources[0], options), files, folder, now };
  const assembly = assembleAbsolute({ ...context, sources, listing: purpose !== 'check' });
  const { diagnostics, output } = assembly;
  const contentOf = (): Uint8Array => assembly.content;
  const lines = unplacedLines(assembly.rows, contentOf);
  const listing = listingLines(lines, contentOf);
  const symbols = symbolInfos(assembly.symbols, name, ({ value }) => value);
  if (!output) return { diagnostics, listing, symbols };
  try {
    const module = requireModule(output, baseName(sources[0]));
    const labels = { data: dataLabels(lines, assembly.symbols), routines: routinesOf(listing, symbols) };
    const program = { name, bytes: output, debug: { ...debugInfoOf(listing, symbols), ...labels } };
    return { diagnostics, listing, symbols, program, map: { regions: moduleRegions(module) } };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const fault: Diagnostic = { severity: 'error', message: error.message, file: sources[0] };
    return { diagnostics: [...diagnostics, fault], listing, symbols };
  }
}

/** The absolute assembler emits whatever it is told to, which need not be a module that OS-9 would load. */
function requireModule(output: Uint8Array, fileName: string): Module {
  if (!startsWithModule(output))
    throw new UserError('the source makes no module: its code must lie between mod and emod');
  const module = readModule(output, fileName);
  // `emod` always writes a good CRC, so a bad one means that the header's size points to the wrong place.
  if (!module.crcIsGood) {
    throw new UserError(
      `the size that mod gives, ${module.size}, is not that of the module; "eom equ *" belongs after emod`,
    );
  }
  return module;
}
