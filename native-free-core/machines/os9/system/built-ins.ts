// What the OS-9 machine has without being given any disk: a shell, its commands, the system disk /dd, the RAM disk /r0
// and the configuration module Init. The kernel knows all of this only as the BuiltIns that `createBuiltIns` returns.
//
// The shell and the commands are written in TypeScript, yet each runs as an ordinary process, which can be forked,
// piped, redirected and killed. Each has a tiny 6809 module that does nothing but make one private system request, over
// and over (modules.ts). The kernel hands that request to script.ts, which starts the command the first time, and after
// that carries out one more of its steps (steps.ts).
//
//   commands/        the commands: for files, for the system, and Ferrite's assemblers, linker and compiler
//   shell/           the shell: its syntax, its own steps, and starting programs
//   guest-files.ts   whole files, as the commands read and write them
import { latin1Bytes } from '../../../common/bytes';
import type { Mount } from '../../../common/machine';
import { convertLineEnds } from '../../../common/text';
import { Disk } from '../../../disks/rbf/disk';
import { DiskMedium } from '../../../disks/rbf/disk-medium';
import { RamDriver } from '../../../disks/rbf/driver/ram-driver';
import { formatVolume } from '../../../disks/rbf/format';
import { parentPath } from '../../../formats/rbf/paths';
import { makeDirectory, rootOf, writeFile } from '../../../disks/rbf/volume/tree';
import { walk } from '../../../disks/rbf/volume/walk';
import { PROGRAM_ATTRIBUTES } from '../../../formats/os9/attributes';
import type { BuiltIns } from '../kernel/kernel';
import { builtInFile, SDK_FILES } from '../../../toolchains/os9/sdk/sdk';
import { DEFS_SOURCE } from '../../../toolchains/os9/sdk/sources';
import { LazyMedium } from './lazy-medium';
import { commandModule, initModule, STEP_REQUEST } from './modules';
import { COMMAND_NAMES, runScript } from './script';

/** With 256-byte sectors, the system disk has 4 MiB and the RAM disk 8 MiB. */
const SYSTEM_DISK_SECTORS = 16384;
const RAM_DISK_SECTORS = 32768;

function ramDisk(device: string, name: string, totalSectors: number, now: () => Date): Disk {
  return new Disk(new RamDriver(`/${device}`, formatVolume({ name, totalSectors }, now())), now);
}

/**
 * Makes /dd, with the commands, definitions and libraries. It is writable, because programs put their work files there.
 */
function systemDisk(now: () => Date): Disk {
  const disk = ramDisk('dd', 'Ferrite system disk', SYSTEM_DISK_SECTORS, now);
  disk.change('Fill', (volume) => {
    const add = (path: string, bytes: Uint8Array, attributes?: number): void => {
      makeDirectory(volume, parentPath(path));
      writeFile(volume, path, bytes, attributes === undefined ? {} : { attributes });
    };
    for (const name of COMMAND_NAMES) add(`CMDS/${name}`, commandModule(name), PROGRAM_ATTRIBUTES);
    for (const name of ['os9defs', 'os9defs.a']) add(`DEFS/${name}`, convertLineEnds(latin1Bytes(DEFS_SOURCE), '\r'));
    for (const [name, directory] of SDK_FILES) {
      const bytes = builtInFile(name) ?? new Uint8Array(0);
      add(`${directory}/${name}`, directory === 'LIB' ? bytes : convertLineEnds(bytes, '\r'));
    }
  });
  return disk;
}

/** Most programs never look at the built-in disks, so each is made only when one does. */
function lazyMount(name: string, make: () => Disk): Mount {
  return { name, medium: new LazyMedium(() => DiskMedium.of(make())) };
}

function pathsOn({ volume }: Disk): string[] {
  return Array.from(walk(volume, rootOf(volume)), ({ node }) => `/dd${node.path}`);
}

export function createBuiltIns(now: () => Date): BuiltIns {
  let system: { disk: Disk; originalPaths: string[] } | undefined;

  function makeSystemDisk(): Disk {
    const disk = systemDisk(now);
    system = { disk, originalPaths: pathsOn(disk) };
    return disk;
  }

  function unkeptFiles(): string[] {
    if (!system) return [];
    const { disk, originalPaths } = system;
    return pathsOn(disk).filter((path) => !originalPaths.includes(path));
  }

  return {
    unkeptFiles,
    mounts: [lazyMount('dd', makeSystemDisk), lazyMount('r0', () => ramDisk('r0', 'RAM disk', RAM_DISK_SECTORS, now))],
    resident: [initModule()],
    command: (name) => (COMMAND_NAMES.includes(name.toLowerCase()) ? commandModule(name.toLowerCase()) : undefined),
    request: STEP_REQUEST,
    step: runScript,
  };
}
