import path from 'node:path';
import { baseName } from '@core/common/source-files';
import type { Build, Program } from '@core/common/target';
import { targetOfProgram, targetOfSource } from '@core/targets';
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
import type { BuildOrder, BuildReport } from './api';
import { filesUnder, searchFolder } from './folder-search';

/** `check` wants only the diagnostics, and `view` everything but the program. */
export type BuildPurpose = 'check' | 'view' | 'run' | 'debug';

export interface Built {
  report: BuildReport;
  program?: Program;
  /** Absent if `ferrite.json` has a fault. */
  plan?: Omit<Plan, 'target'> & { target: string };
}

/** More than this of a generated text is not worth showing. */
const MOST_SHOWN_CHARACTERS = 2_000_000;
const NOTHING: Build = { diagnostics: [], listing: [], symbols: [] };

/** Reads the editor's text in place of what is saved. */
class EditedFiles extends Files {
  readonly wanted = new Set<string>();

  constructor(
    private readonly unsaved: BuildOrder['unsaved'],
    granted: readonly string[],
  ) {
    super({ readOnly: true, allows: (file) => granted.some((root) => isInside(root, file)) });
  }

  override read(name: string): Uint8Array {
    this.wanted.add(name);
    return Object.hasOwn(this.unsaved, name) ? new TextEncoder().encode(this.unsaved[name]) : super.read(name);
  }
}

function builtFrom({ program, text, stages, ...build }: Build, plan: Plan, purpose: BuildPurpose): Built {
  const { name, notation, hasSystem, hasPanel } = plan.target;
  const shown =
    purpose === 'check'
      ? { ...NOTHING, diagnostics: build.diagnostics }
      : { ...build, stages: stages?.map(({ title, text }) => ({ title, text: text.slice(0, MOST_SHOWN_CHARACTERS) })) };
  return {
    report: {
      ...shown,
      name: plan.name,
      notation,
      hasSystem,
      hasPanel,
      size: program?.bytes.length,
      isText: text !== undefined,
    },
    program: purpose === 'run' || purpose === 'debug' ? program : undefined,
    plan: { ...plan, target: name },
  };
}

/** Builds the project that the entry is part of, if any, and else the entry alone. It reads only what is `granted`. */
async function build(
  { entry, unsaved, isProgram }: BuildOrder,
  purpose: BuildPurpose,
  projectFolder: string | undefined,
  granted: string[],
): Promise<Built> {
  const files = new EditedFiles(unsaved, granted);
  const built = async (plan: Plan): Promise<Built> =>
    builtFrom(
      await buildPlan({ ...plan, purpose: purpose === 'check' || purpose === 'debug' ? purpose : undefined }, files),
      plan,
      purpose,
    );
  try {
    const isFolder = statOf(entry)?.isDirectory();
    const beside = isFolder ? entry : files.folderOf(entry);
    const bytes = isProgram ? files.read(entry) : undefined;
    const target = bytes && targetOfProgram(bytes, entry);
    if (target)
      return builtFrom(
        { ...NOTHING, program: { name: baseName(entry), bytes } },
        { ...planSource(entry, beside), target },
        purpose,
      );
    for (const folder of splitImagePath(entry) ? [] : new Set([beside, projectFolder ?? beside])) {
      const project = await readProject(folder, files);
      if (!project) continue;
      const plan = planProject(project, folder, files);
      const result = await built(plan);
      if (
        isFolder ||
        path.basename(entry).toLowerCase() === PROJECT_FILE ||
        includesSource(plan, entry) ||
        files.wanted.has(entry)
      )
        return result;
    }
    return await built(planSource(entry, beside));
  } catch (error) {
    if (!(error instanceof ProjectError)) throw error;
    const { notation, hasSystem, hasPanel } = targetOfSource(entry);
    return { report: { ...NOTHING, diagnostics: error.diagnostics, name: '', notation, hasSystem, hasPanel } };
  } finally {
    files.close();
  }
}

export const buildService = { build, filesUnder, searchFolder };
export type BuildService = typeof buildService;
