// The calls that open, list, read and save what the user has, and their data.
import type { MachineProfile } from '@core/common/machine';
import type { Match, Query } from '@core/common/search';
import type { ContainerFormat } from '@core/disks/containers/container';
import type { FormatOptions } from '@core/disks/rbf/format-options';
import type { Question } from '@core/project/questions';
import type { BuildOrder } from './builds';
import type { Drive } from './disks';
import type { MachineState } from './machine';
import type { PageState } from './page-state';
import type { Download, Upload } from './transfer';

/** An example in the gallery of the welcome page. */
export interface Example {
  id: string;
  language: string;
  title: string;
  description: string;
  /** A disk is no template for a project. */
  isDisk?: boolean;
}

export interface Workspace {
  /** The project is absent until a folder or a source has been opened. Its question is which program is meant. */
  project?: { name: string; folder: string; arguments?: string; question?: Question };
  recent: { path: string; name: string; kind: 'folder' | 'disk' }[];
}

export interface FolderEntry {
  name: string;
  path: string;
  kind: 'folder' | 'file' | 'disk';
}

/** A file for the editor. Its path is a host path or `image,path`, and its version changes with the file's bytes. */
export interface Source {
  path: string;
  text: string;
  version: string;
  /** A source with a kind is read-only. The text of a program is its disassembly. */
  kind?: 'program' | 'built-in';
  /** The browser can only hand over a file's bytes, so a dropped source is a copy. */
  isCopy?: boolean;
}

export interface Notice {
  kind: 'info' | 'error';
  message: string;
}

/** These let the page recognise a file that was dragged out of a disk, if it is dropped on the window again. */
export interface DraggedFile {
  name: string;
  modified: number;
}

export interface Progress {
  title: string;
  done?: number;
  total?: number;
}

export interface MenuItem {
  id: string;
  menu: string;
  title: string;
  shortcut?: string;
  enabled: boolean;
}

/** What the page should show. A disk takes the place of a source only if it `insist`s. */
export type Opened = { kind: 'source'; path: string } | { kind: 'disk'; drive: string; insist: boolean };

export interface WorkspaceApi {
  /** This is the page's first call. It returns all that the page needs to draw itself. */
  start(): {
    desktop: boolean;
    examples: Example[];
    /** The type of machine that runs the shell, and the programs on disks. */
    diskMachine: MachineProfile;
    /** The type of machine that boots a disk. */
    bootMachine: MachineProfile;
    preferences: Record<string, string>;
    workspace: Workspace;
    drives: Drive[];
    machine: MachineState;
    /** The drafts are the unsaved texts that an earlier run left. */
    drafts: Source[];
    /** The tabs and the layout that the page last kept. */
    page?: PageState;
  };
  keepPageState(state: PageState): void;
  setPreference(key: string, value: string): void;
  setMenu(items: MenuItem[]): void;
  /** Shows the desktop's own dialog. */
  chooseAndOpen(kind: 'file' | 'folder'): void;
  openUploads(uploads: Upload[]): void;
  /** Opens a path that is in the recent list or in an open folder, and refuses any other. */
  open(path: string): void;
  openExample(id: string): void;
  closeProject(): void;
  /** Returns false if the user cancelled the desktop's dialog. */
  newDisk(fileName: string, options: FormatOptions, container: ContainerFormat): boolean;
  listFolder(path: string): FolderEntry[];
  newSource(name: string): void;
  /** The template is the id of an example. Returns false if the user cancelled the desktop's dialog. */
  newProject(name: string, template: string): boolean;
  createEntry(folder: string, name: string, kind: 'file' | 'folder'): void;
  /** Returns the new path. */
  renameEntry(path: string, name: string): string;
  /** Nothing is destroyed. Returns the place to which the file has been moved, such as the trash. */
  deleteEntry(path: string): string;
  /** Returns the path of every file of the project and of the open disks. */
  allFiles(): string[];
  search(query: Query, unsaved: BuildOrder['unsaved']): Match[];
  keepDraft(draft: Source): void;
  dropDraft(path: string): void;
  /** The version is null for a file that is gone, and empty for one whose disk is not open. */
  versionsOf(paths: string[]): (string | null)[];
  readSource(path: string): Source;
  /** Returns the new version, or null if the file is no longer at `version`. A null version overwrites. */
  saveSource(path: string, text: string, version: string | null): string | null;
  /** Returns the bytes that saving would store. */
  exportSource(path: string, text: string): Download;
  /** Stops a build that is under way, and the session or, if none is named, every session. */
  stop(session?: number): void;
  /** Stops a build that is under way, and leaves the sessions alone. */
  stopBuild(): void;
  /** Cancels the long job on a disk whose progress is being shown. */
  cancel(): void;
  /** Starts the desktop's drag of files out of a disk. */
  dragOut(drive: string, paths: string[], convertLineEnds: boolean): DraggedFile[];
}
