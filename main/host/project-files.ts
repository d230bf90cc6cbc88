// Makes, renames and deletes the files of the open project, and reads and edits its ferrite.json, for the page.
import fs from 'node:fs';
import path from 'node:path';
import { applyEdits, modify } from 'jsonc-parser';
import { decodeText, encodeText } from '@core/common/text';
import { UserError } from '@core/common/user-error';
import { parseProjectFile, PROJECT_VERSION, type ProjectFile } from '@core/project/project-file';
import { MACHINE_PROFILES } from '@core/targets/targets';
import { Files } from '../platform/files';
import { onHost } from '../platform/host-errors';
import { readHostFile, saveHostFile, statOf } from '../platform/host-files';
import { PROJECT_FILE, readProject } from '../session/plan';
import type { Workspace } from './workspace';

const EMPTY_PROJECT = `{\n  "version": ${PROJECT_VERSION}\n}\n`;
const JSON_LAYOUT = { insertSpaces: true, tabSize: 2 };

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

  async settings(): Promise<ProjectFile | null> {
    return (await readProject(this.folder, new Files({ readOnly: true }))) ?? null;
  }

  /** The file keeps its comments and its layout. A null removes a setting. A result that is not valid is not saved. */
  saveSettings(changes: readonly [key: string[], value: unknown][]): void {
    const file = new Files({ readOnly: true }).find(this.folder, PROJECT_FILE) ?? path.join(this.folder, PROJECT_FILE);
    const before = statOf(file) ? readHostFile(this.workspace.require(file)) : Buffer.from(EMPTY_PROJECT);
    const { text, style } = decodeText(before, file);
    let edited = text;
    for (const [key, value] of changes) {
      const edits = modify(edited, key, value ?? undefined, { formattingOptions: JSON_LAYOUT });
      edited = applyEdits(edited, edits);
    }
    const bytes = encodeText(edited, style, file);
    const [fault] = parseProjectFile(bytes, file, MACHINE_PROFILES).diagnostics;
    if (fault) throw new UserError(fault.message);
    saveHostFile(this.workspace.require(file), bytes, { durable: true });
  }

  private get folder(): string {
    const { project } = this.workspace;
    if (!project) throw new UserError('No project is open.');
    return project.folder;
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
