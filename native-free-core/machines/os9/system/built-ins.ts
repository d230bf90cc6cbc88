// What every machine has without being given it: the system disk /dd, the RAM disk /r0 and the Init module.
import { latin1Bytes } from '../../../common/bytes';
import type { Mount } from '../../../common/machine';
import type { Medium } from '../../../common/medium';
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
import { commandModule, initModule, STEP_REQUEST } from './modules';
import { COMMAND_NAMES, runScript } from './script';

const SYSTEM_DISK_SECTORS = 16384;
const RAM_DISK_SECTORS = 32768;

function ramDisk(device: string, name: string, totalSectors: number, now: () => Date): Disk {
  return new Disk(new RamDriver(`/${device}`, formatVolume({ name, totalSectors }, now())), now);
}

/** It can be written, because programs put their work files there. */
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

/** Most programs never look at these, so they are made only when one does. */
function lazyMount(name: string, make: () => Disk): Mount {
  let medium: Medium | undefined;
  return {
    name,
    get medium() {
      return (medium ??= DiskMedium.of(make()));
    },
  };
}

function pathsOn({ volume }: Disk): string[] {
  return Array.from(walk(volume, rootOf(volume)), ({ node }) => `/dd${node.path}`);
}

export function createBuiltIns(now: () => Date): BuiltIns {
  let system: { disk: Disk; paths: string[] } | undefined;
  const makeSystem = (): Disk => {
    const disk = systemDisk(now);
    return (system = { disk, paths: pathsOn(disk) }).disk;
  };
  return {
    unkeptFiles: () => (system ? pathsOn(system.disk).filter((path) => !system?.paths.includes(path)) : []),
    mounts: [lazyMount('dd', makeSystem), lazyMount('r0', () => ramDisk('r0', 'RAM disk', RAM_DISK_SECTORS, now))],
    resident: [initModule()],
    command: (name) => (COMMAND_NAMES.includes(name.toLowerCase()) ? commandModule(name.toLowerCase()) : undefined),
    request: STEP_REQUEST,
    step: runScript,
  };
}
