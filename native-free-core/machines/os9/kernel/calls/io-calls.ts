// The I/O calls, whose names start with I$. They take their arguments from the registers and pass the work on to
// ../io/. A path is an open file or device, known to the process by a small number. A pathlist is the name of one, as
// in /d0/file.
import { Attribute } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import { nameBytes } from '../../../../formats/os9/names';
import { scanName, scanPathlist, skipSeparators, type Pathlist } from '../../../../formats/os9/pathlist';
import { Status } from '../../../../formats/os9/requests';
import { optionsWithDeviceEntry, showDeviceEntry } from '../io/device-table';
import { longArgument } from '../io/file-path';
import { addPath, closePath, pathOf, readPath, writePath } from '../io/path-table';
import type { Kernel } from '../kernel';
import { BLOCKED, type Blocked, type Process } from '../process';
import type { Calls } from './call';

/** Gives `work` the pathlist at X, and moves X past it if all goes well. */
export function withPathlist<Result>({ cpu, memory }: Process, work: (pathlist: Pathlist) => Result): Result {
  const pathlist = scanPathlist(memory.bytes, cpu.x);
  const result = work(pathlist);
  cpu.x = skipSeparators(memory.bytes, pathlist.end);
  return result;
}

/** I$Read and I$ReadLn read up to Y bytes from path A to the address in X, and return the count in Y. */
function read(process: Process, isLine: boolean): void | Blocked {
  const { cpu, memory } = process;
  const bytes = readPath(process, pathOf(process, cpu.a), cpu.y, isLine);
  if (bytes === BLOCKED) return BLOCKED;
  memory.write(cpu.x, bytes);
  cpu.y = bytes.length;
}

/** I$Write and I$WritLn write up to Y bytes from the address in X to path A, and return the count in Y. */
function write(process: Process, isLine: boolean): void | Blocked {
  const { cpu, memory } = process;
  const written = writePath(process, pathOf(process, cpu.a), memory.read(cpu.x, cpu.y), isLine);
  if (written === BLOCKED) return BLOCKED;
  cpu.y = written;
}

/** The mode says in which of the two current directories a relative pathlist starts. */
function deleteFile(process: Process, { devices }: Kernel, mode: number): void {
  withPathlist(process, (pathlist) => devices.delete(process, pathlist, mode));
}

export const IO_CALLS: Calls = {
  /** X names a device, and U returns the address of its entry in the device table. */
  I$Attach(process, { devices }) {
    const { cpu, memory } = process;
    const name = scanName(memory.bytes, cpu.x);
    if (!devices.exists(name)) throw new Os9Error('MNF', `there is no device ${name}`);
    cpu.x = (cpu.x + name.length) & 0xffff;
    cpu.u = showDeviceEntry(process, name.toLowerCase());
  },

  /** Every device is always attached, so there is nothing to undo. */
  I$Detach() {},

  /** A returns a second number for path A. */
  I$Dup(process) {
    const path = pathOf(process, process.cpu.a);
    process.cpu.a = addPath(process, () => path);
  },

  /** A is the access mode and B the new file's attributes. A returns the path number, as it does for I$Open. */
  I$Create(process, { devices }) {
    const { cpu } = process;
    cpu.a = withPathlist(process, (pathlist) =>
      addPath(process, () => devices.create(process, pathlist, cpu.a, cpu.b)),
    );
  },

  I$Open(process, { devices }) {
    const { cpu } = process;
    cpu.a = withPathlist(process, (pathlist) => addPath(process, () => devices.open(process, pathlist, cpu.a)));
  },

  I$MakDir: (process, { devices }) =>
    withPathlist(process, (pathlist) => devices.makeDirectory(process, pathlist, process.cpu.b)),

  /** The access mode in A chooses the data directory, the execution directory or both. */
  I$ChgDir(process, { devices }) {
    const mode = process.cpu.a;
    const directory = withPathlist(process, (pathlist) => devices.directory(process, pathlist, mode));
    if (mode & (Attribute.read | Attribute.write)) process.dataDirectory = directory;
    if (mode & Attribute.execute) process.executionDirectory = directory;
  },

  I$Delete: (process, kernel) => deleteFile(process, kernel, Attribute.write),
  I$DeletX: (process, kernel) => deleteFile(process, kernel, process.cpu.a),
  I$Seek: (process) => pathOf(process, process.cpu.a).seek(longArgument(process)),
  I$Read: (process) => read(process, false),
  I$ReadLn: (process) => read(process, true),
  I$Write: (process) => write(process, false),
  I$WritLn: (process) => write(process, true),

  /**
   * B is the status code. Every path answers two of the codes in the same way, and the rest are the device's business.
   */
  I$GetStt(process) {
    const { cpu, memory } = process;
    const path = pathOf(process, cpu.a);
    if (cpu.b === Status.Opt) return memory.write(cpu.x, optionsWithDeviceEntry(process, path));
    if (cpu.b === Status.DevNm) return memory.write(cpu.x, nameBytes(path.device));
    return path.getStat(process, cpu.b);
  },

  I$SetStt: (process) => pathOf(process, process.cpu.a).setStat(process, process.cpu.b),
  I$Close: (process) => closePath(process, process.cpu.a),
};
