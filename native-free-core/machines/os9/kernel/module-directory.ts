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
  links: number;
  /** The modules that came from one file stay for as long as any of them is linked. */
  group: number;
}

/** A zero half of `wanted` matches anything. */
export function matchesType({ typeLanguage }: Module, wanted: number): boolean {
  return [TYPE_MASK, LANGUAGE_MASK].every((mask) => (wanted & mask) === 0 || (wanted & mask) === (typeLanguage & mask));
}

export class ModuleDirectory {
  modules: LoadedModule[] = [];
  private groups = 0;

  find(name: string, type = 0): LoadedModule | undefined {
    return this.modules.findLast(
      (module) => module.name.toLowerCase() === name.toLowerCase() && matchesType(module, type),
    );
  }

  /** Enters every module of a file, unlinked, and returns the first. One that is known gives way only to a higher revision. */
  load(file: Uint8Array, fileName: string): LoadedModule {
    const modules = readModules(file, fileName);
    const bad = modules.find(({ crcIsGood }) => !crcIsGood);
    if (bad) throw new Os9Error('BMCRC', `${fileName}: the module ${bad.name} has a bad CRC`);
    if (this.modules.length + modules.length > MAX_MODULES) throw new Os9Error('DirFul');
    const group = ++this.groups;
    return modules.map((module) => {
      const known = this.find(module.name, module.typeLanguage);
      // Ferrite's own commands have revision 0 and edition 0, and give way to any real module.
      const yields =
        known?.edition === 0 && known.crc !== module.crc && (known.attributesRevision & REVISION_MASK) === 0;
      if (known && !yields && (known.attributesRevision & REVISION_MASK) >= (module.attributesRevision & REVISION_MASK))
        return known;
      const loaded = { ...module, bytes: module.bytes.slice(), links: 0, group };
      this.modules.push(loaded);
      return loaded;
    })[0];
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

  dropIfUnused({ group }: LoadedModule): void {
    if (this.modules.some((module) => module.group === group && module.links > 0)) return;
    this.modules = this.modules.filter((module) => module.group !== group);
  }
}
