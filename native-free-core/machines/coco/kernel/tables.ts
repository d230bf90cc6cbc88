// Reads the real kernel's tables out of the machine's RAM, and changes nothing. The guest may be in the middle of
// changing a table, or may have crashed, so every walk here has a bound and every record is checked before it is used.
import { Attribute } from '../../../formats/os9/attributes';
import { ModuleType, TYPE_MASK } from '../../../formats/os9/module';
import { DeviceClass, PATHS_PER_PROCESS } from '../../../formats/os9/requests';
import { AddressMap } from './address-map';
import {
  DEVICE_COUNT,
  DEVICE_DESCRIPTOR,
  DEVICE_ENTRY,
  DEVICE_ENTRY_SIZES,
  DIRECTORY,
  DIRECTORY_SIZE,
  DRIVE_TABLE,
  DRIVE_TABLE_SIZE,
  DRIVE_TABLES,
  FIRST_DATA_PAGE,
  ITEM_SIZE,
  LEVEL_1,
  LEVEL_2,
  ModuleEntry,
  PAGE_SIZE,
  PATH,
  PROCESS_DAT_IMAGE,
  ProcessState,
  SYSTEM_DAT_IMAGE,
  SYSTEM_PROCESS,
  type Layout,
  type Queue,
} from './layout';
import { isIntact, moduleAt, type GuestModule } from './modules';

/** Processes and paths are numbered by one byte, from 1. */
const MAX_NUMBER = 255;
const MAX_MODULES = 512;
const ITEMS_PER_PAGE = PAGE_SIZE / ITEM_SIZE;

export interface GuestProcess extends Record<keyof Layout['process'], number> {
  /** The address of the process's descriptor. */
  descriptor: number;
  /** What the process itself sees. `module`, `stack` and `dataStart` are addresses there. */
  memory: AddressMap;
  dataStart: number;
  /** Level 2's system process never runs a program. */
  isSystem: boolean;
}

export interface GuestDevice extends Record<keyof typeof DEVICE_DESCRIPTOR, number> {
  /** The address of the device's entry in the table, by which paths and processes refer to the device. */
  entry: number;
  name: string;
  driver: GuestModule;
  fileManager: GuestModule;
  /** The address of the driver's static storage. */
  storage: number;
  users: number;
}

export type GuestPath = Omit<Record<keyof typeof PATH, number>, 'device'> & { device: GuestDevice };

export type DriveTable = Record<keyof typeof DRIVE_TABLE, number> & { device: GuestDevice };

/** A file that is open, or a directory that is some process's current one. */
export interface FileInUse {
  kind: 'open file' | 'current directory';
  /** The number that the device's descriptor gives the drive. A RAM disk has one too: `device` tells them apart. */
  drive: number;
  device: GuestDevice;
  /** The sector of the file's descriptor. It is 0 for a disk that is open as a whole, as `/d0@`. */
  lsn: number;
  isOpenToWrite: boolean;
}

export const isRbf = ({ deviceClass }: GuestDevice): boolean => deviceClass === DeviceClass.RBF;
export const isDead = ({ state }: GuestProcess): boolean => (state & ProcessState.dead) !== 0;

/** The tables are read afresh by each call, but the system's map is that of the moment at which this was made. */
export class KernelTables {
  readonly layout: Layout;
  /** What the kernel, the file managers and the drivers see. */
  readonly system: AddressMap;

  /** Level 2 keeps its variables in block 0, and is known by the DAT image that it has there for itself. */
  constructor(ram: Uint8Array) {
    const lowest = AddressMap.ofBlocks(ram, () => 0);
    const image = lowest.word(SYSTEM_DAT_IMAGE);
    const isLevel2 = image === lowest.word(SYSTEM_PROCESS) + PROCESS_DAT_IMAGE && lowest.word(image) === 0;
    this.layout = isLevel2 ? LEVEL_2 : LEVEL_1;
    this.system = isLevel2 ? lowest.imageAt(image) : AddressMap.ofLevel1(ram);
  }

  /** Whether the kernel has found its configuration, and has made its tables for processes and for I/O. */
  get isUp(): boolean {
    const { system, layout } = this;
    const tables = [layout.processTable, layout.deviceTable, layout.pathTable];
    return tables.every((table) => system.word(table) !== 0) && this.isModule(system.word(layout.init), 'Systm');
  }

  /** Lists the directory in its order. A module that is still as `earlier` has it is given as that very object. */
  modules(earlier: readonly GuestModule[] = []): GuestModule[] {
    const modules: GuestModule[] = [];
    for (const entry of this.moduleEntries()) {
      const module = this.moduleOf(entry, earlier.at(modules.length));
      if (module) modules.push(module);
    }
    return modules;
  }

  modulesWithLinks(): { module: GuestModule; links: number }[] {
    const { system, layout } = this;
    return this.moduleEntries().flatMap((entry) => {
      const module = this.moduleOf(entry);
      // Level 1 counts in one byte.
      const links = layout.level === 2 ? system.word(entry + ModuleEntry.links) : system.byte(entry + 2);
      return module ? [{ module, links }] : [];
    });
  }

  processes(): GuestProcess[] {
    const processes: GuestProcess[] = [];
    for (let id = 1; id <= MAX_NUMBER; id++) {
      const process = this.process(id);
      if (process) processes.push(process);
    }
    return processes;
  }

  process(id: number): GuestProcess | undefined {
    const { system, layout } = this;
    const descriptor = this.descriptorOf(id);
    if (descriptor === undefined) return undefined;
    const isLevel2 = layout.level === 2;
    return {
      ...system.fields(descriptor, layout.process),
      descriptor,
      memory: isLevel2 ? system.imageAt(descriptor + PROCESS_DAT_IMAGE) : system,
      dataStart: isLevel2 ? 0 : system.byte(descriptor + FIRST_DATA_PAGE) * PAGE_SIZE,
      isSystem: isLevel2 && descriptor === system.word(SYSTEM_PROCESS),
    };
  }

  /** The process that is running, or that the system is working for. It is 0 if there is none. */
  get currentProcessId(): number {
    const descriptor = this.system.word(this.layout.currentProcess);
    const id = this.system.byte(descriptor);
    return this.descriptorOf(id) === descriptor ? id : 0;
  }

  /** Gives the ids of the processes in a queue. */
  queue(name: Queue): number[] {
    const { system, layout } = this;
    const ids: number[] = [];
    let descriptor = system.word(layout.queues[name]);
    while (descriptor !== 0 && ids.length < MAX_NUMBER) {
      ids.push(system.byte(descriptor));
      descriptor = system.field(descriptor, layout.process.next);
    }
    return ids;
  }

  /** For each of a process's own path numbers, gives the system's number for that path, or 0 if it is closed. */
  pathNumbersOf({ descriptor }: GuestProcess): number[] {
    return [...this.system.read(descriptor + this.layout.pathNumbers, PATHS_PER_PROCESS)];
  }

  /** Nothing says how long an entry is, so the length that makes sense of the most entries is taken. */
  devices(): GuestDevice[] {
    const { system, layout } = this;
    const table = system.word(layout.deviceTable);
    const length = system.byte(system.word(layout.init) + DEVICE_COUNT);
    const [short, long] = DEVICE_ENTRY_SIZES.map((size) =>
      Array.from({ length }, (_, index) => this.deviceAt(table + index * size) ?? []).flat(),
    );
    return long.length > short.length ? long : short;
  }

  /** RBF keeps its records of locks among the paths. Those lead to no device, and are left out. */
  paths(devices = this.devices()): GuestPath[] {
    const paths: GuestPath[] = [];
    for (let number = 1; number <= MAX_NUMBER; number++) {
      const address = this.itemOf(this.layout.pathTable, number);
      if (address === undefined) continue;
      const fields = this.system.fields(address, PATH);
      const device = devices.find(({ entry }) => entry === fields.device);
      if (device) paths.push({ ...fields, device });
    }
    return paths;
  }

  /** Gives the address of a path's descriptor, by the system's number for the path. */
  pathAddress(number: number): number | undefined {
    return this.itemOf(this.layout.pathTable, number);
  }

  /** Two devices may share one table, as /dd and /d0 do. */
  driveTables(devices = this.devices()): DriveTable[] {
    return devices.filter(isRbf).map((device) => {
      const table = device.storage + DRIVE_TABLES + device.drive * DRIVE_TABLE_SIZE;
      return { ...this.system.fields(table, DRIVE_TABLE), device };
    });
  }

  /** Whether some process is in the middle of a call of RBF, so that a disk may be only half changed. */
  isInsideRbf(): boolean {
    const devices = this.devices();
    const isPathBusy = this.paths(devices).some(({ device, currentProcess }) => isRbf(device) && currentProcess !== 0);
    return isPathBusy || this.driveTables(devices).some(({ bitmapUser }) => bitmapUser !== 0);
  }

  filesInUse(): FileInUse[] {
    const devices = this.devices().filter(isRbf);
    const files = this.paths(devices).map(({ device, lsn, mode }): FileInUse => {
      return { kind: 'open file', drive: device.drive, device, lsn, isOpenToWrite: (mode & Attribute.write) !== 0 };
    });
    for (const process of this.processes()) {
      if (isDead(process)) continue;
      for (const offset of [0, DIRECTORY_SIZE]) {
        const directory = this.system.fields(process.descriptor + this.layout.directories + offset, DIRECTORY);
        const device = devices.find(({ entry }) => entry === directory.device);
        if (!device) continue;
        files.push({
          kind: 'current directory',
          drive: device.drive,
          device,
          lsn: directory.lsn,
          isOpenToWrite: false,
        });
      }
    }
    return files;
  }

  private moduleEntries(): number[] {
    const { system, layout } = this;
    const start = system.word(layout.moduleDirectory);
    const end = Math.min(system.word(layout.moduleDirectoryEnd), start + MAX_MODULES * layout.moduleEntrySize);
    const entries: number[] = [];
    for (let entry = start; entry < end; entry += layout.moduleEntrySize) {
      if (system.word(entry) !== 0) entries.push(entry);
    }
    return entries;
  }

  private moduleOf(entry: number, earlier?: GuestModule): GuestModule | undefined {
    const { system } = this;
    const isLevel2 = this.layout.level === 2;
    const address = system.word(isLevel2 ? entry + ModuleEntry.address : entry);
    const image = isLevel2 ? system.word(entry + ModuleEntry.datImage) : undefined;
    const location = image === undefined ? system.locate(address) : system.locateThrough(image, address);
    if (earlier && earlier.location === location && isIntact(earlier)) return earlier;
    return moduleAt(image === undefined ? system : system.imageAt(image), address);
  }

  private descriptorOf(id: number): number | undefined {
    const { system, layout } = this;
    if (layout.level === 1) return this.itemOf(layout.processTable, id);
    const descriptor = system.byte(system.word(layout.processTable) + id) * PAGE_SIZE;
    return id !== 0 && descriptor !== 0 && system.byte(descriptor) === id ? descriptor : undefined;
  }

  /** Finds an item through the table of pages that a variable points to. An item in use starts with its own number. */
  private itemOf(variable: number, number: number): number | undefined {
    const { system } = this;
    const table = system.word(variable);
    const page = system.byte(table + Math.floor(number / ITEMS_PER_PAGE));
    const address = page * PAGE_SIZE + (number % ITEMS_PER_PAGE) * ITEM_SIZE;
    return table !== 0 && number !== 0 && page !== 0 && system.byte(address) === number ? address : undefined;
  }

  private deviceAt(entry: number): GuestDevice | undefined {
    const { system } = this;
    const fields = system.fields(entry, DEVICE_ENTRY);
    if (!this.isModule(fields.descriptor, 'Devic')) return undefined;
    const [descriptor, driver, fileManager] = [fields.descriptor, fields.driver, fields.fileManager].map((address) =>
      moduleAt(system, address),
    );
    if (!descriptor || !driver || !fileManager) return undefined;
    const { storage, users } = fields;
    const options = system.fields(fields.descriptor, DEVICE_DESCRIPTOR);
    return { ...options, entry, name: descriptor.name, driver, fileManager, storage, users };
  }

  private isModule(address: number, type: keyof typeof ModuleType): boolean {
    const module = moduleAt(this.system, address);
    return module !== undefined && (module.typeLanguage & TYPE_MASK) === ModuleType[type];
  }
}
