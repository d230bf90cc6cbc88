// The system calls that link, load and unlink modules. To link a module is to count a use of it in the module
// directory, and usually also to map it into the caller's memory.
import { Os9Error } from '../../../../formats/os9/errors';
import { LAST_CHARACTER } from '../../../../formats/os9/names';
import { scanName, skipSpaces } from '../../../../formats/os9/pathlist';
import type { Kernel } from '../kernel';
import type { LoadedModule } from '../module-directory';
import type { Process } from '../process';
import type { Call, Calls } from './call';
import { withPathlist } from './io-calls';

const SLASH = '/'.charCodeAt(0);

/** Finds the module in memory whose name is at X and whose type is in A, and moves X past the name. */
function findNamed(process: Process, kernel: Kernel): LoadedModule {
  const { cpu, memory } = process;
  const start = skipSpaces(memory.bytes, cpu.x);
  const name = scanName(memory.bytes, start);
  if (name === '' && memory.bytes[start] !== SLASH) throw new Os9Error('BNam');

  // A pathlist is never the name of a module. A last character with bit 7 set ends the text, whatever follows it.
  const end = (start + name.length) & 0xffff;
  const continues = memory.bytes[end] === SLASH && memory.bytes[start + name.length - 1] < LAST_CHARACTER;
  const isPathlist = name === '' || continues;
  const module = isPathlist ? undefined : kernel.loader.find(process, name, cpu.a);
  if (!module) throw new Os9Error('MNF', `the module ${name} is not in memory`);
  cpu.x = end;
  return module;
}

/** Loads the file whose pathlist is at X, and moves X past the pathlist. */
function loadNamed(process: Process, kernel: Kernel): LoadedModule {
  return withPathlist(process, (pathlist) => kernel.loader.load(process, pathlist, process.cpu.a));
}

/**
 * Makes a call that links a module, and returns its type in A and its attributes in B. A mapping call also returns the
 * module's address in U and its entry point in Y. A non-mapping call returns the size of its data area in Y.
 */
function linkingCall(obtain: typeof findNamed, kind: 'mapping' | 'non-mapping'): Call {
  return (process, kernel) => {
    const { cpu, memory } = process;
    const nameAddress = cpu.x;
    const module = obtain(process, kernel);
    // X moves past the name only once nothing more can fail, so that a caller can try the name another way.
    const pastName = cpu.x;
    cpu.x = nameAddress;
    kernel.modules.link(module);
    try {
      if (kind === 'mapping') cpu.u = memory.map(module);
    } catch (error) {
      kernel.modules.unlink(module);
      throw error;
    }
    cpu.x = pastName;
    cpu.y = kind === 'mapping' ? (cpu.u + module.entry) & 0xffff : module.storage;
    cpu.a = module.typeLanguage;
    cpu.b = module.attributesRevision;
  };
}

export const MODULE_CALLS: Calls = {
  F$Link: linkingCall(findNamed, 'mapping'),
  F$Load: linkingCall(loadNamed, 'mapping'),
  F$NMLink: linkingCall(findNamed, 'non-mapping'),
  F$NMLoad: linkingCall(loadNamed, 'non-mapping'),

  /** U is the module's address. */
  F$UnLink(process, { modules }) {
    const { cpu, memory } = process;
    // Level 1 programs unlink twice to undo a load, by which time the module is no longer mapped here.
    // Its bytes are still at that address, though, and so they tell which module is meant.
    const isAtAddress = ({ bytes }: LoadedModule): boolean =>
      bytes.every((byte, index) => memory.bytes[cpu.u + index] === byte);
    const module = memory.unmap(cpu.u) ?? modules.modules.find(isAtAddress);
    if (module) modules.unlink(module);
  },

  F$UnLoad: (process, kernel) => kernel.modules.unlink(findNamed(process, kernel)),
};
