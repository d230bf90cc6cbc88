// Making, renaming and deleting the project's files, and its settings.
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

export class ProjectFiles {
  constructor(
    private readonly workspace: Workspace,
    /** The desktop's, where there is one. */
    private readonly trash?: (file: string) => Promise<void>,
  ) {}

  /** Returns its path. */
  create(folder: string, name: string, kind: 'file' | 'folder'): string {
    const file = this.unused(this.workspace.require(folder), name);
    onHost(name, () => (kind === 'file' ? fs.writeFileSync(file, '', { flag: 'wx' }) : fs.mkdirSync(file)));
    return file;
  }

  rename(file: string, name: string): string {
    const from = this.inside(file);
    const sameFile =
      name.toLowerCase() === path.basename(from).toLowerCase() && !fs.readdirSync(path.dirname(from)).includes(name);
    const to = sameFile ? path.join(path.dirname(from), name) : this.unused(path.dirname(from), name);
    onHost(name, () => fs.renameSync(from, to));
    return to;
  }

  /** Nothing is destroyed. Returns where it has gone. */
  async remove(file: string): Promise<string> {
    const from = this.inside(file);
    if (
      await this.trash?.(from).then(
        () => true,
        () => false,
      )
    )
      return 'the trash';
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

  /** The file keeps its comments and its layout. Null removes a setting. */
  saveSettings(changes: readonly [key: string[], value: unknown][]): void {
    const file = new Files({ readOnly: true }).find(this.folder, PROJECT_FILE) ?? path.join(this.folder, PROJECT_FILE);
    const { text, style } = decodeText(
      statOf(file)
        ? readHostFile(this.workspace.require(file))
        : Buffer.from(`{\n  "version": ${PROJECT_VERSION}\n}\n`),
      file,
    );
    const edited = changes.reduce(
      (json, [key, value]) =>
        applyEdits(
          json,
          modify(json, key, value ?? undefined, { formattingOptions: { insertSpaces: true, tabSize: 2 } }),
        ),
      text,
    );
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

  /** A link is itself meant, and not what it leads to. */
  private inside(file: string): string {
    const whole = path.resolve(file);
    return path.join(this.workspace.require(path.dirname(whole)), path.basename(whole));
  }

  private unused(folder: string, name: string): string {
    const file = path.join(folder, path.basename(name));
    if (fs.lstatSync(file, { throwIfNoEntry: false }))
      throw new UserError(`${name} already exists. Choose another name.`);
    return file;
  }
}
