// The calls that read and change a project's settings.
import type { ProjectFile } from '@core/project/project-file';

export interface ProjectApi {
  projectSettings(): ProjectFile | null;
  /** Changes ferrite.json. A value of null removes a setting. */
  saveProjectSettings(changes: [key: string[], value: unknown][]): void;
}
