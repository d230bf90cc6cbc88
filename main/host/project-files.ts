// Makes, renames and deletes the files of the open project, for the page.
import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '@core/common/user-error';
import { onHost } from '../platform/host-errors';
import type { Workspace } from './workspace';

export class ProjectFiles {
  constructor(
    private readonly workspace: Workspace,
    /** This moves a file to the desktop's trash. It is absent in a browser. */
    private readonly trash?: (file: string) => Promise<void>,
  ) {}

  /** Returns the path of the new file or folder. */
  create(folder: string, name: string, kind: 'file' | 'folder'): string {
    const file = this.unused(this.workspace.require(folder), name);
    onHost(name, () => (kind === 'file' ? fs.writeFileSync(file, '', { flag: 'wx' }) : fs.mkdirSync(file)));
    return file;
  }

  rename(file: string, name: string): string {
    const from = this.inside(file);
    const folder = path.dirname(from);
    // Where the file system ignores case, a name that differs only in case would seem to be taken, by the file itself.
    const changesOnlyCase =
      name.toLowerCase() === path.basename(from).toLowerCase() && !fs.readdirSync(folder).includes(name);
    const to = changesOnlyCase ? path.join(folder, name) : this.unused(folder, name);
    onHost(name, () => fs.renameSync(from, to));
    return to;
  }

  /** Moves a file to the trash or, failing that, to a folder among Ferrite's data. Returns where it has gone. */
  async remove(file: string): Promise<string> {
    const from = this.inside(file);
    if (await this.moveToTrash(from)) return 'the trash';
    const folder = this.workspace.newFolder('Deleted');
    onHost(file, () => {
      fs.cpSync(from, path.join(folder, path.basename(from)), { recursive: true, verbatimSymlinks: true });
      fs.rmSync(from, { recursive: true });
    });
    return folder;
  }

  /** Returns false if there is no trash, or it refuses, as it may on a network drive. */
  private async moveToTrash(file: string): Promise<boolean> {
    if (!this.trash) return false;
    try {
      await this.trash(file);
      return true;
    } catch {
      return false;
    }
  }

  /**
   * Checks that the file is in an open folder. Only its folder is resolved, so that a link is meant and not its target.
   */
  private inside(file: string): string {
    const whole = path.resolve(file);
    return path.join(this.workspace.require(path.dirname(whole)), path.basename(whole));
  }

  /** Returns the path for a new file, and throws if something has that name already. */
  private unused(folder: string, name: string): string {
    const file = path.join(folder, path.basename(name));
    if (fs.lstatSync(file, { throwIfNoEntry: false }))
      throw new UserError(`${name} already exists. Choose another name.`);
    return file;
  }
}
