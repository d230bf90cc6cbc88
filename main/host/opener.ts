// Opens what the user names: a folder as the project, an image as a drive, and any other file in the editor. It keeps
// the record of what is open, and from that opens it all again at the next start.
import fs from 'node:fs';
import path from 'node:path';
import { messageOf, UserError } from '@core/common/user-error';
import { onHost } from '../platform/host-errors';
import { isInside, realPathOf, statOf } from '../platform/host-files';
import type { Drive, MainSource, Opened, Remote, Source } from './api';
import type { DiskService } from './disks/disk-service';
import type { Drafts } from './drafts';
import type { LastSession } from './last-session';
import type { MachineService } from './machine-service';
import type { PageLink } from './page-link';
import type { Settings } from './settings';
import { kindOf, type Workspace } from './workspace';

export class Opener {
  /** The open disks, as the machine's thread last described them. */
  drives: Drive[] = [];
  /** This settles when the last session's project and disks are open again. */
  private restoring = Promise.resolve();

  constructor(
    private readonly workspace: Workspace,
    private readonly settings: Settings,
    private readonly lastSession: LastSession,
    private readonly link: PageLink,
    private readonly machine: () => Remote<DiskService & MachineService>,
    private readonly mainSourceOf: (folder: string) => Promise<MainSource>,
  ) {}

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

  /** A path that cannot be opened gets a notice, and the rest are still opened. */
  async openPaths(paths: readonly string[]): Promise<void> {
    await this.restoring;
    for (const file of paths) await this.openPath(file).catch(this.link.report);
  }

  /** Opens a folder as the project, an image as a drive, and any other file in the editor. */
  async openPath(file: string): Promise<void> {
    const stats = onHost(file, () => fs.statSync(file));
    if (stats.isDirectory()) {
      await this.openProject(file);
      const main = await this.findMainSource();
      if (main && 'path' in main) this.show({ kind: 'source', path: main.path });
      return;
    }
    const kind = stats.isFile() ? kindOf(file) : 'disk';
    if (kind === 'disk') return this.openDisk(file, false);
    const real = realPathOf(file);
    const folder = this.workspace.project?.folder;
    if (folder === undefined || !isInside(folder, real)) await this.openProject(path.dirname(real));
    this.show({ kind: 'source', path: real });
  }

  /** The page is also told whether the open folder has a question, which it shows while no source is in front. */
  async findMainSource(): Promise<MainSource> {
    const { project } = this.workspace;
    if (!project) return null;
    const main = await this.mainSourceOf(project.folder);
    const hadQuestion = project.question !== undefined;
    project.question = main && 'question' in main ? main.question : undefined;
    if (hadQuestion || project.question) this.announceWorkspace();
    return main;
  }

  async openProject(folder: string): Promise<void> {
    await this.workspace.openProject(folder);
    const { name = '', folder: real = folder } = this.workspace.project ?? {};
    await this.machine().setProjectFolder(real);
    this.settings.remember({ path: real, name, kind: 'folder' });
    this.announceWorkspace();
  }

  async openDisk(file: string, isNew: boolean): Promise<void> {
    const image = realPathOf(file);
    const drive = await this.machine().mount({ image, isCopy: this.workspace.isCopy(image) });
    this.settings.remember({ path: this.workspace.grant(image), name: path.basename(file), kind: 'disk' });
    this.announceWorkspace();
    this.show({ kind: 'disk', drive, insist: isNew });
  }

  /**
   * Opens the folder or the disk of each draft, so that it can be saved. The text comes back even if those are gone.
   */
  async recoverDrafts(store: Drafts): Promise<Source[]> {
    await this.restoring;
    const drafts = store.recover();
    for (const root of new Set(drafts.map((draft) => draft.root))) {
      const stats = statOf(this.workspace.grant(root));
      if (stats?.isFile()) await this.openDisk(root, false).catch(this.link.report);
      else if (stats && !this.workspace.project) await this.openProject(root).catch(this.link.report);
    }
    return drafts.map(({ path, text, version }) => ({ path, text, version }));
  }

  /** Puts these disks into the drives of a machine thread that has replaced the one which had them. */
  async remount(drives: readonly Drive[]): Promise<void> {
    for (const { image, name, isCopy, writeProtected, isSystem } of drives) {
      await this.machine().mount({ image, name, isCopy, writeProtected, isSystem }).catch(this.link.report);
    }
  }

  noteDrives(drives: Drive[]): void {
    this.drives = drives;
    this.noteSession();
    void this.link.tell((page) => page.drivesChanged(drives));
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
      await this.machine()
        .mount({ ...disk, image, isCopy: this.workspace.isCopy(image) })
        .catch(leaveOut);
    }
  }

  private noteSession(): void {
    const disks = this.drives.map(({ image, name, isSystem, writeProtected, readOnlyReason }) => ({
      image,
      name,
      isSystem,
      writeProtected: writeProtected && readOnlyReason === undefined,
    }));
    this.lastSession.note({ project: this.workspace.project?.folder, disks });
  }

  announceWorkspace(): void {
    this.noteSession();
    void this.link.tell((page) => page.workspaceChanged(this.workspace.state));
  }

  private show(opened: Opened): void {
    this.link.announce((page) => page.show(opened));
  }
}
