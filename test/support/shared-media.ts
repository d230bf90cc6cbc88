// Several OS-9 systems on one disk or one folder, and the whole-file calls that tests of sharing are made of.
import type { Medium } from '@core/common/medium';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { Directory } from '@core/formats/rbf/directory';
import { FolderMedium } from '@core/machines/os9/kernel/io/folder-medium';
import { diskWith, faultsOf, open, stored } from './disks';
import { bytesOf } from './files';
import { MemoryFolder } from './memory-folder';
import { ended, Mode, System, type Caller } from './system-calls';

const FILES = { a: 'first', b: 'other', 'D/a': 'inner' };

/** The same files on each kind of medium. `tree` gives what is really stored, by paths without a leading slash. */
export const MEDIA = {
  disk() {
    const disk = diskWith(FILES);
    const tree = () => Object.fromEntries(Object.entries(stored(disk)).map(([path, text]) => [path.slice(1), text]));
    return { medium: DiskMedium.of(disk), disk, tree, faults: () => faultsOf(open(disk.store.bytes)) };
  },
  folder() {
    const folder = new MemoryFolder({ D: null, ...FILES });
    // A clock that never moves is the hardest case for noticing a change.
    folder.tickMilliseconds = 0;
    return { medium: new FolderMedium(folder), disk: undefined, tree: () => folder.tree, faults: () => [] };
  },
};

export const sessionOn = (medium: Medium, reversible = false) =>
  new System({ mounts: [{ name: 'm', medium }], dataDirectory: '/m', executionDirectory: '/m', reversible });

export const close = (caller: Caller, path: number) => caller.must('I$Close', { a: path });

/** Gives a file's text, or the number of the error. */
export function contentOf(caller: Caller, name: string) {
  const { error } = caller.call('I$Open', { a: Mode.read, x: name });
  if (error !== undefined) return error;
  const path = caller.cpu.a;
  const content = caller.read(path, 0x1000);
  close(caller, path);
  return typeof content === 'string' ? content : '';
}

export function namesIn(caller: Caller, directory: string) {
  const path = caller.open(directory, Mode.directory | Mode.read);
  const records = caller.read(path, 0x1000) as string;
  close(caller, path);
  return new Directory(bytesOf(records)).children.map(({ name }) => name).sort();
}

/** Makes or replaces a file, as C's `creat` does. Returns the number of the error, if there is one. */
export function save(caller: Caller, name: string, text: string) {
  const isNew = caller.call('I$Create', { a: Mode.write, b: 0x1b, x: name }).error === undefined;
  const error = isNew ? undefined : caller.call('I$Open', { a: Mode.write, x: name }).error;
  if (error !== undefined) return error;
  const path = caller.cpu.a;
  caller.must('I$SetStt', { a: path, b: 2, x: 0, u: 0 });
  caller.must('I$Write', { a: path, x: text, y: text.length });
  close(caller, path);
  return undefined;
}

/** Does the first half of OS-9's `rename` in the root, and returns the second, which gives the error if there is one. */
export function startRename(caller: Caller, from: string, to: string) {
  const file = caller.open(from);
  const [high, low] = caller.options(file).slice(0x1c, 0x1e);
  close(caller, file);
  return () => {
    const directory = caller.open('.', Mode.directory | Mode.update);
    caller.seek(directory, high * 256 + low);
    const { error } = caller.write(directory, ended(to));
    close(caller, directory);
    return error;
  };
}
