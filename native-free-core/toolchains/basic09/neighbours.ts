// Finds, in the folder of a source, the procedures that it runs and does not define: as source, or packed.
import type { SourceFiles } from '../../common/source-files';
import { decodeText } from '../../common/text';
import { ifReadable } from '../../common/user-error';
import { ModuleType, readModules, startsWithModule, TYPE_MASK } from '../../formats/os9/module';
import { isSameName, namesRunBy, proceduresOf, type Procedure } from './procedures';
import { BASIC09_TOOLCHAIN } from './profile';

/** What a program is made of. */
export interface Gathered {
  procedures: Procedure[];
  /** Files of packed procedures, or of subroutines in machine code. */
  modules: Uint8Array[];
}

/** What one file has to offer. */
interface Neighbour {
  procedures: Procedure[];
  moduleNames: string[];
  bytes: Uint8Array;
}

/** A name that is found nowhere is left to the machine, which looks on its drives. */
export function withNeighbours(own: readonly Procedure[], files: SourceFiles): Gathered {
  const gathered: Gathered = { procedures: [...own], modules: [] };
  const known = new Set(own.map(({ name }) => name.toLowerCase()));
  const neighbours = new Map<string, Neighbour | undefined>();

  function takeFrom(file: string, name: string): boolean {
    if (!neighbours.has(file))
      neighbours.set(
        file,
        ifReadable(() => readNeighbour(file, files)),
      );
    const neighbour = neighbours.get(file);
    const procedure = neighbour?.procedures.findLast((other) => isSameName(other.name, name));
    if (procedure) {
      gathered.procedures.push(procedure);
      return true;
    }
    if (!neighbour?.moduleNames.includes(name)) return false;
    gathered.modules.push(neighbour.bytes);
    for (const moduleName of neighbour.moduleNames) known.add(moduleName);
    return true;
  }

  // The list grows as the loop goes, so what a neighbour's procedure runs is looked for too.
  for (const caller of gathered.procedures) {
    for (const name of namesRunBy(caller)) {
      if (known.has(name)) continue;
      known.add(name);
      for (const file of candidatesFor(name, caller, files)) if (takeFrom(file, name)) break;
    }
  }
  return gathered;
}

/** The files in which a procedure may be, the likeliest first. */
function candidatesFor(name: string, caller: Procedure, files: SourceFiles): string[] {
  const folder = files.folderOf(caller.file);
  const named = [...BASIC09_TOOLCHAIN.sourceExtensions, ''].flatMap(
    (ending) => files.find(folder, name + ending) ?? [],
  );
  return [caller.file, ...named];
}

function readNeighbour(file: string, files: SourceFiles): Neighbour {
  const bytes = files.read(file);
  if (!startsWithModule(bytes))
    return { procedures: proceduresOf(decodeText(bytes, file).text, file), moduleNames: [], bytes };
  const subroutines = readModules(bytes, file).filter(
    ({ typeLanguage }) => (typeLanguage & TYPE_MASK) === ModuleType.Sbrtn,
  );
  return { procedures: [], moduleNames: subroutines.map(({ name }) => name.toLowerCase()), bytes };
}
