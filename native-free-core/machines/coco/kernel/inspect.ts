// The real kernel's tables, for people. Where the re-made kernel has the same table, the columns are the same.
import type { Table } from '../../../common/devices';
import { hex } from '../../../common/format';
import { formatAttributes } from '../../../formats/os9/attributes';
import { BLOCK_BYTES } from './address-map';
import { BlockState, PAGE_SIZE, ProcessState } from './layout';
import { moduleAt, type GuestModule } from './modules';
import { isDead, isRbf, type DriveTable, type GuestDevice, type GuestProcess, type KernelTables } from './tables';

/** Level 1 shares out 256 pages, and Level 2 at most 256 blocks. */
const MAX_UNITS = 256;
const DOUBLE_SIDED = 0x01;
const NO_KERNEL: Table = { title: 'Kernel', columns: ['State'], rows: [['No kernel is running']] };

const dollars = (value: number, digits: number): string => `$${hex(value, digits)}`;

export function programNameOf({ isSystem, memory, module }: GuestProcess): string {
  return isSystem ? 'System' : (moduleAt(memory, module)?.name ?? '');
}

function stateOf(process: GuestProcess, tables: KernelTables): string {
  const { id, state } = process;
  if (isDead(process)) return 'ended';
  if (process.isSystem) return id === tables.currentProcessId ? 'idle' : '';
  if (tables.queue('waiting').includes(id)) return 'waiting for a child';
  if (tables.queue('sleeping').includes(id)) return 'asleep';
  return state & ProcessState.suspended ? 'suspended' : 'active';
}

function processTable(tables: KernelTables): Table {
  return {
    title: 'Processes',
    columns: ['ID', 'Parent', 'User', 'Priority', 'Data', 'Module', 'State'],
    rows: tables.processes().map((process) => {
      const { id, parent, user, priority, pages } = process;
      const numbers = [id, parent, user, priority, pages * PAGE_SIZE];
      return [...numbers.map(String), programNameOf(process), stateOf(process, tables)];
    }),
  };
}

function moduleTable(tables: KernelTables): Table {
  const placeOf = ({ address, location }: GuestModule): string =>
    tables.layout.level === 1
      ? dollars(address, 4)
      : `${dollars(Math.floor(location / BLOCK_BYTES), 2)}:${hex(location % BLOCK_BYTES, 4)}`;
  return {
    title: 'Modules',
    columns: ['Name', 'Size', 'Type', 'Attr', 'Edition', 'Links', 'Place', 'CRC'],
    rows: tables
      .modulesWithLinks()
      .map(({ module, links }) => [
        module.name,
        String(module.size),
        dollars(module.typeLanguage, 2),
        dollars(module.attributesRevision, 2),
        String(module.edition),
        String(links),
        placeOf(module),
        dollars(module.crc, 6),
      ]),
  };
}

/** Says who uses each of Level 2's blocks, or of Level 1's pages. */
function memoryUsers(tables: KernelTables, unitBytes: number): string[] {
  const { system, layout } = tables;
  const start = system.word(layout.memoryMap);
  const length = system.word(layout.memoryMap + 2) - start;
  const count = Math.max(0, Math.min(MAX_UNITS, layout.level === 1 ? length * 8 : length));
  const users = Array.from({ length: count }, (_, unit): string => {
    if (layout.level === 1) return system.byte(start + (unit >> 3)) & (0x80 >> (unit & 7)) ? 'system' : 'free';
    const state = system.byte(start + unit);
    if (state & BlockState.notRam) return 'no RAM';
    return state === 0 ? 'free' : 'system';
  });

  function claim({ memory }: Pick<GuestProcess, 'memory'>, first: number, size: number, user: string): void {
    for (let address = first - (first % unitBytes); address < first + size; address += unitBytes) {
      const unit = Math.floor(((layout.level === 1 ? address : memory.locate(address)) ?? Infinity) / unitBytes);
      if (users[unit] === 'system') users[unit] = user;
      else if (users[unit]?.startsWith('module ')) users[unit] = `${users[unit].replace('module', 'modules')} and more`;
    }
  }
  for (const module of tables.modules()) claim(module, module.address, module.size, `module ${module.name}`);
  for (const process of tables.processes()) {
    if (!process.isSystem) claim(process, process.dataStart, process.pages * PAGE_SIZE, `process ${process.id}`);
  }
  return users;
}

function memoryTable(tables: KernelTables): Table {
  const isLevel1 = tables.layout.level === 1;
  const unitBytes = isLevel1 ? PAGE_SIZE : BLOCK_BYTES;
  const users = memoryUsers(tables, unitBytes);
  const rows: string[][] = [];
  let first = 0;
  for (const [last, user] of users.entries()) {
    if (users[last + 1] === user) continue;
    const range = first === last ? dollars(first, 2) : `${dollars(first, 2)}-${dollars(last, 2)}`;
    rows.push([range, String((last - first + 1) * unitBytes), user]);
    first = last + 1;
  }
  return { title: 'Memory', columns: [isLevel1 ? 'Pages' : 'Blocks', 'Bytes', 'Use'], rows };
}

/** RBF does not keep a file's name, so a file is shown by the sector of its descriptor. */
function pathTable(tables: KernelTables, devices: GuestDevice[]): Table {
  const paths = tables.paths(devices);
  const rows: string[][] = [];
  for (const process of tables.processes()) {
    for (const [own, number] of tables.pathNumbersOf(process).entries()) {
      const path = paths.find((other) => other.number === number);
      if (!path) continue;
      const isFile = isRbf(path.device);
      const name = `/${path.device.name}${isFile ? ` (sector ${path.lsn})` : ''}`;
      const mode = formatAttributes(path.mode).replaceAll('-', '');
      rows.push([String(process.id), String(own), name, mode, isFile ? String(path.position) : '']);
    }
  }
  return { title: 'Open paths', columns: ['Process', 'Path', 'Name', 'Mode', 'Position'], rows };
}

function deviceTable(devices: GuestDevice[]): Table {
  return {
    title: 'Devices',
    columns: ['Name', 'Driver', 'File manager', 'Port', 'Storage', 'Users'],
    rows: devices.map(({ name, driver, fileManager, port, storage, users }) => [
      `/${name}`,
      driver.name,
      fileManager.name,
      dollars(port, 4),
      dollars(storage, 4),
      String(users),
    ]),
  };
}

const DRIVE_FIELDS: Record<string, (table: DriveTable) => string | number> = {
  Drive: ({ device }) => device.drive,
  Sectors: ({ sectors }) => sectors,
  'Sectors a track': ({ sectorsPerTrack }) => sectorsPerTrack,
  Sides: ({ format }) => (format & DOUBLE_SIDED ? 2 : 1),
  'Sectors a cluster': ({ clusterSectors }) => clusterSectors,
  'Root directory': ({ rootLsn }) => rootLsn,
  'Disk ID': ({ diskId }) => dollars(diskId, 4),
  'Head at track': ({ track }) => track,
  Bitmap: ({ bitmapUser }) => (bitmapUser === 0 ? 'free' : 'in use'),
};

/** There are few drives and many fields, so each drive is a column. */
function driveTable(tables: KernelTables, devices: GuestDevice[]): Table {
  const drives = tables.driveTables(devices);
  const fields = drives.length > 0 ? Object.entries(DRIVE_FIELDS) : [];
  return {
    title: 'Drive tables',
    columns: ['Field', ...drives.map(({ device }) => `/${device.name}`)],
    rows: fields.map(([name, valueOf]) => [name, ...drives.map((drive) => String(valueOf(drive)))]),
  };
}

export function inspect(tables: KernelTables | undefined): Table[] {
  if (!tables) return [NO_KERNEL];
  const devices = tables.devices();
  return [
    processTable(tables),
    pathTable(tables, devices),
    deviceTable(devices),
    driveTable(tables, devices),
    memoryTable(tables),
    moduleTable(tables),
  ];
}
