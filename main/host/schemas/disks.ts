// The schemas of the calls in api/disks.ts.
import { z } from 'zod';
import { SEVERITY, type FindingKind } from '@core/disks/rbf/check/findings';
import type { DiskApi, MachineDrivesApi } from '../api';
import { byte, bytes, container, count, flag, name, names, text, uploads, type Schemas } from './parts';

const copyOrder = z.object({
  source: z.union([z.object({ uploads }), z.object({ drive: name, paths: names })]),
  directory: name,
  convertLineEnds: flag,
  answers: z.record(
    name,
    z.union([z.object({ action: z.enum(['replace', 'skip']) }), z.object({ action: z.literal('rename'), name })]),
  ),
});

const propertyChanges = z
  .object({
    set: byte,
    clear: byte,
    owner: count.max(0xffff),
    modified: z.array(byte).length(5),
    created: z.array(byte).length(3),
  })
  .partial();

export const DISK_SCHEMAS: Schemas<DiskApi & MachineDrivesApi> = {
  machineDrives: z.tuple([count]),
  changeDisk: z.tuple([count, name, name.nullable()]),
  eject: z.tuple([name]),
  setWriteProtected: z.tuple([name, flag]),
  setSystemDisk: z.tuple([name.nullable()]),
  listDirectory: z.tuple([name, name]),
  driveActivity: z.tuple([]),
  driveTables: z.tuple([name]),
  preview: z.tuple([name, name]),
  check: z.tuple([name]),
  planRepair: z.tuple([name]),
  repair: z.tuple([
    name,
    z.array(z.object({ kind: z.enum(Object.keys(SEVERITY) as FindingKind[]), problem: text, action: text })),
  ]),
  copyIn: z.tuple([name, copyOrder]),
  makeDirectory: z.tuple([name, name, name]),
  makeFile: z.tuple([name, name, name]),
  remove: z.tuple([name, names]),
  rename: z.tuple([name, name, name]),
  move: z.tuple([name, names, name]),
  setProperties: z.tuple([name, names, propertyChanges]),
  setVolumeName: z.tuple([name, name]),
  travel: z.tuple([name, z.enum(['undo', 'redo'])]),
  deletedFiles: z.tuple([name, name]),
  undelete: z.tuple([name, name, count, name]),
  readSector: z.tuple([name, count]),
  writeSector: z.tuple([name, count, bytes, bytes]),
  exportFiles: z.tuple([name, names.min(1), flag]),
  exportImage: z.tuple([name, container.nullable()]),
};
