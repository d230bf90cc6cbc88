// Finds the module that a name means: in memory, among Ferrite's built-in commands, or in a file. A module that the
// loader returns is in the module directory, but the caller has still to link it.
import { sameBytes } from '../../../common/bytes';
import { Attribute } from '../../../formats/os9/attributes';
import { Os9Error } from '../../../formats/os9/errors';
import { readModule, startsWithModule } from '../../../formats/os9/module';
import type { Pathlist } from '../../../formats/os9/pathlist';
import { withNamedErrors, type Devices } from './io/devices';
import { matchesType, type LoadedModule, type ModuleDirectory } from './module-directory';
import type { Process } from './process';

export const MAX_MODULE_FILE_BYTES = 1024 * 1024;

export class Loader {
  constructor(
    private readonly modules: ModuleDirectory,
    private readonly devices: Devices,
    private readonly builtIn: (name: string) => Uint8Array | undefined,
  ) {}

  /**
   * Finds a module in memory. Ferrite's own commands count as being there, unless the execution directory has another
   * module of the same name.
   */
  find(process: Process, name: string, type: number): LoadedModule | undefined {
    const builtIn = this.builtIn(name);
    const known = this.modules.find(name, type);
    if (!builtIn) return known;
    if (known && !sameBytes(known.bytes, builtIn)) return known;
    if (!matchesType(readModule(builtIn, name), type) || this.isOnDisk(process, name, builtIn)) return undefined;
    return this.modules.load(builtIn, name);
  }

  /**
   * Loads every module of a file, which a relative pathlist names in the execution directory, and returns the first.
   */
  load(process: Process, pathlist: Pathlist, type: number): LoadedModule {
    const file = withNamedErrors(pathlist, () => this.devices.files.open(process, pathlist, Attribute.execute));
    try {
      const module = this.modules.load(file.medium.read(file.id, 0, MAX_MODULE_FILE_BYTES), pathlist.text);
      if (matchesType(module, type)) return module;
      this.modules.dropIfUnused(module);
      throw new Os9Error('MNF', `${pathlist.text} holds a module of another type`);
    } finally {
      file.close();
    }
  }

  /** Looks in memory first, as F$Fork does, if the pathlist is a plain name. */
  linkOrLoad(process: Process, pathlist: Pathlist, type: number): LoadedModule {
    const isPlainName = pathlist.device === undefined && pathlist.names.length === 1;
    const inMemory = isPlainName ? this.find(process, pathlist.text, type) : undefined;
    return inMemory ?? this.load(process, pathlist, type);
  }

  /** Tells whether the execution directory has a module of this name, other than a copy of the built-in one. */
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
