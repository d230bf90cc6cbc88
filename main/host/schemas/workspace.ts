// The schemas of the calls in api/workspace.ts.
import { z } from 'zod';
import type { WorkspaceApi } from '../api';
import { pageState } from './page-state';
import {
  container,
  count,
  element,
  flag,
  formatOptions,
  name,
  names,
  text,
  unsaved,
  uploads,
  type Schemas,
} from './parts';

export const WORKSPACE_SCHEMAS: Schemas<WorkspaceApi> = {
  start: z.tuple([]),
  keepPageState: z.tuple([pageState]),
  setPreference: z.tuple([name, name]),
  setMenu: z.tuple([
    z.array(z.object({ id: name, menu: name, title: name, shortcut: name.optional(), enabled: flag })),
  ]),
  chooseAndOpen: z.tuple([z.enum(['file', 'folder'])]),
  openUploads: z.tuple([uploads]),
  open: z.tuple([name]),
  openExample: z.tuple([element]),
  closeProject: z.tuple([]),
  newDisk: z.tuple([element, formatOptions, container]),
  listFolder: z.tuple([name]),
  newSource: z.tuple([element]),
  newProject: z.tuple([element, element]),
  createEntry: z.tuple([name, element, z.enum(['file', 'folder'])]),
  renameEntry: z.tuple([name, element]),
  deleteEntry: z.tuple([name]),
  allFiles: z.tuple([]),
  search: z.tuple([z.object({ text: name.min(1), matchCase: flag, wholeWord: flag }), unsaved]),
  keepDraft: z.tuple([z.object({ path: name, text, version: name })]),
  dropDraft: z.tuple([name]),
  versionsOf: z.tuple([names]),
  readSource: z.tuple([name]),
  exportSource: z.tuple([name, text]),
  saveSource: z.tuple([name, text, name.nullable()]),
  stop: z.tuple([count.optional()]),
  stopBuild: z.tuple([]),
  cancel: z.tuple([]),
  dragOut: z.tuple([name, names.min(1), flag]),
};
