import path from 'node:path';
import { hasErrors, type Diagnostic } from '@core/common/diagnostics';
import { baseName } from '@core/common/source-files';
import type { Build, Program } from '@core/common/target';
import { targetOfProgram, targetOfSource } from '@core/targets/targets';
import { Files, splitImagePath } from '../platform/files';
import { isInside, realPathOf, statOf } from '../platform/host-files';
import {
  buildPlan,
  includesSource,
  planProject,
  planSource,
  PROJECT_FILE,
  ProjectError,
  readProject,
  type Plan,
} from '../session/projects';
import type { BuildOrder, BuildReport } from './api';
import { filesUnder, searchFolder } from './folder-search';

/** `check` wants only the diagnostics, and `view` everything but the program. */
export type BuildPurpose = 'check' | 'view' | 'run' | 'debug';

export interface Built {
  report: BuildReport;
  program?: Program;
  /** Absent if `ferrite.json` has a fault. */
  plan?: Omit<Plan, 'target'> & { target: string };
  /** Every file that went into it. */
  read?: string[];
}

/** More than this of a generated text is not worth showing. */
const MOST_SHOWN_CHARACTERS = 2_000_000;
const NOTHING: Build = { diagnostics: [], listing: [], symbols: [] };

/** Reads the editor's text in place of what is saved. */
class EditedFiles extends Files {
  readonly wanted = new Set<string>();
  /** By real path, since a link or another letter case may lead to the same file. */
  private readonly unsaved: Map<string, string>;

  constructor(unsaved: BuildOrder['unsaved'], granted: readonly string[]) {
    super({ readOnly: true, allows: (file) => granted.some((root) => isInside(root, file)) });
    this.unsaved = new Map(Object.entries(unsaved).map(([file, text]) => [realPathOf(file), text]));
  }

  /** In the file's own letter case, by which the editor knows it. */
  override find(folder: string, name: string): string | undefined {
    const found = super.find(folder, name);
    const real = found && realPathOf(found);
    return real?.toLowerCase() === found?.toLowerCase() ? real : found;
  }

  /** Says why a file that is there was not found. */
  explain(diagnostics: readonly Diagnostic[]): Diagnostic[] {
    const message = 'it is outside the open folders, so it was not read. Open a folder that holds it too';
    return hasErrors(diagnostics) ? Array.from(this.refused, (file) => ({ file, severity: 'warning', message })) : [];
  }

  override read(name: string): Uint8Array {
    this.wanted.add(name);
    const text = this.unsaved.get(realPathOf(name));
    return text === undefined ? super.read(name) : new TextEncoder().encode(text);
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
  const built = async (plan: Plan): Promise<Built> => {
    const made = await buildPlan(
      { ...plan, purpose: purpose === 'check' || purpose === 'debug' ? purpose : undefined },
      files,
    );
    const diagnostics = [...made.diagnostics, ...files.explain(made.diagnostics)];
    return { ...builtFrom({ ...made, diagnostics }, plan, purpose), read: [...files.wanted] };
  };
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
