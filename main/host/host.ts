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
import { UserError } from '@core/common/user-error';
import { formatVolume } from '@core/disks/rbf/format';
import { BOOT_MACHINE, DISK_MACHINE } from '@core/targets/targets';
import { tuneEngine } from '../platform/engine';
import { isInside, realPathOf, statOf } from '../platform/host-files';
import { now } from '../platform/time';
import type { Async, BuildApi, ProjectApi, HostApi, MachineEvents, MenuItem, TestFileApi, WorkspaceApi } from './api';
import { Builds } from './builds';
import type { DebugService } from './debug-service';
import type { DiskService } from './disks/disk-service';
import { Drafts } from './drafts';
import { DragOut } from './drag-out';
import { EXAMPLES, makeProject, provideExample } from './examples';
import { LastSession } from './last-session';
import type { MachineService } from './machine-service';
import { Names } from './names';
import { writeNewDisk } from './new-disk';
import { Opener } from './opener';
import { connectPage, type Channel } from './page-connection';
import { PageLink } from './page-link';
import { ProjectFiles } from './project-files';
import { ProjectSettings } from './project-settings';
import { Settings } from './settings';
import { Sources } from './sources';
import { SupervisedWorker } from './supervised-worker';
import { listTestFiles, readRunFiles } from './test-files';
import { Workspace } from './workspace';

/** What only a desktop shell can do. */
export interface Desktop {
  chooseToOpen(kind: 'file' | 'folder'): Promise<string[]>;
  chooseToSave(fileName: string): Promise<string | undefined>;
  startDrag(files: string[]): void;
  paste(): void;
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
  readonly opener: Opener;
  private readonly settings: Settings;
  private readonly workspace: Workspace;
  private readonly sources: Sources;
  private readonly projectFiles: ProjectFiles;
  private readonly projectSettings: ProjectSettings;
  private readonly drafts: Drafts;
  private readonly builds: Builds;
  private readonly names: Names;
  private readonly machine: SupervisedWorker<DiskService & MachineService & DebugService>;
  /** The machine's thread takes no messages during a long job on a disk, so Cancel reaches it through shared memory. */
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private readonly link = new PageLink();
  private readonly dragOut = new DragOut((files) => this.options.desktop?.startDrag(files));
  /** This holds the arguments of the last call of each of the MACHINE_SETTINGS. */
  private readonly machineSettings = new Map<keyof HostApi, unknown[]>();

  constructor(private readonly options: HostOptions) {
    tuneEngine(false);
    this.settings = new Settings(options.dataFolder, (message) => this.link.notice('error', message));
    for (const { kind, message } of this.settings.takeUntold()) this.link.notice(kind, message);
    this.lastSession = new LastSession(options.dataFolder);
    this.workspace = new Workspace(this.settings, options.dataFolder);
    this.opener = new Opener(
      this.workspace,
      this.settings,
      this.lastSession,
      this.link,
      () => this.machine.calls,
      (folder) => this.builds.mainSource(folder),
    );
    this.sources = new Sources(
      this.workspace,
      () => this.machine.calls,
      () => this.opener.drives,
    );
    this.projectFiles = new ProjectFiles(this.workspace, options.desktop?.trash);
    this.projectSettings = new ProjectSettings(this.workspace, this.sources, this.settings);
    this.drafts = new Drafts(options.dataFolder);
    const folder = options.bundleFolder;
    this.names = new Names(this.workspace, () => this.projectSettings.choices, folder, options.desktop);
    this.builds = new Builds(
      this.workspace,
      () => this.projectSettings.choices,
      () => this.machine.calls,
      folder,
      (progress) => {
        void this.link.tell((page) => page.buildProgress(progress));
      },
    );
    const events: MachineEvents = {
      drivesChanged: (drives) => this.opener.noteDrives(drives),
      driveWireChanged: (state) => void this.link.tell((page) => page.driveWireChanged(state)),
      machineChanged: (state) => void this.link.tell((page) => page.machineChanged(state)),
      machineNotice: (...told) => void this.link.tell((page) => page.machineNotice(...told)),
      output: (...output) => this.link.tell((page) => page.output(...output)),
      screenChanged: (...changed) => this.link.tell((page) => page.screenChanged(...changed)),
      soundMade: (...sound) => void this.link.tell((page) => page.soundMade(...sound)),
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

  /** Opens what the user has named outside the page: on the command line, in a dialog, or by a drop. */
  openPaths(paths: readonly string[]): Promise<void> {
    return this.opener.openPaths(paths);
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
    const workers = [this.machine, this.names.worker, ...Object.values(this.builds.workers)];
    await Promise.all(workers.map((worker) => worker.terminate('Ferrite is closing.')));
    this.settings.keepUntold(this.link.takeUntold().filter(({ kind }) => kind === 'error'));
    this.lastSession.flush();
    this.drafts.close();
    this.dragOut.close();
  }

  /** These are the calls that the host answers itself. api/ describes each. */
  private readonly calls: Async<WorkspaceApi & ProjectApi & BuildApi & Omit<TestFileApi, 'stopTest'>> = {
    start: async () => {
      const drafts = await this.opener.recoverDrafts(this.drafts);
      const [drives, machine] = await Promise.all([this.machine.calls.drives(), this.machine.calls.state()]);
      this.link.pageIsReady();
      return {
        desktop: this.options.desktop !== undefined,
        examples: EXAMPLES,
        diskMachine: DISK_MACHINE,
        bootMachine: BOOT_MACHINE,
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
    chooseAndOpen: async (kind) => this.opener.openPaths((await this.options.desktop?.chooseToOpen(kind)) ?? []),
    open: (file) => {
      const isRecent = this.settings.recent.some((item) => item.path === file);
      return this.opener.openPath(isRecent ? file : this.workspace.require(file));
    },

    openUploads: async (uploads) => {
      for (const copy of this.workspace.storeUploads(uploads)) {
        await this.opener.openPath(copy).catch((error: unknown) => {
          fs.rmSync(copy, { recursive: true, force: true });
          this.link.report(error);
        });
      }
    },

    openExample: async (id) =>
      this.opener.openPath(await provideExample(id, path.join(this.options.dataFolder, 'examples', id))),

    closeProject: async () => {
      this.workspace.project = undefined;
      await this.machine.calls.setProjectFolder(undefined);
      this.opener.announceWorkspace();
    },

    newProject: async (name, template) => {
      const folder = await this.placeForNew(name, () => path.join(this.options.dataFolder, 'projects'));
      if (folder === undefined) return false;
      await this.opener.openPath(makeProject(template, folder));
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
      writeNewDisk(file, { volume, container }, this.opener.drives);
      await this.opener.openDisk(file, true);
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
      if (kind === 'file') await this.opener.openPath(file);
    },
    renameEntry: (file, name) => this.changingFiles(() => this.projectFiles.rename(this.unmounted(file), name)),
    deleteEntry: (file) => this.changingFiles(() => this.projectFiles.remove(this.unmounted(file))),
    projectSettings: (file) => this.projectSettings.read(file),
    saveProjectSettings: async (changes, file) => {
      await this.projectSettings.save(changes, file);
      if (this.workspace.project) await this.opener.openProject(this.workspace.project.folder);
    },
    answerQuestion: (id) => this.projectSettings.remember(id),
    mainSource: () => this.opener.findMainSource(),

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
    buildForDebugger: (...order) => this.builds.buildForDebugger(...order),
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
    const own = [this.calls, this.names.calls].find((calls) => name in calls);
    const service: Partial<Record<keyof HostApi, unknown>> = own ?? this.machine.calls;
    return (service[name] as (...args: unknown[]) => unknown)(...args);
  }

  /** The desktop asks the user where a new file is to go. A browser cannot, so there it goes in `defaultFolder`. */
  private async placeForNew(name: string, defaultFolder: () => string): Promise<string | undefined> {
    const { desktop } = this.options;
    return desktop ? desktop.chooseToSave(name) : path.join(defaultFolder(), path.basename(name));
  }

  /** Does some work on the project's files, and then has the page list them again. */
  private async changingFiles<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const result = await work();
    this.opener.announceWorkspace();
    return result;
  }

  /** Returns the path, and throws if it is an open disk image or a folder that holds one. */
  private unmounted(file: string): string {
    const drive = this.opener.drives.find(({ image }) => isInside(realPathOf(file), image));
    if (drive) throw new UserError(`${drive.fileName} is open as /${drive.name}. Eject it first.`);
    return file;
  }

  /**
   * Sets up a new machine thread after the last has died. The journal has kept the images whole, so they are opened
   * again.
   */
  private async recover(message: string): Promise<void> {
    void this.link.tell((page) => page.machineChanged({ running: false, ending: { reason: 'fault', message } }));
    void this.link.tell((page) => page.progress(null));
    const { drives } = this.opener;
    const hadUndo = drives.some(({ undo }) => undo);
    const remark = hadUndo ? ' The disks are whole, but their changes can no longer be undone.' : '';
    this.link.notice('error', message + remark);
    this.opener.noteDrives([]);
    await this.machine.calls.setProjectFolder(this.workspace.project?.folder).catch(() => undefined);
    for (const [name, args] of this.machineSettings)
      await Promise.resolve(this.call(name, args)).catch(() => undefined);
    await this.opener.remount(drives);
  }
}
