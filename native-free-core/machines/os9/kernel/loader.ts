import { sameBytes } from '../../../common/bytes';
import { Attribute } from '../../../formats/os9/attributes';
import { Os9Error } from '../../../formats/os9/errors';
import { readModule, startsWithModule } from '../../../formats/os9/module';
import { about, type Devices } from './io/devices';
import type { Pathlist } from './io/pathlist';
import { matchesType, type LoadedModule, type ModuleDirectory } from './module-directory';
import type { Process } from './process';

const MAX_MODULE_FILE_BYTES = 1024 * 1024;

/** Finds the module that a name means. What it returns is in the module directory, but not yet linked. */
export class Loader {
  constructor(
    private readonly modules: ModuleDirectory,
    private readonly devices: Devices,
    private readonly builtIn: (name: string) => Uint8Array | undefined,
  ) {}

  /** Ferrite's own commands count as being in memory, unless the execution directory has a module of that name. */
  find(process: Process, name: string, type: number): LoadedModule | undefined {
    const builtIn = this.builtIn(name);
    const known = this.modules.find(name, type);
    if (known && !(builtIn && sameBytes(known.bytes, builtIn))) return known;
    if (!builtIn || !matchesType(readModule(builtIn, name), type) || this.isOnDisk(process, name, builtIn))
      return undefined;
    return this.modules.load(builtIn, name);
  }

  load(process: Process, pathlist: Pathlist, type: number): LoadedModule {
    const file = about(pathlist, () => this.devices.files.open(process, pathlist, Attribute.execute));
    try {
      const module = this.modules.load(file.medium.read(file.id, 0, MAX_MODULE_FILE_BYTES), pathlist.text);
      if (matchesType(module, type)) return module;
      this.modules.dropIfUnused(module);
      throw new Os9Error('MNF', `${pathlist.text} holds a module of another type`);
    } finally {
      file.close();
    }
  }

  linkOrLoad(process: Process, pathlist: Pathlist, type: number): LoadedModule {
    const bare = pathlist.device === undefined && pathlist.names.length === 1;
    return (bare ? this.find(process, pathlist.text, type) : undefined) ?? this.load(process, pathlist, type);
  }

  private isOnDisk(process: Process, name: string, builtIn: Uint8Array): boolean {
    try {
      const { mount, entry } = this.devices.files.locate(process, { text: name, names: [name] }, Attribute.execute);
      const start = mount.medium.read(entry.id, 0, builtIn.length);
      return startsWithModule(start) && !sameBytes(start, builtIn);
    } catch (error) {
      if (error instanceof Os9Error) return false;
      throw error;
    }
  }
}
