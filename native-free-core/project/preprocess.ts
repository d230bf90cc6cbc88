// A project can put its sources through the General Purpose Macrogenerator (GPM) before any assembler or compiler. The
// toolchain then builds the expanded texts, and the places in its results are moved back to the sources.
import { hasErrors, type Diagnostic } from '../common/diagnostics';
import { relocated } from '../common/relocation';
import type { SourceFiles } from '../common/source-files';
import type { Build, BuildRequest, Toolchain } from '../common/toolchain';
import { UserError } from '../common/user-error';
import { MAX_BUILD_CALLS, textTape } from '../toolchains/elliott/build';
import { generate, type Generated } from '../toolchains/elliott/gpm/generate';

/** The `gpm` section of ferrite.json. */
export interface GpmStep {
  /** These files of definitions are read before each source. */
  macros?: readonly string[];
  /** The characters that have a meaning to the GPM, if they are not the usual ones. */
  characters?: string;
}

export function buildThroughGpm(toolchain: Toolchain, request: BuildRequest, step: GpmStep): Build {
  const { generated, diagnostics } = expandSources(request, step);
  const expandedText = Array.from(generated.values(), ({ text }) => text).join('');
  const stages = [{ title: 'After the GPM', text: expandedText }];
  if (hasErrors(diagnostics)) return { diagnostics, listing: [], symbols: [], stages };

  const expandedBuild = toolchain.build({ ...request, files: withExpansions(request.files, generated) });
  const build = relocated(expandedBuild, (place) => generated.get(place.file)?.placeOf(place.line) ?? place);
  return {
    ...build,
    diagnostics: [...diagnostics, ...build.diagnostics],
    stages: [...stages, ...(build.stages ?? [])],
  };
}

/** Each source is expanded on its own, so a macro that one defines is not known in the next. */
function expandSources(
  { files, sources }: BuildRequest,
  { macros = [], characters }: GpmStep,
): { generated: Map<string, Generated>; diagnostics: Diagnostic[] } {
  const generated = new Map<string, Generated>();
  const diagnostics: Diagnostic[] = [];
  for (const file of sources) {
    try {
      const tapes = [...macros, file].map((name) => textTape(files, name));
      const result = generate(tapes, { characters, mostCalls: MAX_BUILD_CALLS });
      generated.set(file, result);
      diagnostics.push(...result.warnings);
      if (result.fault) diagnostics.push(result.fault);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      diagnostics.push({ severity: 'error', message: error.message, file });
    }
  }
  return { generated, diagnostics };
}

/** Returns the same files, except that each source reads as its expansion. */
function withExpansions(files: SourceFiles, generated: ReadonlyMap<string, Generated>): SourceFiles {
  return {
    read(path) {
      const expansion = generated.get(path);
      return expansion ? new TextEncoder().encode(expansion.text) : files.read(path);
    },
    folderOf: (path) => files.folderOf(path),
    find: (folder, name) => files.find(folder, name),
  };
}
