// Where the kernel looks for a file that is to be read and is not where its pathlist says. A real system has one disk
// that holds everything, and a user of Ferrite has the same files spread over several.
//
//   a command, or a module   CMDS and then the root of each drive, with /dd first
//   a file under /dd         Ferrite's own /dd, which has the headers and libraries, if a real disk has taken its name
//   a file under /dd/SYS     while /dd is Ferrite's own, the disk that the execution directory is on
//
// Nothing is ever created, written or deleted by way of these searches.
import { SYSTEM_DEVICE, type Mount } from '../../../../common/machine';
import { Attribute, isDirectory } from '../../../../formats/os9/attributes';
import { ifReadable } from '../../../../common/user-error';
import { startsWithModule } from '../../../../formats/os9/module';
import type { Pathlist } from '../../../../formats/os9/pathlist';
import type { DirectoryRef, Process } from '../process';
import type { FileLocation } from './file-path';

/** The first two bytes of a file show whether it holds a module. */
const MODULE_SYNC_BYTES = 2;

/** The mounts of a machine. Of two with one name, the user's hides Ferrite's. */
export interface Drives {
  user: readonly Mount[];
  builtIn: readonly Mount[];
}

const isSystem = ({ name }: Mount): boolean => name.toLowerCase() === SYSTEM_DEVICE;
const rootOf = (mount: Mount): DirectoryRef => ({ mount, id: mount.medium.root });

/** Follows names from a directory to a file. A drive that cannot be read has no files, and does not end the search. */
function fileAt({ mount, id }: DirectoryRef, names: readonly string[]): FileLocation | undefined {
  const { medium } = mount;
  return ifReadable(() => {
    medium.refresh();
    let location: FileLocation = { mount, parent: id, entry: { name: '.', id, slot: 0 } };
    for (const name of names) {
      const parent = location.entry.id;
      const entry = isDirectory(medium.status(parent)) ? medium.lookUp(parent, name) : undefined;
      if (!entry) return undefined;
      location = { mount, parent, entry };
    }
    return isDirectory(medium.status(location.entry.id)) ? undefined : location;
  });
}

function fileOn(mount: Mount, names: readonly string[]): FileLocation | undefined {
  return ifReadable(() => fileAt(rootOf(mount), names));
}

/** Returns the file at those names from a drive's root, if it is there and holds a module. */
export function moduleFileOn(mount: Mount, names: readonly string[]): FileLocation | undefined {
  const location = fileOn(mount, names);
  const start = location && ifReadable(() => mount.medium.read(location.entry.id, 0, MODULE_SYNC_BYTES));
  return start && startsWithModule(start) ? location : undefined;
}

/** Looks on all the user's drives for a file of modules. */
export function findCommand(mounts: readonly Mount[], name: string): FileLocation | undefined {
  const ordered = [...mounts.filter(isSystem), ...mounts.filter((mount) => !isSystem(mount))];
  for (const names of [['CMDS', name], [name]]) {
    for (const mount of ordered) {
      const location = moduleFileOn(mount, names);
      if (location) return location;
    }
  }
  return undefined;
}

/** Finds the file to open in place of one that is missing. */
export function findElsewhere(
  drives: Drives,
  process: Process,
  { device, names }: Pathlist,
  mode: number,
): FileLocation | undefined {
  if (mode & (Attribute.write | Attribute.directory)) return undefined;
  if (device?.toLowerCase() === SYSTEM_DEVICE) return findSystemFile(drives, process, names);
  const isCommand = (mode & Attribute.execute) !== 0 && device === undefined && names.length === 1;
  if (!isCommand) return undefined;
  // A shell looks in the data directory next, and a script there must not be hidden by another drive's command.
  const nearby = process.dataDirectory && fileAt(process.dataDirectory, names);
  if (!nearby) return findCommand(drives.user, names[0]);
  return startsWithModule(nearby.mount.medium.read(nearby.entry.id, 0, MODULE_SYNC_BYTES)) ? nearby : undefined;
}

function findSystemFile({ user, builtIn }: Drives, process: Process, names: string[]): FileLocation | undefined {
  if (user.some(isSystem)) {
    const own = builtIn.find(isSystem);
    return own && fileOn(own, names);
  }
  const home = process.executionDirectory?.mount;
  return home && names.at(0)?.toUpperCase() === 'SYS' ? fileOn(home, names) : undefined;
}

/** Says which drive ought to be the system disk, if a file is missing from Ferrite's /dd and that drive has it. */
export function adviceFor({ user }: Drives, { device, names }: Pathlist): string | undefined {
  if (device?.toLowerCase() !== SYSTEM_DEVICE || user.some(isSystem)) return undefined;
  const holder = user.find((mount) => fileOn(mount, names));
  return holder && `/${holder.name} has it, so make that the system disk`;
}
