// OS-9's module directory: the programs and data modules that are in memory. A process links a module by name to use
// it, and the module leaves memory when its count of links drops to zero.
import { Os9Error } from '../../../formats/os9/errors';
import {
  LANGUAGE_MASK,
  readModules,
  REENTRANT,
  REVISION_MASK,
  TYPE_MASK,
  type Module,
} from '../../../formats/os9/module';

const MAX_MODULES = 256;

export interface LoadedModule extends Module {
  /** The number of links that have not been undone. */
  links: number;
  /** The modules that came from one file stay for as long as any of them is linked. */
  group: number;
}

/** `wanted` has a type in its high four bits and a language in its low four. A half that is 0 matches anything. */
export function matchesType({ typeLanguage }: Module, wanted: number): boolean {
  return [TYPE_MASK, LANGUAGE_MASK].every((mask) => (wanted & mask) === 0 || (wanted & mask) === (typeLanguage & mask));
}

const revisionOf = ({ attributesRevision }: Module): number => attributesRevision & REVISION_MASK;

/** A module replaces one of the same name if its revision is higher. */
function supersedes(module: Module, known: Module): boolean {
  // Ferrite's own commands have revision 0 and edition 0, and give way to any real module.
  const givesWay = known.edition === 0 && revisionOf(known) === 0 && known.crc !== module.crc;
  return givesWay || revisionOf(module) > revisionOf(known);
}

export class ModuleDirectory {
  modules: LoadedModule[] = [];
  private lastGroup = 0;

  /** Of several modules with the name, the one that was loaded last is found. */
  find(name: string, type = 0): LoadedModule | undefined {
    return this.modules.findLast(
      (module) => module.name.toLowerCase() === name.toLowerCase() && matchesType(module, type),
    );
  }

  /** Enters every module of a file, unlinked, and returns the first. */
  load(file: Uint8Array, fileName: string): LoadedModule {
    const modules = readModules(file, fileName);
    const bad = modules.find(({ crcIsGood }) => !crcIsGood);
    if (bad) throw new Os9Error('BMCRC', `${fileName}: the module ${bad.name} has a bad CRC`);
    if (this.modules.length + modules.length > MAX_MODULES) throw new Os9Error('DirFul');
    this.lastGroup++;
    const entered: LoadedModule[] = [];
    for (const module of modules) entered.push(this.enter(module, this.lastGroup));
    return entered[0];
  }

  link(module: LoadedModule): LoadedModule {
    if (module.links > 0 && !(module.attributesRevision & REENTRANT))
      throw new Os9Error('ModBsy', `${module.name} is in use and not re-entrant`);
    module.links++;
    return module;
  }

  unlink(module: LoadedModule): void {
    module.links = Math.max(0, module.links - 1);
    this.dropIfUnused(module);
  }

  /** Removes a module with its group, unless one of the group is linked. */
  dropIfUnused({ group }: LoadedModule): void {
    if (this.modules.some((module) => module.group === group && module.links > 0)) return;
    this.modules = this.modules.filter((module) => module.group !== group);
  }

  /** Returns the known module of the same name instead, unless the new one supersedes it. */
  private enter(module: Module, group: number): LoadedModule {
    const known = this.find(module.name, module.typeLanguage);
    if (known && !supersedes(module, known)) return known;
    const loaded = { ...module, bytes: module.bytes.slice(), links: 0, group };
    this.modules.push(loaded);
    return loaded;
  }
}
