// Reads and edits a ferrite.json for the page, on the host or inside an open disk, and remembers the user's answers to
// the questions that come up in a folder without one.
import path from 'node:path';
import { baseName } from '@core/common/source-files';
import { UserError } from '@core/common/user-error';
import type { SettingChange } from '@core/project/findings';
import { parseProjectFile, type ProjectFile } from '@core/project/project-file';
import { MACHINE_PROFILES } from '@core/targets/targets';
import { Files } from '../platform/files';
import { PROJECT_FILE, ProjectError } from '../session/plan';
import { editedProject, EMPTY_PROJECT } from '../session/project-edits';
import type { Settings } from './settings';
import type { Sources } from './sources';
import type { Workspace } from './workspace';

/** The answers are kept among the preferences, one on each line, the latest first. */
const CHOICES_KEY = 'projectChoices';
const MAX_CHOICES = 200;

export class ProjectSettings {
  constructor(
    private readonly workspace: Workspace,
    private readonly sources: Sources,
    private readonly settings: Settings,
  ) {}

  get choices(): string[] {
    const stored = this.settings.preferences[CHOICES_KEY] as string | undefined;
    return stored?.split('\n') ?? [];
  }

  remember(id: string): void {
    const choices = [id, ...this.choices.filter((other) => other !== id)];
    this.settings.setPreference(CHOICES_KEY, choices.slice(0, MAX_CHOICES).join('\n'));
  }

  async read(given?: string): Promise<ProjectFile | null> {
    const file = this.fileOf(given);
    if (!(await this.sources.version(file))) return null;
    const { text } = await this.sources.read(file);
    const { project, diagnostics } = parseProjectFile(Buffer.from(text), file, MACHINE_PROFILES);
    if (!project) throw new ProjectError(diagnostics);
    return project;
  }

  /** A result that is not valid is not saved. */
  async save(changes: readonly SettingChange[], given?: string): Promise<void> {
    const file = this.fileOf(given);
    const before = (await this.sources.version(file)) ? await this.sources.read(file) : undefined;
    const text = editedProject(before?.text ?? EMPTY_PROJECT, changes);
    if ((await this.sources.save(file, text, before?.version ?? null)) === null)
      throw new UserError(`${PROJECT_FILE} has just been changed by another program. Open the settings again.`);
  }

  private fileOf(given: string | undefined): string {
    if (given !== undefined) {
      if (baseName(given).toLowerCase() !== PROJECT_FILE) throw new UserError(`${given} is not a ${PROJECT_FILE}.`);
      return given;
    }
    const folder = this.workspace.project?.folder;
    if (folder === undefined) throw new UserError('No project is open.');
    return new Files({ readOnly: true }).find(folder, PROJECT_FILE) ?? path.join(folder, PROJECT_FILE);
  }
}
