// The workbench's services, wired together. Electron and `ferrite serve` are thin shells round this.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { messageOf, UserError } from '@core/common/user-error';
import { newImage } from '@core/rbf/convert';
import { formatVolume } from '@core/rbf/format';
import { tuneEngine } from '../platform/engine';
import { splitImagePath } from '../platform/files';
import { onHost } from '../platform/host-errors';
import { isInside, realPathOf, saveHostFile, statOf } from '../platform/host-files';
import { saveImage } from '../platform/image-file';
import { now } from '../platform/time';
import type {
  BuildOrder,
  BuildReport,
  Drive,
  HostApi,
  MachineEvents,
  MenuItem,
  Opened,
  PageApi,
  Remote,
  WorkspaceApi,
} from './api';
import type { buildInWorkspace, Built } from './build-service';
import type { DiskService } from './disks/disk-service';
import { EXAMPLES, unpackExample } from './examples';
import type { MachineService } from './machine-service';
import { connectPage, type Channel, type PageConnection } from './page-connection';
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
}

export interface HostOptions {
  dataFolder: string;
  /** Where the workers' bundles are. */
  bundleFolder: string;
  desktop?: Desktop;
}

type Async<Api> = {
  [Name in keyof Api]: Api[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Result | Promise<Result>
    : never;
};

/** Beyond this a disk is left short, as writing all of it would take long. */
const MOST_FULL_LENGTH_BYTES = 16 * 1024 * 1024;

export class Host {
  private readonly settings: Settings;
  private readonly workspace: Workspace;
  private readonly sources: Sources;
  private readonly builder: SupervisedWorker<{ build: typeof buildInWorkspace }>;
  private readonly machine: SupervisedWorker<DiskService & MachineService>;
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private connection: PageConnection | undefined;
  /** What a page has missed by not being there yet. */
  private missed: ((page: Remote<PageApi>) => Promise<void>)[] | undefined = [];
  private drives: Drive[] = [];
  private buildsUnderWay = 0;
  private dragFolder: string | undefined;

  constructor(private readonly options: HostOptions) {
    tuneEngine();
    this.settings = new Settings(options.dataFolder);
    this.workspace = new Workspace(this.settings, options.dataFolder);
    this.sources = new Sources(
      this.workspace,
      () => this.machine.calls,
      () => this.drives,
    );
    const folder = options.bundleFolder;
    this.builder = new SupervisedWorker({
      title: 'builder',
      script: 'build-worker.cjs',
      folder,
      events: {},
      onDeath: () => undefined,
    });
    const events: MachineEvents = {
      drivesChanged: (drives) => {
        this.drives = drives;
        void this.tell((page) => page.drivesChanged(drives));
      },
      machineChanged: (state) => void this.tell((page) => page.machineChanged(state)),
      output: (batches, traced) => this.tell((page) => page.output(batches, traced)),
      progress: (progress) => void this.tell((page) => page.progress(progress)),
      notice: (kind, message) => this.announce((page) => page.notice(kind, message)),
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

  /** There is one page at a time. Returns what to call when this one has gone. */
  connect(channel: Channel): () => void {
    this.connection?.close();
    this.missed ??= [];
    const connection = (this.connection = connectPage(channel, (name, args) => {
      const service: Partial<Record<keyof HostApi, unknown>> = name in this.calls ? this.calls : this.machine.calls;
      return (service[name] as (...args: unknown[]) => unknown)(...args);
    }));
    return () => {
      if (this.connection !== connection) return;
      this.connection = undefined;
      connection.close();
      if (this.machine.isRunning) void this.machine.calls.stop().catch(() => undefined);
    };
  }

  /** Opens what the user has named outside the page: on the command line, in a dialog, or by a drop. */
  async openPaths(paths: readonly string[]): Promise<void> {
    for (const file of paths) {
      await this.openPath(file).catch((error: unknown) =>
        this.announce((page) => page.notice('error', messageOf(error))),
      );
    }
  }

  runCommand(id: string): void {
    void this.tell((page) => page.command(id));
  }

  /** Lets a write that is under way finish, and stores a running guest's changes. */
  async close(): Promise<void> {
    if (this.machine.isRunning) await this.machine.calls.stop().catch(() => undefined);
    await Promise.all([this.machine, this.builder].map((worker) => worker.terminate('Ferrite is closing.')));
    if (this.dragFolder) fs.rmSync(this.dragFolder, { recursive: true, force: true });
  }

  private readonly calls: Async<WorkspaceApi> = {
    start: async () => {
      const [drives, machine] = await Promise.all([this.machine.calls.drives(), this.machine.calls.state()]);
      const missed = this.missed ?? [];
      this.missed = undefined;
      setImmediate(() => missed.forEach((message) => void this.tell(message)));
      return {
        desktop: this.options.desktop !== undefined,
        examples: EXAMPLES,
        preferences: this.settings.preferences,
        workspace: this.workspace.state,
        drives,
        machine,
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
          this.announce((page) => page.notice('error', messageOf(error)));
        });
      }
    },

    openExample: async (id) => {
      const source = unpackExample(id, this.options.dataFolder);
      await this.openProject(path.dirname(source));
      this.show({ kind: 'source', path: realPathOf(source) });
    },

    newDisk: async (fileName, options, container) => {
      const volume = formatVolume(options, now());
      const content = newImage(volume, container, volume.size <= MOST_FULL_LENGTH_BYTES);
      const { desktop } = this.options;
      const file = desktop
        ? await desktop.chooseToSave(fileName)
        : path.join(this.workspace.project?.folder ?? this.workspace.newFolder('New disks'), path.basename(fileName));
      if (file === undefined) return false;
      // The desktop's dialog has asked about replacing.
      if (!desktop && statOf(file)) throw new UserError(`${fileName} already exists. Choose another name.`);
      if (this.drives.some(({ image }) => image === realPathOf(file)))
        throw new UserError(`${path.basename(file)} is open. Eject it first, or choose another name.`);
      saveImage(file, content);
      await this.openDisk(file, true);
      return true;
    },

    listFolder: (folder) => this.workspace.list(folder),

    newSource: async (name) => {
      const file = path.join(
        this.workspace.project?.folder ?? this.workspace.newFolder('Untitled'),
        path.basename(name),
      );
      onHost(name, () => fs.writeFileSync(file, '', { flag: 'wx' }));
      await this.openPath(file);
      this.announceWorkspace();
    },

    readSource: (file) => this.sources.read(file),
    saveSource: (file, text, version) => this.sources.save(file, text, version),
    build: async (order) => reportOf(await this.build(order)),

    run: async (order, args) => {
      const built = await this.build(order);
      const { plan, build } = built;
      if (plan && build.program) {
        for (const file of Object.values(plan.mounts)) this.workspace.require(file);
        await this.machine.calls.start({
          target: plan.target,
          program: build.program,
          arguments: args,
          folder: plan.folder,
          mounts: plan.mounts,
        });
      }
      return reportOf(built);
    },

    install: async (order, drive) => {
      const built = await this.build(order);
      return { ...reportOf(built), written: await this.install(built, drive) };
    },

    stop: async () => {
      if (this.buildsUnderWay > 0) await this.builder.terminate('The build was stopped.');
      await this.machine.calls.stop();
    },

    cancel: () => void Atomics.store(this.cancelled, 0, 1),

    dragOut: async (drive, paths, convertLineEnds) => {
      const folder = fs.mkdtempSync(
        path.join((this.dragFolder ??= fs.mkdtempSync(path.join(os.tmpdir(), 'ferrite-'))), 'drag-'),
      );
      await this.machine.calls.extract(drive, paths, folder, convertLineEnds);
      this.options.desktop?.startDrag(fs.readdirSync(folder).map((name) => path.join(folder, name)));
    },
  };

  private async build(order: BuildOrder): Promise<Built> {
    this.workspace.require(splitImagePath(order.entry)?.image ?? order.entry);
    this.buildsUnderWay++;
    try {
      return await this.builder.calls.build(order, this.workspace.project?.folder, this.workspace.granted);
    } finally {
      this.buildsUnderWay--;
    }
  }

  private async install({ plan, build: { program } }: Built, drive: string | null): Promise<string[]> {
    if (!plan || !program) return [];
    const onDisk = async (drive: string, directory: string): Promise<string> =>
      `/${drive}${await this.machine.calls.installProgram(drive, directory, program)}`;
    if (drive !== null) return [await onDisk(drive, 'CMDS')];
    const inImage = splitImagePath(plan.install ?? plan.folder);
    const written = inImage
      ? [
          await onDisk(
            await this.machine.calls.mount({ image: this.workspace.require(inImage.image) }),
            plan.install ? inImage.inner : 'CMDS',
          ),
        ]
      : [];
    if (splitImagePath(plan.folder)) return written;
    const output = this.workspace.require(path.resolve(plan.folder, plan.output));
    if (plan.sources.some((source) => realPathOf(source) === output))
      throw new UserError(`${plan.output} is a source, so the program cannot be written there.`);
    saveHostFile(output, program.bytes);
    this.announceWorkspace();
    return [path.basename(output), ...written];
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
    if (kind === 'module')
      throw new UserError(
        `${path.basename(file)} is an OS-9 module. Drop it into an open disk, and run it from there.`,
      );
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
    void this.tell((page) => page.machineChanged({ running: false, ending: { reason: 'fault', message } }));
    void this.tell((page) => page.progress(null));
    this.announce((page) => page.notice('error', message));
    const { drives } = this;
    this.drives = [];
    void this.tell((page) => page.drivesChanged([]));
    await this.machine.calls.setProjectFolder(this.workspace.project?.folder).catch(() => undefined);
    for (const { image, name, isCopy, writeProtected } of drives) {
      await this.machine.calls
        .mount({ image, name, isCopy, writeProtected })
        .catch((error: unknown) => this.announce((page) => page.notice('error', messageOf(error))));
    }
  }

  private announceWorkspace(): void {
    void this.tell((page) => page.workspaceChanged(this.workspace.state));
  }

  private show(opened: Opened): void {
    this.announce((page) => page.show(opened));
  }

  /** For what must not be lost if no page is ready. */
  private announce(message: (page: Remote<PageApi>) => Promise<void>): void {
    if (this.missed) this.missed.push(message);
    else void this.tell(message);
  }

  /** A page that has gone is no fault. */
  private async tell(message: (page: Remote<PageApi>) => Promise<void>): Promise<void> {
    if (this.connection) await message(this.connection.page).catch(() => undefined);
  }
}

function reportOf({ build: { program, ...build }, plan }: Built): BuildReport {
  return { ...build, name: plan?.name ?? '', size: program?.bytes.length };
}
