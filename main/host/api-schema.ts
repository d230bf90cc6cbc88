// A zod schema for the arguments of each call in api.ts. The page is not trusted, so every argument is checked before a
// service sees it. The type `Schemas` makes a call without a schema, or a schema that disagrees with its call, a
// compile error.
import { z } from 'zod';
import { DEVICE_KINDS } from '@core/common/devices';
import { MOVES } from '@core/debugger/debugger';
import { SEVERITY, type FindingKind } from '@core/disks/rbf/check/findings';
import { CONTAINER_FORMATS } from '@core/disks/rbf/convert';
import type { DebugApi, DiskApi, MachineApi, ReleasedMachineApi, WorkspaceApi } from './api';

type Schemas<Api> = {
  [Name in keyof Api]: Api[Name] extends (...args: infer Args) => unknown ? z.ZodType<Args> : never;
};

const text = z.string();
/** A name is any short string that a file system could be given, such as a path or an expression. */
const name = z
  .string()
  .max(4096)
  .regex(/^[^\0]*$/);
const names = z.array(name);
const flag = z.boolean();
const count = z.int().min(0);
const byte = count.max(0xff);
const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array);
const container = z.enum(CONTAINER_FORMATS);
/** An element is one step of a path, which cannot lead out of its folder. */
const element = z
  .string()
  .min(1)
  .max(255)
  .regex(/^(?!\.\.?$)[^/\0]+$/, 'a name cannot hold a slash');
const uploads = z.array(
  z.object({ names: z.array(element).min(1), bytes: bytes.optional(), modified: z.number().optional() }),
);
const unsaved = z.record(name, text);
const buildOrder = z.object({ entry: name, unsaved, isProgram: flag.optional() });
const mode = z.enum(['run', 'debug', 'profile']).optional();
const place = { file: name, line: count };

const formatOptions = z
  .object({
    name: text,
    system: z.enum(['6809', '68k']),
    cylinders: count,
    sides: count,
    sectorsPerTrack: count,
    trackZeroSectors: count,
    totalSectors: count,
    sectorSize: count,
    clusterSize: count,
    singleDensity: flag,
    doubleTrackDensity: flag,
    allocationSize: count,
    interleave: count,
    dragon: flag,
  })
  .partial();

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

export const DISK_SCHEMAS: Schemas<DiskApi> = {
  eject: z.tuple([name]),
  setWriteProtected: z.tuple([name, flag]),
  listDirectory: z.tuple([name, name]),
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

const terminalInput = z.object({ kind: z.literal('bytes'), bytes });
const operation = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('jump'), address: count.max(0xffff) }),
  z.object({ kind: z.literal('restart') }),
  z.object({ kind: z.literal('interrupt'), level: count.min(1).max(3) }),
  z.object({ kind: z.literal('load'), name, bytes }),
]);

export const MACHINE_SCHEMAS: Schemas<MachineApi> = {
  runFromDisk: z.tuple([name, name, name, mode]),
  openShell: z.tuple([name.nullable(), flag]),
  setScreenSize: z.tuple([count, count]),
  setSpeed: z.tuple([z.number().min(0).max(10_000)]),
  setTracing: z.tuple([flag]),
  setMachineSettings: z.tuple([z.record(name, z.union([name, z.number()]))]),
  input: z.tuple([z.intersection(z.object({ device: name }), z.union([terminalInput, operation]))]),
  deviceViews: z.tuple([z.array(z.enum(DEVICE_KINDS))]),
  tapeRows: z.tuple([name]),
};

export const RELEASED_MACHINE_SCHEMAS: Schemas<ReleasedMachineApi> = {
  sendInput: z.tuple([name, text]),
  inspect: z.tuple([]),
  panel: z.tuple([]),
  operate: z.tuple([operation]),
  punchedTape: z.tuple([]),
};

export const DEBUG_SCHEMAS: Schemas<DebugApi> = {
  setBreakpoints: z.tuple([
    z.array(
      z.union([
        z.object({ ...place, condition: name.optional() }),
        z.object({ offset: count, image: name.optional(), condition: name.optional() }),
      ]),
    ),
  ]),
  debugMove: z.tuple([
    z.union([
      z.object({ kind: z.enum(MOVES) }),
      z.object({ kind: z.literal('runTo'), place: z.object(place) }),
      z.object({ kind: z.literal('lastWrite'), expression: name, frame: count }),
    ]),
  ]),
  chooseProcessor: z.tuple([count]),
  setWatched: z.tuple([name, count, flag]),
  assign: z.tuple([name, count, name]),
  variables: z.tuple([count]),
  evaluate: z.tuple([name, count]),
  partsOf: z.tuple([name, count]),
  instructions: z.tuple([count]),
  readMemory: z.tuple([name, count, count.max(4096)]),
};

export const WORKSPACE_SCHEMAS: Schemas<WorkspaceApi> = {
  start: z.tuple([]),
  setPreference: z.tuple([name, name]),
  setMenu: z.tuple([
    z.array(z.object({ id: name, menu: name, title: name, shortcut: name.optional(), enabled: flag })),
  ]),
  chooseAndOpen: z.tuple([z.enum(['file', 'folder'])]),
  openUploads: z.tuple([uploads]),
  open: z.tuple([name]),
  openExample: z.tuple([element]),
  newDisk: z.tuple([element, formatOptions, container]),
  listFolder: z.tuple([name]),
  newSource: z.tuple([element]),
  newProject: z.tuple([element, element]),
  createEntry: z.tuple([name, element, z.enum(['file', 'folder'])]),
  renameEntry: z.tuple([name, element]),
  deleteEntry: z.tuple([name]),
  projectSettings: z.tuple([]),
  saveProjectSettings: z.tuple([z.array(z.tuple([names.min(1), z.json()]))]),
  allFiles: z.tuple([]),
  search: z.tuple([z.object({ text: name.min(1), matchCase: flag, wholeWord: flag }), unsaved]),
  keepDraft: z.tuple([z.object({ path: name, text, version: name })]),
  dropDraft: z.tuple([name]),
  versionsOf: z.tuple([names]),
  checkSource: z.tuple([buildOrder]),
  readSource: z.tuple([name]),
  exportSource: z.tuple([name, text]),
  saveSource: z.tuple([name, text, name.nullable()]),
  build: z.tuple([buildOrder]),
  run: z.tuple([buildOrder, name, mode]),
  install: z.tuple([buildOrder, name.nullable()]),
  stop: z.tuple([]),
  cancel: z.tuple([]),
  dragOut: z.tuple([name, names.min(1), flag]),
};
