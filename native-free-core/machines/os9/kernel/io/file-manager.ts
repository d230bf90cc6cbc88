// The requests that name a file: open, create, delete, make a directory and change to one. This is the part of OS-9's
// disk file manager, RBF, that searches directories and checks permissions. An open file is a FilePath (file-path.ts).
//
// A request's `mode` and a file's attributes use the same bits, from bit 7 down:
//   directory, single-user, public execute, public write, public read, execute, write, read
// In a mode, the execute bit also makes a relative pathlist start at the execution directory, where programs are kept,
// instead of at the data directory.
import type { Mount } from '../../../../common/machine';
import type { FileStatus } from '../../../../common/medium';
import { RAW_DEVICE_NAME, type Pathlist } from '../../../../formats/os9/pathlist';
import { isDotName } from '../../../../formats/rbf/directory';
import { Attribute, isDirectory } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import { SUPER_USER, type DirectoryRef, type Process } from '../process';
import { FilePath, type FileLocation } from './file-path';
import type { OpenFiles } from './locks';
import { adviceFor, findElsewhere, type Drives } from './search';

const ACCESSES = ['read', 'write', 'execute'] as const;
/** The public's three permission bits lie just above the owner's. */
const PUBLIC_SHIFT = 3;

/** Throws unless the file's attributes allow the process every kind of access in `mode`. */
function requireAccess({ user }: Process, { attributes, owner }: FileStatus, mode: number): void {
  let granted = attributes >> PUBLIC_SHIFT;
  if (user === SUPER_USER || user === owner) granted |= attributes;
  const lacking = ACCESSES.find((access) => mode & Attribute[access] & ~granted);
  if (lacking) throw new Os9Error('FNA', `no permission to ${lacking} it`);
}

export class FileManager {
  constructor(
    private readonly openFiles: OpenFiles,
    private readonly findMount: (name: string) => Mount | undefined,
    private readonly drives: () => Drives,
  ) {}

  open(process: Process, pathlist: Pathlist, mode: number): FilePath {
    const location = this.search(process, pathlist, mode);
    const { medium } = location.mount;
    const status = medium.status(location.entry.id);
    if (isDirectory(status) !== isDirectory({ attributes: mode }))
      throw new Os9Error('FNA', isDirectory(status) ? 'it is a directory' : 'it is not a directory');
    // The execute bit of a mode also chooses the directory, so a file that is only to be written need not have it.
    requireAccess(process, status, mode & Attribute.write ? mode & ~Attribute.execute : mode);
    const others = this.openFiles.of(medium, location.entry.id);
    const wantsSoleUse = (bits: number): boolean => (bits & Attribute.singleUser) !== 0;
    const isSingleUser = wantsSoleUse(status.attributes | mode) || others.some((other) => wantsSoleUse(other.mode));
    if (others.length > 0 && isSingleUser) {
      throw new Os9Error('Share', 'it is a single-user file, and is open already');
    }
    // Programs open directories and the raw disk for update merely to read them, so those fail only at a write.
    if (mode & Attribute.write && !isDirectory(status) && location.entry.name !== RAW_DEVICE_NAME)
      medium.requireWritable();
    this.noteEntry(location);
    return new FilePath(this.openFiles, location, pathlist.text, mode);
  }

  create(process: Process, pathlist: Pathlist, mode: number, attributes: number): FilePath {
    const location = this.makeEntry(process, pathlist, mode, attributes & ~Attribute.directory);
    return new FilePath(this.openFiles, location, pathlist.text, mode);
  }

  makeDirectory(process: Process, pathlist: Pathlist, attributes: number): void {
    const { mount, entry } = this.makeEntry(process, pathlist, 0, attributes | Attribute.directory);
    mount.medium.finishWriting(entry.id);
  }

  /** Finds a directory that is to become a process's data or execution directory. */
  directory(process: Process, pathlist: Pathlist, mode: number): DirectoryRef {
    const { mount, entry } = this.locate(process, pathlist, mode);
    const status = mount.medium.status(entry.id);
    if (!isDirectory(status)) throw new Os9Error('FNA', 'it is not a directory');
    requireAccess(process, status, mode & ~Attribute.write);
    return { mount, id: entry.id };
  }

  delete(process: Process, pathlist: Pathlist, mode: number): void {
    const { mount, parent, entry } = this.locate(process, pathlist, mode);
    const status = mount.medium.status(entry.id);
    if (isDirectory(status) || isDotName(entry.name) || entry.name === RAW_DEVICE_NAME)
      throw new Os9Error('FNA', 'it is a directory');
    requireAccess(process, status, Attribute.write);
    this.openFiles.requireUnusedElsewhere(mount.medium, entry.id);
    if (this.openFiles.of(mount.medium, entry.id).length > 0) throw new Os9Error('Share', 'it is open');
    mount.medium.remove(parent, entry.name);
    this.openFiles.seenEntries.note(mount, parent, entry.slot, undefined);
  }

  /** Follows a pathlist, name by name, to the directory entry at its end. */
  locate(process: Process, { device, names }: Pathlist, mode: number): FileLocation {
    const { mount, id } = this.startingDirectory(process, device, mode);
    const { medium } = mount;
    this.openFiles.join(medium);
    medium.refresh();
    let location: FileLocation = { mount, parent: id, entry: { name: '.', id, slot: 0 } };
    for (const name of names) {
      const status = medium.status(location.entry.id);
      if (!isDirectory(status)) throw new Os9Error('FNA', `${location.entry.name} is not a directory`);
      if (process.user !== SUPER_USER) requireAccess(process, status, Attribute.read);
      const entry = medium.lookUp(location.entry.id, name);
      if (!entry) throw new Os9Error('PNNF', 'no such file or directory');
      location = { mount, parent: location.entry.id, entry };
    }
    return location;
  }

  private noteEntry({ mount, parent, entry }: FileLocation): void {
    if (!isDotName(entry.name) && entry.name !== RAW_DEVICE_NAME)
      this.openFiles.seenEntries.note(mount, parent, entry.slot, entry);
  }

  /** Locates a file that is to be opened, or else the one that stands in for it on another drive. */
  private search(process: Process, pathlist: Pathlist, mode: number): FileLocation {
    try {
      return this.locate(process, pathlist, mode);
    } catch (error) {
      if (!(error instanceof Os9Error) || error.kind !== 'PNNF') throw error;
      const elsewhere = findElsewhere(this.drives(), process, pathlist, mode);
      if (elsewhere) {
        this.openFiles.join(elsewhere.mount.medium);
        return elsewhere;
      }
      const advice = adviceFor(this.drives(), pathlist);
      throw advice === undefined ? error : new Os9Error('PNNF', `${error.message}; ${advice}`);
    }
  }

  private startingDirectory(process: Process, device: string | undefined, mode: number): DirectoryRef {
    if (device === undefined) {
      const kind = mode & Attribute.execute ? 'execution' : 'data';
      const directory = kind === 'execution' ? process.executionDirectory : process.dataDirectory;
      if (!directory) throw new Os9Error('PNNF', `there is no ${kind} directory to look in`);
      return directory;
    }
    const mount = this.findMount(device);
    if (!mount) throw new Os9Error('MNF', `nothing is mounted as /${device}`);
    return { mount, id: mount.medium.root };
  }

  /** Makes a new, empty file or directory. OS-9 never replaces a file that exists. */
  private makeEntry(process: Process, pathlist: Pathlist, mode: number, attributes: number): FileLocation {
    const name = pathlist.names.at(-1);
    const parentPathlist = { ...pathlist, names: pathlist.names.slice(0, -1) };
    const { mount, entry: parent } = this.locate(process, parentPathlist, mode);
    const status = mount.medium.status(parent.id);
    if (!isDirectory(status)) throw new Os9Error('FNA', `${parent.name} is not a directory`);
    if (name === undefined || mount.medium.lookUp(parent.id, name)) throw new Os9Error('CEF', 'it already exists');
    requireAccess(process, status, Attribute.write);
    const entry = mount.medium.create(parent.id, name, attributes, process.user);
    const location = { mount, parent: parent.id, entry };
    this.noteEntry(location);
    return location;
  }
}
