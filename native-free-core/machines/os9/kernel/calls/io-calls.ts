import { Attribute } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import { nameBytes } from '../../../../formats/os9/names';
import { Status } from '../../../../formats/os9/requests';
import { about } from '../io/devices';
import { optionsWithDeviceEntry, showDeviceEntry } from '../io/device-table';
import { longArgument } from '../io/file-path';
import { addPath, closePath, pathOf, readPath, writePath } from '../io/path-table';
import { scanName, scanPathlist, skipSeparators, type Pathlist } from '../io/pathlist';
import { BLOCKED, type Process } from '../process';
import type { Call, Calls } from './call';

/** Gives `work` the pathlist at X, and moves X past it if all goes well. */
export function withPathlist<Result>({ cpu, memory }: Process, work: (pathlist: Pathlist) => Result): Result {
  const pathlist = scanPathlist(memory.bytes, cpu.x);
  const result = work(pathlist);
  cpu.x = skipSeparators(memory.bytes, pathlist.end);
  return result;
}

const read =
  (line: boolean): Call =>
  (process) => {
    const { cpu, memory } = process;
    const bytes = readPath(process, pathOf(process, cpu.a), cpu.y, line);
    if (bytes === BLOCKED) return BLOCKED;
    memory.write(cpu.x, bytes);
    cpu.y = bytes.length;
  };

const write =
  (line: boolean): Call =>
  (process) => {
    const { cpu, memory } = process;
    const written = writePath(process, pathOf(process, cpu.a), memory.read(cpu.x, cpu.y), line);
    if (written === BLOCKED) return BLOCKED;
    cpu.y = written;
  };

const remove =
  (modeOf: (process: Process) => number): Call =>
  (process, { devices }) =>
    withPathlist(process, (pathlist) =>
      about(pathlist, () => devices.files.delete(process, pathlist, modeOf(process))),
    );

export const IO_CALLS: Calls = {
  I$Attach(process, { devices }) {
    const { cpu, memory } = process;
    const name = scanName(memory.bytes, cpu.x);
    if (!devices.exists(name)) throw new Os9Error('MNF', `there is no device ${name}`);
    cpu.x = (cpu.x + name.length) & 0xffff;
    cpu.u = showDeviceEntry(process, name.toLowerCase());
  },

  I$Detach() {},

  I$Dup(process) {
    const path = pathOf(process, process.cpu.a);
    process.cpu.a = addPath(process, () => path);
  },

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
    withPathlist(process, (pathlist) =>
      about(pathlist, () => devices.files.makeDirectory(process, pathlist, process.cpu.b)),
    ),

  I$ChgDir(process, { devices }) {
    const mode = process.cpu.a;
    const directory = withPathlist(process, (pathlist) =>
      about(pathlist, () => devices.files.directory(process, pathlist, mode)),
    );
    if (mode & (Attribute.read | Attribute.write)) process.dataDirectory = directory;
    if (mode & Attribute.execute) process.executionDirectory = directory;
  },

  I$Delete: remove(() => Attribute.write),
  I$DeletX: remove(({ cpu }) => cpu.a),
  I$Seek: (process) => pathOf(process, process.cpu.a).seek(longArgument(process)),
  I$Read: read(false),
  I$ReadLn: read(true),
  I$Write: write(false),
  I$WritLn: write(true),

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
