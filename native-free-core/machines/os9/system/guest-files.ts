// The guest's files as a built-in command sees them: whole files, named by strings, and reached with the directories
// and permissions of the command's process. It is also the SourceFiles through which Ferrite's tools read inside the
// guest.
//
// A method's `base` says where a relative path starts: 0 for the data directory, or `Attribute.execute` for the
// execution directory.
import { concatBytes } from '../../../common/bytes';
import { byteSize } from '../../../common/format';
import type { SourceFiles } from '../../../common/source-files';
import { parsePathlist } from '../../../formats/os9/pathlist';
import { Directory } from '../../../formats/rbf/directory';
import { decodeFileDescriptor, type FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { MAX_DIRECTORY_BYTES } from '../../../disks/rbf/volume/volume';
import { Attribute, isDirectory } from '../../../formats/os9/attributes';
import { Os9Error } from '../../../formats/os9/errors';
import { withNamedErrors } from '../kernel/io/devices';
import type { FileLocation, FilePath } from '../kernel/io/file-path';
import type { Kernel } from '../kernel/kernel';
import type { Process } from '../kernel/process';

const MAX_WHOLE_FILE_BYTES = 64 * 1024 * 1024;

export class GuestFiles implements SourceFiles {
  constructor(
    readonly process: Process,
    readonly kernel: Kernel,
  ) {}

  locate(path: string, base = 0): FileLocation {
    const pathlist = parsePathlist(path);
    return withNamedErrors(pathlist, () => this.kernel.devices.files.locate(this.process, pathlist, base));
  }

  /** Returns undefined, where `locate` would throw, if nothing can be reached by that name. */
  tryLocate(path: string, base = 0): FileLocation | undefined {
    try {
      return this.locate(path, base);
    } catch (error) {
      if (error instanceof Os9Error) return undefined;
      throw error;
    }
  }

  /** Returns a file's descriptor, which holds its attributes, owner, dates and size. */
  describe({ mount, entry }: Pick<FileLocation, 'mount' | 'entry'>): FileDescriptor {
    return decodeFileDescriptor(mount.medium.descriptorBytes(entry.id), entry.id);
  }

  /** Opens a file, gives it to `work`, and closes it whatever happens. */
  withOpen<Result>(path: string, mode: number, work: (file: FilePath) => Result): Result {
    const pathlist = parsePathlist(path);
    return withNamedErrors(pathlist, () => {
      const file = this.kernel.devices.files.open(this.process, pathlist, mode);
      return closeAfter(file, work);
    });
  }

  read(path: string, base = 0): Uint8Array {
    return this.withOpen(path, Attribute.read | base, ({ medium, id }) => {
      const { size } = medium.status(id);
      if (size > MAX_WHOLE_FILE_BYTES)
        throw new Os9Error('MemFul', `it is too large to read whole: the limit is ${byteSize(MAX_WHOLE_FILE_BYTES)}`);
      // The medium may return a view of its own memory, so the caller gets a copy.
      return concatBytes([medium.read(id, 0, size)]);
    });
  }

  directory(path: string, base = 0): Directory {
    return this.withOpen(path, Attribute.read | Attribute.directory | base, ({ medium, id }) => {
      return new Directory(medium.read(id, 0, Math.min(medium.status(id).size, MAX_DIRECTORY_BYTES)));
    });
  }

  /** Creates a file, or replaces the content of one that exists. If the write fails, no new file is left behind. */
  write(path: string, bytes: Uint8Array, attributes: number, base = 0): void {
    const fill = ({ medium, id }: FilePath): void => {
      if (bytes.length > 0) medium.write(id, 0, bytes);
      medium.resize(id, bytes.length);
    };
    if (this.tryLocate(path, base)) return this.withOpen(path, Attribute.write | base, fill);
    const pathlist = parsePathlist(path);
    const { files } = this.kernel.devices;
    withNamedErrors(pathlist, () => {
      const file = files.create(this.process, pathlist, Attribute.write | base, attributes);
      try {
        closeAfter(file, fill);
      } catch (error) {
        const { mount, parent, entry } = this.locate(path, base);
        mount.medium.remove(parent, entry.name);
        throw error;
      }
    });
  }

  folderOf(path: string): string {
    return path.includes('/') ? path.slice(0, path.lastIndexOf('/')) : '.';
  }

  /** Returns the path of the file that a source in `folder` means by `name`, if there is such a file. */
  find(folder: string, name: string): string | undefined {
    const path = name.startsWith('/') || folder === '.' ? name : `${folder}/${name}`;
    const location = this.tryLocate(path);
    return location && !isDirectory(location.mount.medium.status(location.entry.id)) ? path : undefined;
  }

  isSameFile(left: string, right: string): boolean {
    const first = this.tryLocate(left);
    const second = this.tryLocate(right);
    return first !== undefined && first.mount.medium === second?.mount.medium && first.entry.id === second.entry.id;
  }
}

function closeAfter<Result>(file: FilePath, work: (file: FilePath) => Result): Result {
  try {
    return work(file);
  } finally {
    file.close();
  }
}
