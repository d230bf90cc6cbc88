import path from 'node:path';
import type { Build } from '@core/common/target';
import { Files, splitImagePath } from '../platform/files';
import { isInside, statOf } from '../platform/host-files';
import {
  buildPlan,
  includesSource,
  planProject,
  planSource,
  PROJECT_FILE,
  ProjectError,
  readProject,
  type Plan,
} from '../platform/projects';
import type { BuildOrder } from './api';

export interface Built {
  build: Build;
  /** Absent if `ferrite.json` has a fault. */
  plan?: Omit<Plan, 'target'> & { target: string };
}

/** Reads the editor's text in place of what is saved. */
class EditedFiles extends Files {
  constructor(
    private readonly unsaved: BuildOrder['unsaved'],
    granted: readonly string[],
  ) {
    super({ readOnly: true, allows: (file) => granted.some((root) => isInside(root, file)) });
  }

  override read(name: string): Uint8Array {
    return Object.hasOwn(this.unsaved, name) ? new TextEncoder().encode(this.unsaved[name]) : super.read(name);
  }
}

/** Builds the project that the entry is part of, if any, and else the entry alone. It reads only what is `granted`. */
export async function buildInWorkspace(
  { entry, unsaved }: BuildOrder,
  projectFolder: string | undefined,
  granted: string[],
): Promise<Built> {
  const files = new EditedFiles(unsaved, granted);
  const built = async (plan: Plan): Promise<Built> => ({
    build: await buildPlan(plan, files),
    plan: { ...plan, target: plan.target.name },
  });
  try {
    const isFolder = statOf(entry)?.isDirectory();
    const beside = isFolder ? entry : files.folderOf(entry);
    for (const folder of splitImagePath(entry) ? [] : new Set([beside, projectFolder ?? beside])) {
      const project = await readProject(folder, files);
      if (!project) continue;
      const plan = planProject(project, folder, files);
      const result = await built(plan);
      const isPart = isFolder || path.basename(entry).toLowerCase() === PROJECT_FILE || includesSource(plan, entry);
      if (isPart || result.build.listing.some(({ file }) => file === entry)) return result;
    }
    return await built(planSource(entry, beside));
  } catch (error) {
    if (!(error instanceof ProjectError)) throw error;
    return { build: { diagnostics: error.diagnostics, listing: [], symbols: [] } };
  } finally {
    files.close();
  }
}
