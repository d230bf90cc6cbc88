import { Os9Error } from '../../../../formats/os9/errors';
import { scanName, skipSpaces } from '../io/pathlist';
import type { Kernel } from '../kernel';
import type { LoadedModule } from '../module-directory';
import type { Process } from '../process';
import type { Call, Calls } from './call';
import { withPathlist } from './io-calls';

function named(process: Process, kernel: Kernel): LoadedModule {
  const { cpu, memory } = process;
  const start = skipSpaces(memory.bytes, cpu.x);
  const name = scanName(memory.bytes, start);
  if (name === '' && memory.bytes[start] !== '/'.charCodeAt(0)) throw new Os9Error('BNam');
  const isPathlist =
    name === '' ||
    (memory.bytes[(start + name.length) & 0xffff] === '/'.charCodeAt(0) &&
      memory.bytes[start + name.length - 1] < 0x80);
  const module = isPathlist ? undefined : kernel.loader.find(process, name, cpu.a);
  if (!module) throw new Os9Error('MNF', `the module ${name} is not in memory`);
  cpu.x = (start + name.length) & 0xffff;
  return module;
}

function loaded(process: Process, kernel: Kernel): LoadedModule {
  return withPathlist(process, (pathlist) => kernel.loader.load(process, pathlist, process.cpu.a));
}

/** `mapped` is false for the requests that count a link but leave the caller's memory alone. */
const link =
  (obtain: typeof named, mapped: boolean): Call =>
  (process, kernel) => {
    const { cpu, memory } = process;
    const name = cpu.x;
    const module = obtain(process, kernel);
    // X moves past the name only once nothing more can fail, so that a caller can try the name another way.
    const pastName = cpu.x;
    cpu.x = name;
    kernel.modules.link(module);
    try {
      if (mapped) cpu.u = memory.map(module);
    } catch (error) {
      kernel.modules.unlink(module);
      throw error;
    }
    cpu.x = pastName;
    cpu.y = mapped ? (cpu.u + module.entry) & 0xffff : module.storage;
    cpu.a = module.typeLanguage;
    cpu.b = module.attributesRevision;
  };

export const MODULE_CALLS: Calls = {
  F$Link: link(named, true),
  F$Load: link(loaded, true),
  F$NMLink: link(named, false),
  F$NMLoad: link(loaded, false),

  F$UnLink(process, { modules }) {
    const { cpu, memory } = process;
    // Level 1 programs unlink twice to undo a load, by which time the module is no longer mapped here.
    const module =
      memory.unmap(cpu.u) ??
      modules.modules.find(({ bytes }) => bytes.every((byte, index) => memory.bytes[cpu.u + index] === byte));
    if (module) modules.unlink(module);
  },

  F$UnLoad: (process, kernel) => kernel.modules.unlink(named(process, kernel)),
};
