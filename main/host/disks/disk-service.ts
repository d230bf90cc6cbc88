// Everything that the workbench does to a disk image: listing, previewing, copying, renaming, checking and repairing.
// It runs in the thread that owns the open disks, and turns each call from the page (DiskApi, in ../api/) into calls
// on the core's RBF file system. A `drive` argument is a drive's name, such as `d1`.
//
// Every edit goes through `Disk.change`, so it is made whole or not at all, and is one labelled step for Undo.
//
//   drives.ts      the open disks                  copy-in.ts     names and clashes, when copying in
//   jobs.ts        progress and cancelling         exporting.ts   files and images, for the user to save
//   waiting.ts     waiting for a booted system     machine-drives.ts   disks in and out of a booted machine
import { sameBytes } from '@core/common/bytes';
import { count } from '@core/common/format';
import { matchesInFiles, type Match, type Query } from '@core/common/search';
import type { Program } from '@core/common/toolchain';
import { messageOf, UserError } from '@core/common/user-error';
import { isOs9Error, Os9Error } from '@core/formats/os9/errors';
import { isRunnable, isText, MAX_PREVIEW_BYTES, preview } from '@core/targets/files';
import { checkVolume } from '@core/disks/rbf/check/check';
import { describeFinding, SEVERITY } from '@core/disks/rbf/check/findings';
import { planRepair, repairDisk } from '@core/disks/rbf/check/repair';
import { clusterMap } from '@core/disks/rbf/describe/cluster-map';
import { descriptorFields, driveTable } from '@core/disks/rbf/describe/drive-table';
import { fileInfo } from '@core/disks/rbf/describe/files';
import { describeSector } from '@core/disks/rbf/describe/sector';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { readSectors, writeBytes } from '@core/disks/rbf/raw-access';
import { deletedFiles, undelete } from '@core/disks/rbf/undelete';
import { setVolumeName } from '@core/disks/rbf/volume/label';
import { requireGoodName } from '@core/formats/rbf/names';
import { joinPath, lastName, parentPath } from '@core/formats/rbf/paths';
import * as tree from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { installProgram } from '../../session/install';
import type { Sessions } from '../../session/sessions';
import { copyIntoVolume, copyToHost } from '../../platform/transfer';
import type { DiskApi, Drive } from '../api';
import { placeItems, uploadedItem } from './copy-in';
import type { Drives, MountOrder } from './drives';
import { exportFiles, exportImage, selectedItems } from './exporting';
import { filesOn } from './files-on';
import type { Jobs } from './jobs';

/** What the host needs of the disks, beyond what it passes on from the page. */
export interface DiskService extends DiskApi {
  mount(order: MountOrder): string;
  drives(): Drive[];
  readFile(drive: string, path: string): Uint8Array;
  /** Returns false, and writes nothing, if the file no longer holds `before`. */
  writeFile(drive: string, path: string, before: Uint8Array | undefined, bytes: Uint8Array): boolean;
  /** This and `searchDisks` name a file as `image,path`. */
  diskFiles(): string[];
  searchDisks(query: Query): Match[];
  installProgram(drive: string, directory: string, program: Program): string;
  extract(drive: string, paths: string[], folder: string, convertLineEnds: boolean): void;
}

/** Names what a change concerns, for its label: the one file, or the number of them. */
function labelFor(paths: readonly string[]): string {
  if (paths.length !== 1) return count(paths.length, 'item');
  return lastName(paths[0]) || '/';
}

/** Returns the path for a new file, and throws if the name is bad or is taken. */
function newPath(volume: Volume, parent: string, name: string): string {
  requireGoodName(name, volume.nameLimit);
  const path = joinPath(parent, name);
  if (tree.find(volume, path)) throw new Os9Error('CEF', `${name} already exists.`);
  return path;
}

export function diskService(drives: Drives, jobs: Jobs, sessions: Sessions): DiskService {
  const volumeOf = (drive: string): Volume => drives.named(drive).disk.preview();

  /** The pane also lists the files that a debugged program has made, which are not on the disk yet. */
  function change<Result>(drive: string, label: string, work: (volume: Volume) => Result): Result {
    const { disk } = drives.named(drive);
    try {
      return disk.change(label, work);
    } catch (error) {
      if (!disk.hasHeldChanges || !isOs9Error(error, 'PNNF')) throw error;
      throw new UserError(`${messageOf(error)}. What the debugged program has made is stored when that ends.`);
    }
  }

  return {
    mount: (order) => drives.mount(order).name,
    drives: () => drives.list(),

    eject(drive) {
      if (sessions.isUsing(drives.named(drive).medium))
        throw new UserError(`A running program is using /${drive}. Stop it first.`);
      sessions.takeOut(drives.named(drive).medium);
      drives.eject(drive);
    },

    setWriteProtected(drive, on) {
      drives.named(drive).disk.switchProtection(on);
      drives.announce();
    },

    setSystemDisk: (drive) => drives.setSystemDisk(drive === null ? undefined : drives.named(drive)),

    listDirectory(drive, path) {
      const volume = volumeOf(drive);
      return tree.childrenOf(volume, tree.locate(volume, path)).map((node) => fileInfo(volume, node));
    },

    driveActivity: () => Object.fromEntries(drives.all.map(({ name, disk }) => [name, DiskMedium.of(disk).activity])),

    driveTables(drive) {
      const { disk, medium } = drives.named(drive);
      return {
        table: driveTable(disk, sessions.openFiles(medium)),
        descriptor: descriptorFields(disk.driver.descriptor),
      };
    },

    preview(drive, path) {
      const volume = volumeOf(drive);
      const file = tree.descriptorOf(volume, tree.locate(volume, path));
      const bytes = tree.naming(volume, path, () => volume.read(file, 0, MAX_PREVIEW_BYTES).slice());
      const shown = preview(bytes, lastName(path));
      return { ...shown, truncated: file.size > bytes.length, runnable: isRunnable(shown, bytes, path) };
    },

    check: (drive) =>
      jobs.run(`Checking /${drive}`, (tick) => {
        const volume = volumeOf(drive);
        const report = checkVolume(volume, tick);
        const findings = report.findings.map((finding) => ({
          kind: finding.kind,
          severity: SEVERITY[finding.kind],
          text: describeFinding(finding),
          sector: finding.extent?.lsn,
        }));
        return { findings, directories: report.directories, files: report.files, map: clusterMap(volume, report) };
      }),

    planRepair: (drive) =>
      jobs.run(`Planning the repair of /${drive}`, (onFile) => planRepair(drives.named(drive).disk, { onFile })),
    repair: (drive, steps) =>
      jobs.run(`Repairing /${drive}`, (onFile) => repairDisk(drives.named(drive).disk, { steps }, { onFile })),

    copyIn(drive, order) {
      const { source } = order;
      const items =
        'uploads' in source ? source.uploads.map(uploadedItem) : selectedItems(volumeOf(source.drive), source.paths);
      const topNames = items.filter(({ names }) => names.length === 1).map(({ names }) => names[0]);
      const label = `Copy ${labelFor(topNames)}`;
      return jobs.run(`Copying to /${drive}`, (onItem) =>
        change(drive, label, (volume) => {
          const { placed, questions } = placeItems(volume, items, order);
          // Text from another disk has OS-9's line ends already.
          const convertLineEnds = (bytes: Uint8Array): boolean =>
            order.convertLineEnds && 'uploads' in source && isText(bytes);
          if (questions.length === 0)
            copyIntoVolume(volume, placed, order.directory, { replace: true, onItem, convertLineEnds });
          return questions;
        }),
      );
    },

    makeDirectory(drive, parent, name) {
      change(drive, `Make ${name}`, (volume) => tree.makeDirectory(volume, newPath(volume, parent, name)));
    },

    makeFile(drive, parent, name) {
      change(drive, `Make ${name}`, (volume) =>
        tree.writeFile(volume, newPath(volume, parent, name), new Uint8Array(0)),
      );
    },

    remove: (drive, paths) =>
      change(drive, `Delete ${labelFor(paths)}`, (volume) => {
        for (const path of paths) tree.remove(volume, tree.locate(volume, path));
      }),

    rename: (drive, path, name) =>
      change(drive, `Rename ${labelFor([path])}`, (volume) => {
        requireGoodName(name, volume.nameLimit);
        tree.move(volume, tree.locate(volume, path), joinPath(parentPath(path), name));
      }),

    move: (drive, paths, directory) =>
      change(drive, `Move ${labelFor(paths)}`, (volume) => {
        for (const node of paths.map((path) => tree.locate(volume, path)))
          tree.move(volume, node, joinPath(directory, node.entry.name));
      }),

    setProperties: (drive, paths, { set = 0, clear = 0, ...others }) =>
      change(drive, `Change the properties of ${labelFor(paths)}`, (volume) => {
        for (const node of paths.map((path) => tree.locate(volume, path))) {
          // `set` and `clear` are attribute bits, so each file keeps the attributes that the user has not touched.
          const attributes = (tree.descriptorOf(volume, node).attributes | set) & ~clear;
          tree.setProperties(volume, node, { ...others, attributes });
        }
      }),

    setVolumeName: (drive, name) => change(drive, 'Rename the volume', (volume) => setVolumeName(volume, name)),
    travel: (drive, direction) => drives.named(drive).disk.travel(direction),

    deletedFiles(drive, directory) {
      const volume = volumeOf(drive);
      return deletedFiles(volume, tree.locate(volume, directory)).map(({ name, slot, file, obstacle }) => ({
        name,
        slot,
        size: file?.size,
        obstacle,
      }));
    },

    undelete: (drive, directory, slot, name) =>
      change(drive, `Undelete ${name}`, (volume) => undelete(volume, tree.locate(volume, directory), slot, name)),

    readSector(drive, lsn) {
      const volume = volumeOf(drive);
      return describeSector(volume, checkVolume(volume), lsn);
    },

    writeSector(drive, lsn, before, bytes) {
      const write = (volume: Volume): void => {
        if (bytes.length !== volume.sectorSize || !sameBytes(readSectors(volume, lsn, 1), before))
          throw new UserError(`Sector ${lsn} has changed since it was shown, so it was not written.`);
        writeBytes(volume, lsn * volume.sectorSize, bytes);
      };
      // The sector editor is how a damaged disk is mended by hand, so the disk need not pass its check first.
      drives.named(drive).disk.change(`Edit sector ${lsn}`, write, { unchecked: true });
    },

    exportFiles: (drive, paths, convert) =>
      jobs.run('Exporting', (tick) => exportFiles(drives.named(drive), paths, convert, tick)),
    exportImage: (drive, format) => exportImage(drives.named(drive), format),
    readFile: (drive, path) => tree.readFile(volumeOf(drive), path).slice(),

    writeFile: (drive, path, before, bytes) =>
      change(drive, `Save ${lastName(path)}`, (volume) => {
        if (before && !sameBytes(tree.readFile(volume, path), before)) return false;
        tree.writeFile(volume, path, bytes, { replace: true });
        return true;
      }),

    diskFiles: () => Array.from(filesOn(drives.all), ([file]) => file),
    searchDisks: (query) => matchesInFiles(filesOn(drives.all), query),

    installProgram: (drive, directory, program) =>
      change(drive, `Install ${program.name}`, (volume) => installProgram(volume, directory, program)),

    extract(drive, paths, folder, convert) {
      const items = selectedItems(volumeOf(drive), paths);
      const convertLineEnds = (bytes: Uint8Array): boolean => convert && isText(bytes);
      copyToHost(items, folder, { convertLineEnds }, (error) => {
        throw error;
      });
    },
  };
}
