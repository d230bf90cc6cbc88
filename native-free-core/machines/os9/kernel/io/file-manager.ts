// The requests that name a file: searching directories, and who may do what.
import type { Mount } from '../../../../common/machine';
import type { FileStatus } from '../../../../common/medium';
import { isDotName } from '../../../../formats/rbf/directory';
import { Attribute, isDirectory } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import { SUPER_USER, type DirectoryRef, type Process } from '../process';
import { FilePath, type FileLocation } from './file-path';
import type { OpenFiles } from './locks';
import { RAW_DEVICE_NAME, type Pathlist } from './pathlist';

const ACCESSES = ['read', 'write', 'execute'] as const;
const PUBLIC_SHIFT = 3;

function requireAccess({ user }: Process, { attributes, owner }: FileStatus, mode: number): void {
  const granted = (attributes >> PUBLIC_SHIFT) | (user === SUPER_USER || user === owner ? attributes : 0);
  const lacking = ACCESSES.find((access) => mode & Attribute[access] & ~granted);
  if (lacking) throw new Os9Error('FNA', `no permission to ${lacking} it`);
}

export class FileManager {
  constructor(
    private readonly files: OpenFiles,
    private readonly findMount: (name: string) => Mount | undefined,
  ) {}

  open(process: Process, pathlist: Pathlist, mode: number): FilePath {
    const location = this.locate(process, pathlist, mode);
    const { medium } = location.mount;
    const status = medium.status(location.entry.id);
    if (isDirectory(status) !== isDirectory({ attributes: mode }))
      throw new Os9Error('FNA', isDirectory(status) ? 'it is a directory' : 'it is not a directory');
    // The execute bit of a mode also chooses the directory, so a file that is only to be written need not have it.
    requireAccess(process, status, mode & Attribute.write ? mode & ~Attribute.execute : mode);
    const others = this.files.of(medium, location.entry.id);
    if (
      others.length > 0 &&
      others.reduce((bits, other) => bits | other.mode, status.attributes | mode) & Attribute.singleUser
    ) {
      throw new Os9Error('Share', 'it is a single-user file, and is open already');
    }
    // Programs open directories and `@` for update merely to read them, so those fail at the first write instead.
    if (mode & Attribute.write && !isDirectory(status) && location.entry.name !== RAW_DEVICE_NAME)
      medium.requireWritable();
    return new FilePath(this.files, location, pathlist.text, mode);
  }

  create(process: Process, pathlist: Pathlist, mode: number, attributes: number): FilePath {
    return new FilePath(
      this.files,
      this.makeEntry(process, pathlist, mode, attributes & ~Attribute.directory),
      pathlist.text,
      mode,
    );
  }

  makeDirectory(process: Process, pathlist: Pathlist, attributes: number): void {
    const { mount, entry } = this.makeEntry(process, pathlist, 0, attributes | Attribute.directory);
    mount.medium.finishWriting(entry.id);
  }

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
    if (this.files.of(mount.medium, entry.id).length > 0) throw new Os9Error('Share', 'it is open');
    mount.medium.remove(parent, entry.name);
  }

  locate(process: Process, { device, names }: Pathlist, mode: number): FileLocation {
    const { mount, id } = this.start(process, device, mode);
    const { medium } = mount;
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

  private start(process: Process, device: string | undefined, mode: number): DirectoryRef {
    if (device === undefined) {
      const kind = mode & Attribute.execute ? 'execution' : 'data';
      const directory = process[`${kind}Directory`];
      if (!directory) throw new Os9Error('PNNF', `there is no ${kind} directory to look in`);
      return directory;
    }
    const mount = this.findMount(device);
    if (!mount) throw new Os9Error('MNF', `nothing is mounted as /${device}`);
    return { mount, id: mount.medium.root };
  }

  private makeEntry(process: Process, pathlist: Pathlist, mode: number, attributes: number): FileLocation {
    const name = pathlist.names.at(-1);
    const { mount, entry } = this.locate(process, { ...pathlist, names: pathlist.names.slice(0, -1) }, mode);
    const status = mount.medium.status(entry.id);
    if (!isDirectory(status)) throw new Os9Error('FNA', `${entry.name} is not a directory`);
    if (name === undefined || mount.medium.lookUp(entry.id, name)) throw new Os9Error('CEF', 'it already exists');
    requireAccess(process, status, Attribute.write);
    return { mount, parent: entry.id, entry: mount.medium.create(entry.id, name, attributes, process.user) };
  }
}
