// The workbench's services, wired together. Electron and `ferrite serve` are thin shells round this.
import fs from 'node:fs';
import path from 'node:path';
import { MOST_MATCHES } from '@core/common/search';
import { UserError } from '@core/common/user-error';
import { containerForName } from '@core/disks/containers/extensions';
import { formatVolume } from '@core/disks/rbf/format';
import { DISK_MACHINE } from '@core/targets/targets';
import { tuneEngine } from '../platform/engine';
import { onHost } from '../platform/host-errors';
import { isInside, realPathOf, statOf } from '../platform/host-files';
import { now } from '../platform/time';
import { contentsOfImage, formatImage } from '../platform/whole-images';
import type { Async, DebugApi, Drive, HostApi, MachineEvents, MenuItem, Opened, Source, WorkspaceApi } from './api';
import { Builds } from './builds';
import type { DiskService } from './disks/disk-service';
import { Drafts } from './drafts';
import { DragOut } from './drag-out';
import { EXAMPLES, makeProject, unpackExample } from './examples';
import type { MachineService } from './machine-service';
import { connectPage, type Channel } from './page-connection';
import { PageLink } from './page-link';
import { ProjectFiles } from './project-files';
import { Settings } from './settings';
import { Sources } from './sources';
import { SupervisedWorker } from './supervised-worker';
import { kindOf, Workspace } from './workspace';

/** What only a desktop shell can do. */
export interface Desktop {
  chooseToOpen(kind: 'file' | 'folder'): Promise<string[]>;
  chooseToSave(fileName: string): Promise<string | undefined>;
  startDrag(files: string[]): void;
  setMenu(items: MenuItem[]): void;
  trash: (file: string) => Promise<void>;
}

export interface HostOptions {
  dataFolder: string;
  /** Where the workers' bundles are. */
  bundleFolder: string;
  desktop?: Desktop;
}

/** Beyond this a disk is left short, as writing all of it would take long. */
const MOST_FULL_LENGTH_BYTES = 16 * 1024 * 1024;
const MACHINE_SETTINGS: (keyof HostApi)[] = ['setMachineSettings', 'setSpeed', 'setTracing', 'setScreenSize'];

export class Host {
  private readonly settings: Settings;
  private readonly workspace: Workspace;
  private readonly sources: Sources;
  private readonly projectFiles: ProjectFiles;
  private readonly drafts: Drafts;
  private readonly builds: Builds;
  private readonly machine: SupervisedWorker<DiskService & MachineService & DebugApi>;
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private readonly link = new PageLink();
  private readonly dragOut = new DragOut((files) => this.options.desktop?.startDrag(files));
  /** The last of each, for a machine's worker that replaces a dead one. */
  private readonly machineSettings = new Map<keyof HostApi, unknown[]>();
  private drives: Drive[] = [];

  constructor(private readonly options: HostOptions) {
    tuneEngine(false);
    this.settings = new Settings(options.dataFolder, (message) => this.link.notice('error', message));
    for (const { kind, message } of this.settings.takeUntold()) this.link.notice(kind, message);
    this.workspace = new Workspace(this.settings, options.dataFolder);
    this.sources = new Sources(
      this.workspace,
      () => this.machine.calls,
      () => this.drives,
    );
    this.projectFiles = new ProjectFiles(this.workspace, options.desktop?.trash);
    this.drafts = new Drafts(options.dataFolder);
    const folder = options.bundleFolder;
    this.builds = new Builds(this.workspace, () => this.machine.calls, folder);
    const events: MachineEvents = {
      drivesChanged: (drives) => {
        this.drives = drives;
        void this.link.tell((page) => page.drivesChanged(drives));
      },
      machineChanged: (state) => void this.link.tell((page) => page.machineChanged(state)),
      output: (batches, traced) => this.link.tell((page) => page.output(batches, traced)),
      debugPaused: (view) => void this.link.tell((page) => page.debugPaused(view)),
      profiled: (profile) => void this.link.tell((page) => page.profiled(profile)),
      screensRewound: (screens) => void this.link.tell((page) => page.screensRewound(screens)),
      progress: (progress) => void this.link.tell((page) => page.progress(progress)),
      notice: (kind, message) => this.link.notice(kind, message),
    };
    this.machine = new SupervisedWorker({
      title: 'machine',
      script: 'machine-worker.cjs',
      folder,
      data: this.cancelled,
      events,
      onDeath: (message) => void this.recover(message),
    });
  }

  /** Returns what to call when this page has gone. */
  connect<Encoded>(channel: Channel<Encoded>): () => void {
    const connection = connectPage(channel, (name, args) => this.call(name, args));
    this.link.replace(connection);
    return () => {
      if (!this.link.holds(connection)) return;
      this.link.replace(undefined);
      if (this.machine.isRunning) void this.machine.calls.stop().catch(() => undefined);
    };
  }

  /** Opens what the user has named outside the page: on the command line, in a dialog, or by a drop. */
  async openPaths(paths: readonly string[]): Promise<void> {
    for (const file of paths) await this.openPath(file).catch(this.link.report);
  }

  /** The user has chosen to lose them. */
  dropDrafts(): void {
    this.drafts.dropAll();
  }

  runCommand(id: string): void {
    void this.link.tell((page) => page.command(id));
  }

  /** Lets a write that is under way finish, and stores a running guest's changes. A failure is told at the next start. */
  async close(): Promise<void> {
    this.link.replace(undefined);
    if (this.machine.isRunning) await this.machine.calls.stop().catch(() => undefined);
    await Promise.all(
      [this.machine, ...Object.values(this.builds.workers)].map((worker) => worker.terminate('Ferrite is closing.')),
    );
    this.settings.keepUntold(this.link.takeUntold().filter(({ kind }) => kind === 'error'));
    this.drafts.close();
    this.dragOut.close();
  }

  private readonly calls: Async<WorkspaceApi> = {
    start: async () => {
      const drafts = await this.recoverDrafts();
      const [drives, machine] = await Promise.all([this.machine.calls.drives(), this.machine.calls.state()]);
      this.link.pageIsReady();
      return {
        desktop: this.options.desktop !== undefined,
        examples: EXAMPLES,
        diskMachine: DISK_MACHINE,
        preferences: this.settings.preferences,
        workspace: this.workspace.state,
        drives,
        machine,
        drafts,
      };
    },
    setPreference: (key, value) => this.settings.setPreference(key, value),
    setMenu: (items) => this.options.desktop?.setMenu(items),
    chooseAndOpen: async (kind) => this.openPaths((await this.options.desktop?.chooseToOpen(kind)) ?? []),
    open: (file) =>
      this.openPath(this.settings.recent.some((item) => item.path === file) ? file : this.workspace.require(file)),

    openUploads: async (uploads) => {
      for (const copy of this.workspace.storeUploads(uploads)) {
        await this.openPath(copy).catch((error: unknown) => {
          fs.rmSync(copy, { recursive: true, force: true });
          this.link.report(error);
        });
      }
    },

    openExample: (id) => this.openPath(unpackExample(id, path.join(this.options.dataFolder, 'examples', id))),

    newProject: async (name, template) => {
      const { desktop, dataFolder } = this.options;
      const folder = desktop
        ? await desktop.chooseToSave(name)
        : path.join(dataFolder, 'projects', path.basename(name));
      if (folder !== undefined) await this.openPath(makeProject(template, folder));
      return folder !== undefined;
    },

    newDisk: async (fileName, options, container) => {
      const volume = formatVolume(options, now());
      const { desktop } = this.options;
      const file = desktop
        ? await desktop.chooseToSave(fileName)
        : path.join(this.workspace.project?.folder ?? this.workspace.newFolder('New disks'), path.basename(fileName));
      if (file === undefined) return false;
      // The desktop's dialog has asked about replacing.
      if (!desktop && statOf(file)) throw new UserError(`${fileName} already exists. Choose another name.`);
      if (this.drives.some(({ image }) => image === realPathOf(file)))
        throw new UserError(`${path.basename(file)} is open. Eject it first, or choose another name.`);
      const oldParts = contentsOfImage(file);
      if (oldParts.length > 1)
        throw new UserError(`${path.basename(file)} holds ${oldParts.join(', and ')}. Choose another name.`);
      const named = containerForName(path.basename(file));
      if (named !== 'raw' && named !== container)
        throw new UserError(
          `${path.basename(file)} is named like a ${named.toUpperCase()} image. Choose that container, or another name.`,
        );
      formatImage(file, { volume, container, fullLength: volume.size <= MOST_FULL_LENGTH_BYTES, force: true });
      await this.openDisk(file, true);
      return true;
    },

    listFolder: (folder) => this.workspace.list(folder),

    newSource: (name) =>
      this.calls.createEntry(
        this.workspace.project?.folder ?? this.workspace.grant(this.workspace.newFolder('Untitled')),
        name,
        'file',
      ),
    createEntry: async (folder, name, kind) => {
      const file = await this.changingFiles(() => this.projectFiles.create(folder, name, kind));
      if (kind === 'file') await this.openPath(file);
    },
    renameEntry: (file, name) => this.changingFiles(() => this.projectFiles.rename(this.unmounted(file), name)),
    deleteEntry: (file) => this.changingFiles(() => this.projectFiles.remove(this.unmounted(file))),
    projectSettings: () => this.projectFiles.settings(),
    saveProjectSettings: async (changes) => {
      this.projectFiles.saveSettings(changes);
      await this.openProject(this.workspace.project?.folder ?? '');
    },

    readSource: (file) => this.sources.read(file),
    saveSource: (file, text, version) => this.sources.save(file, text, version),
    exportSource: (file, text) => this.sources.export(file, text),
    versionsOf: (files) => Promise.all(files.map((file) => this.sources.version(file))),
    dropDraft: (file) => this.drafts.drop(file),
    keepDraft: (draft) => this.drafts.keep({ ...draft, root: this.workspace.rootOf(draft.path) }),

    allFiles: async () => {
      const folder = this.workspace.project?.folder;
      return [
        ...(folder === undefined ? [] : await this.builds.workers.checker.calls.filesUnder(folder)),
        ...(await this.machine.calls.diskFiles()),
      ];
    },

    search: async (query, unsaved) => {
      const [inFolder, onDisks] = await Promise.all([
        this.builds.workers.checker.calls.searchFolder(this.workspace.project?.folder, query, unsaved),
        this.machine.calls.searchDisks(query),
      ]);
      return [...inFolder, ...onDisks.filter(({ file }) => !Object.hasOwn(unsaved, file))].slice(0, MOST_MATCHES);
    },

    checkSource: (order) => this.builds.report(order, 'check'),
    build: (order) => this.builds.report(order, 'view'),
    run: (order, args, mode = 'run') => this.builds.run(order, args, mode),
    install: (order, drive) => this.changingFiles(() => this.builds.install(order, drive)),

    stop: async () => {
      await this.builds.stop();
      await this.machine.calls.stop();
    },

    cancel: () => void Atomics.store(this.cancelled, 0, 1),

    dragOut: (drive, paths, convertLineEnds) =>
      this.dragOut.start((folder) => this.machine.calls.extract(drive, paths, folder, convertLineEnds)),
  };

  private call(name: keyof HostApi, args: unknown[]): unknown {
    if (MACHINE_SETTINGS.includes(name)) this.machineSettings.set(name, args);
    const service: Partial<Record<keyof HostApi, unknown>> = name in this.calls ? this.calls : this.machine.calls;
    return (service[name] as (...args: unknown[]) => unknown)(...args);
  }

  /** Opens the folder or the disk of each, so that it can be saved. Its text comes back even if they are gone. */
  private async recoverDrafts(): Promise<Source[]> {
    const drafts = this.drafts.recover();
    for (const root of new Set(drafts.map((draft) => draft.root))) {
      const stats = statOf(this.workspace.grant(root));
      if (stats?.isFile()) await this.openDisk(root, false).catch(this.link.report);
      else if (stats && !this.workspace.project) await this.openProject(root).catch(this.link.report);
    }
    return drafts.map(({ path, text, version }) => ({ path, text, version }));
  }

  private async changingFiles<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const result = await work();
    this.announceWorkspace();
    return result;
  }

  private unmounted(file: string): string {
    const drive = this.drives.find(({ image }) => isInside(realPathOf(file), image));
    if (drive) throw new UserError(`${drive.fileName} is open as /${drive.name}. Eject it first.`);
    return file;
  }

  private async openPath(file: string): Promise<void> {
    const stats = onHost(file, () => fs.statSync(file));
    if (stats.isDirectory()) {
      const source = await this.openProject(file);
      if (source) this.show({ kind: 'source', path: source });
      return;
    }
    const kind = stats.isFile() ? kindOf(file) : 'disk';
    if (kind === 'disk') return this.openDisk(file, false);
    const [real, folder] = [realPathOf(file), this.workspace.project?.folder];
    if (folder === undefined || !isInside(folder, real)) await this.openProject(path.dirname(real));
    this.show({ kind: 'source', path: real });
  }

  private async openProject(folder: string): Promise<string | undefined> {
    const source = await this.workspace.openProject(folder);
    const { name = '', folder: real = folder } = this.workspace.project ?? {};
    await this.machine.calls.setProjectFolder(real);
    this.settings.remember({ path: real, name, kind: 'folder' });
    this.announceWorkspace();
    return source;
  }

  private async openDisk(file: string, isNew: boolean): Promise<void> {
    const image = realPathOf(file);
    const drive = await this.machine.calls.mount({ image, isCopy: this.workspace.isCopy(image) });
    this.settings.remember({ path: this.workspace.grant(image), name: path.basename(file), kind: 'disk' });
    this.announceWorkspace();
    this.show({ kind: 'disk', drive, insist: isNew });
  }

  /** The journal has kept the images whole, so they are simply opened again. */
  private async recover(message: string): Promise<void> {
    void this.link.tell((page) => page.machineChanged({ running: false, ending: { reason: 'fault', message } }));
    void this.link.tell((page) => page.progress(null));
    const { drives } = this;
    const undo = drives.some(({ undo }) => undo)
      ? ' The disks are whole, but their changes can no longer be undone.'
      : '';
    this.link.notice('error', message + undo);
    this.drives = [];
    void this.link.tell((page) => page.drivesChanged([]));
    await this.machine.calls.setProjectFolder(this.workspace.project?.folder).catch(() => undefined);
    for (const [name, args] of this.machineSettings)
      await Promise.resolve(this.call(name, args)).catch(() => undefined);
    for (const { image, name, isCopy, writeProtected } of drives) {
      await this.machine.calls.mount({ image, name, isCopy, writeProtected }).catch(this.link.report);
    }
  }

  private announceWorkspace(): void {
    void this.link.tell((page) => page.workspaceChanged(this.workspace.state));
  }

  private show(opened: Opened): void {
    this.link.announce((page) => page.show(opened));
  }
}
