// Puts the builds of several mod/emod sources end to end in one file, as OS-9's `merge` does. One `load` then brings
// in a driver with its descriptors, or a program with its subroutine modules.
import type { Diagnostic } from '../../../common/diagnostics';
import { mergePrograms } from '../../../common/program-images';
import type { Build } from '../../../common/toolchain';
import { readModule } from '../../../formats/os9/module';

/** There is a build for each of the sources, in their order. */
export function mergeBuilds(builds: readonly Build[], sources: readonly string[]): Build {
  const diagnostics = builds.flatMap((build) => build.diagnostics);
  const views = {
    listing: builds.flatMap(({ listing }) => listing),
    symbols: builds.flatMap(({ symbols }) => symbols),
  };
  const programs = builds.flatMap(({ program }) => program ?? []);
  if (programs.length < builds.length) return { diagnostics, ...views };

  const names = programs.map(({ bytes, name }) => readModule(bytes, name).name);
  const clashes = clashesAmong(names, sources);
  if (clashes.length > 0) return { diagnostics: [...diagnostics, ...clashes], ...views };
  const regions = builds.flatMap(({ map }, index) =>
    (map?.regions ?? []).map((region) => ({ ...region, title: `${names[index]}: ${region.title}` })),
  );
  const others = programs.map((program, index) => ({ ...program, name: names[index] })).slice(1);
  return { diagnostics, ...views, program: mergePrograms(programs[0], others), map: { regions } };
}

/** OS-9 would load only one of two modules that have the same name. */
function clashesAmong(names: readonly string[], sources: readonly string[]): Diagnostic[] {
  return names.flatMap((name, index): Diagnostic[] => {
    const first = names.findIndex((other) => other.toLowerCase() === name.toLowerCase());
    const message = `${sources[first]} also makes a module called ${name}`;
    return first === index ? [] : [{ severity: 'error', message, file: sources[index] }];
  });
}
