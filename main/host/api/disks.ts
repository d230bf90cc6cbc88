// The calls that read and change the open disks, and their data.
import type { Preview } from '@core/targets/files';
import type { FindingKind, Severity } from '@core/disks/rbf/check/findings';
import type { RepairResult } from '@core/disks/rbf/check/repair';
import type { ContainerFormat } from '@core/disks/containers/container';
import type { ClusterMap } from '@core/disks/rbf/describe/cluster-map';
import type { NamedField } from '@core/disks/rbf/describe/drive-table';
import type { Activity } from '@core/disks/rbf/disk-medium';
import type { FileInfo } from '@core/disks/rbf/describe/files';
import type { SectorDescription } from '@core/disks/rbf/describe/sector';
import type { Download, Upload } from './transfer';

/** An open disk image. */
export interface Drive {
  /** The name is that of the guest's device, without the slash, such as "d0". */
  name: string;
  image: string;
  fileName: string;
  /** The browser can only hand over a file's bytes, so a dropped image is a copy. */
  isCopy: boolean;
  volumeName: string;
  container: string;
  system: string;
  sectors: number;
  sectorSize: number;
  freeSectors?: number;
  nameLimit: number;
  writeProtected: boolean;
  /** The system disk is /dd as well, for every guest. At most one drive is. */
  isSystem: boolean;
  /** A disk with a boot file is likely to be wanted as the system disk. */
  isBootable: boolean;
  /** A disk with a boot track can be booted, whether or not it has a boot file. */
  hasBootTrack: boolean;
  /** There is a reason if the write protection cannot be turned off. */
  readOnlyReason?: string;
  /** There is a problem while the image cannot be read at all. */
  problem?: string;
  /** These name the change that Undo would take back, and the one that Redo would make again. */
  undo?: string;
  redo?: string;
  isChanged: boolean;
  /** The revision goes up with every change, so that views know when to read again. */
  revision: number;
}

export interface CheckSummary {
  findings: { kind: FindingKind; severity: Severity; text: string; sector?: number }[];
  directories: number;
  files: number;
  map: ClusterMap;
}

/** What to copy into a directory of a disk: dropped files, or files of an open disk. */
export interface CopyOrder {
  source: { uploads: Upload[] } | { drive: string; paths: string[] };
  directory: string;
  convertLineEnds: boolean;
  /** Each answer is under the key of the question that it answers. */
  answers: Record<string, CopyAnswer>;
}

export type CopyAnswer = { action: 'replace' | 'skip' } | { action: 'rename'; name: string };

/** A file that cannot be copied as it is, because its name is taken or is not allowed on the disk. */
export interface CopyQuestion {
  key: string;
  name: string;
  problem: string;
  canReplace: boolean;
  suggestion: string;
}

export interface PropertyChanges {
  /** These are masks of the attribute bits to set and to clear. */
  set?: number;
  clear?: number;
  owner?: number;
  /** The dates are in the bytes of a file descriptor: year less 1900, month, day, and for this one hour and minute. */
  modified?: number[];
  created?: number[];
}

/** One drive of a booted machine. */
export interface MachineDrive {
  device: string;
  title: string;
  /** `drive` is the name under which the disk is open. `protection` says why the machine may not write to it. */
  disk?: { drive?: string; fileName: string; protection?: string; isOverlay: boolean };
  activity: Activity;
}

export interface MachineDrivesApi {
  machineDrives(session: number): MachineDrive[];
  /** Puts the open disk named `drive` into a drive of a booted machine or, with null, empties that drive. */
  changeDisk(session: number, device: string, drive: string | null): void;
}

export interface DiskApi {
  eject(drive: string): void;
  setWriteProtected(drive: string, on: boolean): void;
  /** With null, /dd is Ferrite's own disk again. */
  setSystemDisk(drive: string | null): void;
  listDirectory(drive: string, path: string): FileInfo[];
  /** The counts are under the names of their drives. */
  driveActivity(): Record<string, Activity>;
  driveTables(drive: string): { table: NamedField[]; descriptor: NamedField[] };
  preview(drive: string, path: string): Preview & { truncated: boolean; runnable: boolean };
  check(drive: string): CheckSummary;
  planRepair(drive: string): RepairResult;
  repair(drive: string, steps: RepairResult['steps']): void;
  /** If there are questions without answers, this copies nothing and returns them. */
  copyIn(drive: string, order: CopyOrder): CopyQuestion[];
  makeDirectory(drive: string, parent: string, name: string): void;
  makeFile(drive: string, parent: string, name: string): void;
  remove(drive: string, paths: string[]): void;
  rename(drive: string, path: string, name: string): void;
  move(drive: string, paths: string[], directory: string): void;
  setProperties(drive: string, paths: string[], changes: PropertyChanges): void;
  setVolumeName(drive: string, name: string): void;
  /** Undoes the last change to the disk, or makes it again. */
  travel(drive: string, direction: 'undo' | 'redo'): void;
  deletedFiles(drive: string, directory: string): { name: string; slot: number; size?: number; obstacle?: string }[];
  undelete(drive: string, directory: string, slot: number, name: string): void;
  readSector(drive: string, lsn: number): SectorDescription;
  /** `before` is what the editor showed; the write is refused if the sector has changed since. */
  writeSector(drive: string, lsn: number, before: Uint8Array, bytes: Uint8Array): void;
  /** Several files, or a directory, come as a zip archive. */
  exportFiles(drive: string, paths: string[], convertLineEnds: boolean): Download;
  /** Without a format, this returns the image file as it is. */
  exportImage(drive: string, format: ContainerFormat | null): Download;
}
