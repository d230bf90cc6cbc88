// The host is everything of the workbench that is not in the page. Electron and `ferrite serve` are thin shells round
// it.
//
// It answers the page's calls (api/), and does the light work itself: settings, drafts, and the project's files. All
// that can take long is on worker threads, so that the page is always answered. Two threads build (builds.ts). A third,
// the machine's, owns the open disks and runs the guests; every call that the host does not answer itself is passed on
// to that one.
import fs from 'node:fs';
import path from 'node:path';
import { MAX_MATCHES } from '@core/common/search';
import { messageOf, UserError } from '@core/common/user-error';
import { formatVolume } from '@core/disks/rbf/format';
import { DISK_MACHINE } from '@core/targets/targets';
import { tuneEngine } from '../platform/engine';
import { onHost } from '../platform/host-errors';
import { isInside, realPathOf, statOf } from '../platform/host-files';
import { now } from '../platform/time';
import type {
  Async,
  BuildApi,
  ProjectApi,
  DebugApi,
  Drive,
  HostApi,
  MachineEvents,
  MenuItem,
  Opened,
  Source,
  TestFileApi,
  WorkspaceApi,
} from './api';
import { Builds } from './builds';
import type { DiskService } from './disks/disk-service';
import { Drafts } from './drafts';
import { DragOut } from './drag-out';
import { EXAMPLES, makeProject, unpackExample } from './examples';
import { LastSession } from './last-session';
import type { MachineService } from './machine-service';
import { writeNewDisk } from './new-disk';
import { connectPage, type Channel } from './page-connection';
import { PageLink } from './page-link';
import { ProjectFiles } from './project-files';
import { Settings } from './settings';
import { Sources } from './sources';
import { SupervisedWorker } from './supervised-worker';
import { listTestFiles, readRunFiles } from './test-files';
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
  /** The workers' bundles are in this folder. */
  bundleFolder: string;
  desktop?: Desktop;
}

/** These calls set something on the machine's thread, and so must be made again on a thread that replaces it. */
const MACHINE_SETTINGS: (keyof HostApi)[] = ['setMachineSettings', 'setSpeed', 'setTracing'];

export class Host {
  readonly lastSession: LastSession;
  private readonly settings: Settings;
  private readonly workspace: Workspace;
  private readonly sources: Sources;
  private readonly projectFiles: ProjectFiles;
  private readonly drafts: Drafts;
  private readonly builds: Builds;
  private readonly machine: SupervisedWorker<DiskService & MachineService & DebugApi>;
  /** The machine's thread takes no messages during a long job on a disk, so Cancel reaches it through shared memory. */
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private readonly link = new PageLink();
  private readonly dragOut = new DragOut((files) => this.options.desktop?.startDrag(files));
  /** This holds the arguments of the last call of each of the MACHINE_SETTINGS. */
  private readonly machineSettings = new Map<keyof HostApi, unknown[]>();
  private drives: Drive[] = [];
  /** This settles when the last session's project and disks are open again. */
  private restoring = Promise.resolve();

  constructor(private readonly options: HostOptions) {
    tuneEngine(false);
    this.settings = new Settings(options.dataFolder, (message) => this.link.notice('error', message));
    for (const { kind, message } of this.settings.takeUntold()) this.link.notice(kind, message);
    this.lastSession = new LastSession(options.dataFolder);
    this.workspace = new Workspace(this.settings, options.dataFolder);
    this.sources = new Sources(
      this.workspace,
      () => this.machine.calls,
      () => this.drives,
    );
    this.projectFiles = new ProjectFiles(this.workspace, options.desktop?.trash);
    this.drafts = new Drafts(options.dataFolder);
    const folder = options.bundleFolder;
    this.builds = new Builds(
      this.workspace,
      () => this.machine.calls,
      folder,
      (progress) => {
        void this.link.tell((page) => page.buildProgress(progress));
      },
    );
    const events: MachineEvents = {
      drivesChanged: (drives) => {
        this.drives = drives;
        this.noteSession();
        void this.link.tell((page) => page.drivesChanged(drives));
      },
      machineChanged: (state) => void this.link.tell((page) => page.machineChanged(state)),
      machineNotice: (...told) => void this.link.tell((page) => page.machineNotice(...told)),
      output: (...output) => this.link.tell((page) => page.output(...output)),
      debugPaused: (view) => void this.link.tell((page) => page.debugPaused(view)),
      profiled: (profile) => void this.link.tell((page) => page.profiled(profile)),
      screensRewound: (...rewound) => void this.link.tell((page) => page.screensRewound(...rewound)),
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

  /** Connects a page, in place of any other. Returns what to call when this page has gone. */
  connect<Encoded>(channel: Channel<Encoded>): () => void {
    const connection = connectPage(channel, (name, args) => this.call(name, args));
    this.link.replace(connection);
    return () => {
      if (!this.link.holds(connection)) return;
      this.link.replace(undefined);
      if (this.machine.isRunning) void this.machine.calls.stop().catch(() => undefined);
    };
  }

  /** Opens what Ferrite was started with. If that is nothing, it brings back what was open when it last closed. */
  async begin(paths: readonly string[]): Promise<void> {
    if (paths.length > 0) {
      const { page } = this.lastSession.values;
      this.lastSession.note({ page: page && { ...page, tabs: [] } });
      return this.openPaths(paths);
    }
    this.restoring = this.restore();
    return this.restoring;
  }

  /** Opens what the user has named outside the page: on the command line, in a dialog, or by a drop. */
  async openPaths(paths: readonly string[]): Promise<void> {
    await this.restoring;
    for (const file of paths) await this.openPath(file).catch(this.link.report);
  }

  /** Forgets all unsaved text, once the user has chosen to discard it. */
  dropDrafts(): void {
    this.drafts.dropAll();
  }

  /** Has the page carry out a command that was chosen in a native menu. */
  runCommand(id: string): void {
    void this.link.tell((page) => page.command(id));
  }

  /**
   * Lets a write that is under way finish, and stores a running guest's changes. A failure is told at the next start.
   */
  async close(): Promise<void> {
    this.link.replace(undefined);
    if (this.machine.isRunning) await this.machine.calls.stop().catch(() => undefined);
    const workers = [this.machine, ...Object.values(this.builds.workers)];
    await Promise.all(workers.map((worker) => worker.terminate('Ferrite is closing.')));
    this.settings.keepUntold(this.link.takeUntold().filter(({ kind }) => kind === 'error'));
    this.lastSession.flush();
    this.drafts.close();
    this.dragOut.close();
  }

  /** These are the calls that the host answers itself. api/ describes each. */
  private readonly calls: Async<WorkspaceApi & ProjectApi & BuildApi & Omit<TestFileApi, 'stopTest'>> = {
    start: async () => {
      await this.restoring;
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
        page: this.lastSession.values.page,
      };
    },
    keepPageState: (page) => this.lastSession.note({ page }),
    setPreference: (key, value) => this.settings.setPreference(key, value),
    setMenu: (items) => this.options.desktop?.setMenu(items),
    chooseAndOpen: async (kind) => this.openPaths((await this.options.desktop?.chooseToOpen(kind)) ?? []),
    open: (file) => {
      const isRecent = this.settings.recent.some((item) => item.path === file);
      return this.openPath(isRecent ? file : this.workspace.require(file));
    },

    openUploads: async (uploads) => {
      for (const copy of this.workspace.storeUploads(uploads)) {
        await this.openPath(copy).catch((error: unknown) => {
          fs.rmSync(copy, { recursive: true, force: true });
          this.link.report(error);
        });
      }
    },

    openExample: (id) => this.openPath(unpackExample(id, path.join(this.options.dataFolder, 'examples', id))),

    closeProject: async () => {
      this.workspace.project = undefined;
      await this.machine.calls.setProjectFolder(undefined);
      this.announceWorkspace();
    },

    newProject: async (name, template) => {
      const folder = await this.placeForNew(name, () => path.join(this.options.dataFolder, 'projects'));
      if (folder === undefined) return false;
      await this.openPath(makeProject(template, folder));
      return true;
    },

    newDisk: async (fileName, options, container) => {
      // The volume is made first, so that bad options are refused before a dialog opens.
      const volume = formatVolume(options, now());
      const { workspace } = this;
      const file = await this.placeForNew(
        fileName,
        () => workspace.project?.folder ?? workspace.newFolder('New disks'),
      );
      if (file === undefined) return false;
      // The desktop's dialog has asked about replacing, but in a browser nothing has.
      if (!this.options.desktop && statOf(file))
        throw new UserError(`${fileName} already exists. Choose another name.`);
      writeNewDisk(file, { volume, container }, this.drives);
      await this.openDisk(file, true);
      return true;
    },

    listFolder: (folder) => this.workspace.list(folder),

    newSource: (name) => {
      const { workspace } = this;
      const folder = workspace.project?.folder ?? workspace.grant(workspace.newFolder('Untitled'));
      return this.calls.createEntry(folder, name, 'file');
    },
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
      const inFolder = folder === undefined ? [] : await this.builds.workers.checker.calls.filesUnder(folder);
      return [...inFolder, ...(await this.machine.calls.diskFiles())];
    },

    search: async (query, unsaved) => {
      const [inFolder, onDisks] = await Promise.all([
        this.builds.workers.checker.calls.searchFolder(this.workspace.project?.folder, query, unsaved),
        this.machine.calls.searchDisks(query),
      ]);
      return [...inFolder, ...onDisks.filter(({ file }) => !Object.hasOwn(unsaved, file))].slice(0, MAX_MATCHES);
    },

    checkSource: (order) => this.builds.report(order, 'check'),
    build: (order) => this.builds.report(order, 'view'),
    run: async (order, args, mode = 'run', files = {}) =>
      this.builds.run(order, args, mode, await readRunFiles(files, this.sources, order.unsaved)),
    testFiles: (entry) => listTestFiles(entry, this.workspace, this.machine.calls),
    runTest: async (order, args, files) =>
      this.builds.runTest(order, args, await readRunFiles(files, this.sources, order.unsaved)),
    install: (order, drive) => this.changingFiles(() => this.builds.install(order, drive)),

    stop: async (session) => {
      this.builds.stop();
      await this.machine.calls.stop(session);
    },
    stopBuild: () => this.builds.stop(),

    cancel: () => {
      Atomics.store(this.cancelled, 0, 1);
    },

    dragOut: (drive, paths, convertLineEnds) =>
      this.dragOut.start((folder) => this.machine.calls.extract(drive, paths, folder, convertLineEnds)),
  };

  private call(name: keyof HostApi, args: unknown[]): unknown {
    if (MACHINE_SETTINGS.includes(name)) this.machineSettings.set(name, args);
    const service: Partial<Record<keyof HostApi, unknown>> = name in this.calls ? this.calls : this.machine.calls;
    return (service[name] as (...args: unknown[]) => unknown)(...args);
  }

  /** The desktop asks the user where a new file is to go. A browser cannot, so there it goes in `defaultFolder`. */
  private async placeForNew(name: string, defaultFolder: () => string): Promise<string | undefined> {
    const { desktop } = this.options;
    return desktop ? desktop.chooseToSave(name) : path.join(defaultFolder(), path.basename(name));
  }

  /**
   * Opens the folder or the disk of each draft, so that it can be saved. The text comes back even if those are gone.
   */
  private async recoverDrafts(): Promise<Source[]> {
    const drafts = this.drafts.recover();
    for (const root of new Set(drafts.map((draft) => draft.root))) {
      const stats = statOf(this.workspace.grant(root));
      if (stats?.isFile()) await this.openDisk(root, false).catch(this.link.report);
      else if (stats && !this.workspace.project) await this.openProject(root).catch(this.link.report);
    }
    return drafts.map(({ path, text, version }) => ({ path, text, version }));
  }

  /** A folder or a disk that has gone since is left out, with a notice. */
  private async restore(): Promise<void> {
    const { project, disks } = this.lastSession.values;
    const leaveOut = (error: unknown): void =>
      this.link.notice('info', `Not all that was open last time has come back. ${messageOf(error)}`);
    if (project !== undefined && statOf(project)?.isDirectory()) await this.openProject(project).catch(leaveOut);
    else if (project !== undefined) leaveOut(new UserError(`${project} is gone.`));
    for (const disk of disks) {
      const image = this.workspace.grant(disk.image);
      await this.machine.calls.mount({ ...disk, image, isCopy: this.workspace.isCopy(image) }).catch(leaveOut);
    }
  }

  private noteSession(): void {
    const disks = this.drives.map(({ image, name, writeProtected, readOnlyReason }) => ({
      image,
      name,
      writeProtected: writeProtected && readOnlyReason === undefined,
    }));
    this.lastSession.note({ project: this.workspace.project?.folder, disks });
  }

  /** Does some work on the project's files, and then has the page list them again. */
  private async changingFiles<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const result = await work();
    this.announceWorkspace();
    return result;
  }

  /** Returns the path, and throws if it is an open disk image or a folder that holds one. */
  private unmounted(file: string): string {
    const drive = this.drives.find(({ image }) => isInside(realPathOf(file), image));
    if (drive) throw new UserError(`${drive.fileName} is open as /${drive.name}. Eject it first.`);
    return file;
  }

  /** Opens a folder as the project, an image as a drive, and any other file in the editor. */
  private async openPath(file: string): Promise<void> {
    const stats = onHost(file, () => fs.statSync(file));
    if (stats.isDirectory()) {
      const source = await this.openProject(file);
      if (source) this.show({ kind: 'source', path: source });
      return;
    }
    const kind = stats.isFile() ? kindOf(file) : 'disk';
    if (kind === 'disk') return this.openDisk(file, false);
    const real = realPathOf(file);
    const folder = this.workspace.project?.folder;
    if (folder === undefined || !isInside(folder, real)) await this.openProject(path.dirname(real));
    this.show({ kind: 'source', path: real });
  }

  /** Returns the source to show first, if the project has one. */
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

  /**
   * Sets up a new machine thread after the last has died. The journal has kept the images whole, so they are opened
   * again.
   */
  private async recover(message: string): Promise<void> {
    void this.link.tell((page) => page.machineChanged({ running: false, ending: { reason: 'fault', message } }));
    void this.link.tell((page) => page.progress(null));
    const { drives } = this;
    const hadUndo = drives.some(({ undo }) => undo);
    const remark = hadUndo ? ' The disks are whole, but their changes can no longer be undone.' : '';
    this.link.notice('error', message + remark);
    this.drives = [];
    void this.link.tell((page) => page.drivesChanged([]));
    await this.machine.calls.setProjectFolder(this.workspace.project?.folder).catch(() => undefined);
    for (const [name, args] of this.machineSettings)
      await Promise.resolve(this.call(name, args)).catch(() => undefined);
    for (const { image, name, isCopy, writeProtected, isSystem } of drives) {
      await this.machine.calls.mount({ image, name, isCopy, writeProtected, isSystem }).catch(this.link.report);
    }
  }

  private announceWorkspace(): void {
    this.noteSession();
    void this.link.tell((page) => page.workspaceChanged(this.workspace.state));
  }

  private show(opened: Opened): void {
    this.link.announce((page) => page.show(opened));
  }
}
