// The system calls by which Level 2 programs, such as `procs` and `mdir`, look at the kernel's tables.
//
// A real Level 2 system has its memory in blocks of 8K, and describes an address space by a "DAT image": a list of
// eight block numbers, each a word. Programs get such images from the tables, and read through them with F$CpyMem.
// There are no real blocks here, so each process and each module is given eight block numbers of its own, which
// F$CpyMem understands.
import { ByteWriter, readField, writeField, writeFields, type Field } from '../../../../common/bytes';
import { getD, setD } from '../../../../chips/m6809/cpu';
import { Os9Error } from '../../../../formats/os9/errors';
import type { Kernel } from '../kernel';
import { PAGE_SIZE } from '../address-space';
import type { Process } from '../process';
import type { Calls } from './call';

const BLOCK_SIZE = 0x2000;
const BLOCKS_PER_SPACE = 8;
const FIRST_PROCESS_BLOCK = 0x0400;
const FIRST_MODULE_BLOCK = 0x1000;
const BLOCK_MAP_SIZE = 64;
const DESCRIPTOR_SIZE = 512;
const DIRECTORY_SIZE = 2048;
/** Where the module directory is said to lie in the system's memory. */
const DIRECTORY_ADDRESS = 0x0a00;
const DIRECTORY_ENTRY_SIZE = 8;

/** The offset and size of each field of a process descriptor that has a meaning here, under OS-9's own names. */
const PROCESS_DESCRIPTOR = {
  P$ID: [0x00, 1],
  P$PID: [0x01, 1],
  P$SID: [0x02, 1],
  P$CID: [0x03, 1],
  P$SP: [0x04, 2],
  P$PagCnt: [0x07, 1],
  P$User: [0x08, 2],
  P$Prior: [0x0a, 1],
  P$Age: [0x0b, 1],
  P$State: [0x0c, 1],
  P$PModul: [0x11, 2],
  P$Signal: [0x19, 1],
  P$SigVec: [0x1a, 2],
  P$SigDat: [0x1c, 2],
} as const satisfies Record<string, Field>;
/** The descriptor has the system's number for each of the process's 16 paths here, and its DAT image after those. */
const P$PATH = 0x30;
const P$DATIMG = 0x40;
const State = { system: 0x80, timedSleep: 0x40, dead: 0x01 };

function descriptorOf(process: Process, { processes }: Kernel): Uint8Array {
  const { id, parent, cpu, memory, module, intercept } = process;
  const descriptor = new Uint8Array(DESCRIPTOR_SIZE);
  writeFields(descriptor, PROCESS_DESCRIPTOR, {
    P$ID: id,
    P$PID: parent,
    P$SID: processes.all.find((other) => other.parent === parent && other.id > id)?.id,
    P$CID: processes.all.find((other) => other.parent === id)?.id,
    P$SP: cpu.s,
    P$PagCnt: memory.dataSize / PAGE_SIZE,
    P$User: process.user,
    P$Prior: process.priority,
    P$Age: Math.min(process.age, 0xff),
    P$State: stateOf(process),
    P$PModul: module && memory.addressOf(module),
    P$Signal: process.signal,
    P$SigVec: intercept?.handler,
    P$SigDat: intercept?.data,
  });
  const systemPaths = [...new Set(processes.alive.flatMap(({ paths }) => paths))].filter((path) => path !== undefined);
  descriptor.set(
    process.paths.map((path) => (path ? systemPaths.indexOf(path) + 1 : 0)),
    P$PATH,
  );
  for (let block = 0; block < BLOCKS_PER_SPACE; block++)
    writeField(descriptor, [P$DATIMG + 2 * block, 2], FIRST_PROCESS_BLOCK + id * BLOCKS_PER_SPACE + block);
  return descriptor;
}

function stateOf({ status, wait }: Process): number {
  if (status !== undefined) return State.dead;
  return wait?.deadline === undefined ? State.system : State.system | State.timedSleep;
}

/** Gives the bytes of the module or the process that has been given this block number. */
function ownerOfBlock({ processes, modules }: Kernel, block: number): Uint8Array | undefined {
  if (block >= FIRST_MODULE_BLOCK) {
    const index = Math.floor((block - FIRST_MODULE_BLOCK) / BLOCKS_PER_SPACE);
    return modules.modules.at(index)?.bytes;
  }
  const id = Math.floor((block - FIRST_PROCESS_BLOCK) / BLOCKS_PER_SPACE);
  return processes.all.find((process) => process.id === id)?.memory.bytes;
}

function byteInBlock(kernel: Kernel, block: number, offset: number): number {
  return ownerOfBlock(kernel, block)?.[(block % BLOCKS_PER_SPACE) * BLOCK_SIZE + offset] ?? 0;
}

export const LEVEL_TWO_CALLS: Calls = {
  /** Copies the descriptor of process A to X. */
  F$GPrDsc({ cpu, memory }, kernel) {
    const process = kernel.processes.all.find(({ id }) => id === cpu.a);
    if (!process) throw new Os9Error('IPrcID');
    memory.write(cpu.x, descriptorOf(process, kernel));
  },

  /**
   * Copies the block map to X, with a 1 for each block in use. D returns the size of a block, and Y that of the map.
   */
  F$GBlkMp({ cpu, memory }, { processes, modules }) {
    const sizes = [
      ...processes.alive.map((process) => process.memory.dataSize),
      ...modules.modules.map(({ size }) => size),
    ];
    const usedBlocks = sizes.reduce((sum, size) => sum + Math.ceil(size / BLOCK_SIZE), 0);
    memory.write(cpu.x, new Uint8Array(BLOCK_MAP_SIZE).fill(1, 0, usedBlocks));
    setD(cpu, BLOCK_SIZE);
    cpu.y = BLOCK_MAP_SIZE;
  },

  /**
   * Copies the module directory to X. The entries fill the copy from its start, and their DAT images from its end. Y
   * returns the end of the entries, and U the address that the directory has in the system's memory.
   *
   * An entry is four words: the address of its DAT image, the size, the module's offset in that image, and the links.
   */
  F$GModDr({ cpu, memory }, { modules }) {
    const directory = new Uint8Array(DIRECTORY_SIZE);
    const entries = new ByteWriter();
    let images = DIRECTORY_SIZE;
    for (const [index, { size, links }] of modules.modules.entries()) {
      const blocks = Math.ceil(size / BLOCK_SIZE);
      images -= 2 * (blocks + 1);
      if (entries.length + DIRECTORY_ENTRY_SIZE > images) break;
      for (let block = 0; block < blocks; block++)
        writeField(directory, [images + 2 * block, 2], FIRST_MODULE_BLOCK + index * BLOCKS_PER_SPACE + block);
      entries
        .word(DIRECTORY_ADDRESS + images)
        .word(size)
        .word(0)
        .word(links);
    }
    directory.set(entries.toBytes());
    memory.write(cpu.x, directory);
    cpu.y = (cpu.x + entries.length) & 0xffff;
    cpu.u = DIRECTORY_ADDRESS;
  },

  /** Copies Y bytes to U, from address X of the space whose DAT image is at D. */
  F$CpyMem({ cpu, memory }, kernel) {
    const image = memory.read(getD(cpu), 2 * BLOCKS_PER_SPACE);
    const copy = Uint8Array.from({ length: cpu.y }, (_, index) => {
      const address = (cpu.x + index) & 0xffff;
      const block = readField(image, [2 * Math.floor(address / BLOCK_SIZE), 2]);
      return byteInBlock(kernel, block, address % BLOCK_SIZE);
    });
    memory.write(cpu.u, copy);
  },
};
