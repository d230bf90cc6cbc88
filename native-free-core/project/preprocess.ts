// The GPM as a step before any assembler.
import { hasErrors, type Diagnostic } from '../common/diagnostics';
import { relocated } from '../common/relocation';
import type { SourceFiles } from '../common/source-files';
import type { Build, BuildRequest, Toolchain } from '../common/toolchain';
import { UserError } from '../common/user-error';
import { MAX_BUILD_CALLS, textTape } from '../toolchains/elliott/build';
import { generate, type Generated } from '../toolchains/elliott/gpm/generate';

export interface GpmStep {
  /** Read before each source. */
  macros?: readonly string[];
  characters?: string;
}

export function buildThroughGpm(
  toolchain: Toolchain,
  request: BuildRequest,
  { macros = [], characters }: GpmStep,
): Build {
  const { files, sources } = request;
  const generated = new Map<string, Generated>();
  const diagnostics: Diagnostic[] = [];
  for (const file of sources) {
    try {
      const result = generate(
        [...macros, file].map((name) => textTape(files, name)),
        { characters, mostCalls: MAX_BUILD_CALLS },
      );
      generated.set(file, result);
      diagnostics.push(...result.warnings, ...(result.fault ? [result.fault] : []));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      diagnostics.push({ severity: 'error', message: error.message, file });
    }
  }
  const stages = [{ title: 'After the GPM', text: Array.from(generated.values(), ({ text }) => text).join('') }];
  if (hasErrors(diagnostics)) return { diagnostics, listing: [], symbols: [], stages };
  const expanded: SourceFiles = {
    read: (path) => (generated.has(path) ? new TextEncoder().encode(generated.get(path)?.text) : files.read(path)),
    folderOf: (path) => files.folderOf(path),
    find: (folder, name) => files.find(folder, name),
  };
  const build = relocated(
    toolchain.build({ ...request, files: expanded }),
    (place) => generated.get(place.file)?.placeOf(place.line) ?? place,
  );
  return {
    ...build,
    diagnostics: [...diagnostics, ...build.diagnostics],
    stages: [...stages, ...(build.stages ?? [])],
  };
}
