// Builds what the editor holds. It runs on the two build threads, and reads only what the user has opened.
import { hasErrors, type Diagnostic } from '@core/common/diagnostics';
import type { BuiltImage } from '@core/common/program-images';
import { baseName } from '@core/common/source-files';
import type { Build, Program } from '@core/common/toolchain';
import { UserError } from '@core/common/user-error';
import { defaultMachineFor, toolchainOfProgram } from '@core/targets/targets';
import { Files } from '../platform/files';
import { isInside, realPathOf, statOf } from '../platform/host-files';
import { withCompanions } from '../session/companions';
import { planFor } from '../session/find-project';
import { buildImages } from '../session/images';
import { buildPlan, openQuestionOf, planSource, ProjectError, withDialect, type Plan } from '../session/plan';
import type { BuildOrder, BuildReport, MainSource } from './api';
import { BuildSignal } from './build-signal';
import { withViews } from './build-views';
import { filesUnder, searchFolder } from './folder-search';
import { packImages, packProgram, type PackedProgram } from './packed-program';
import { projectViewOf } from './project-view';
import { kindOf } from './workspace';

/** `check` wants only the diagnostics, and `view` everything but the program. */
export type BuildPurpose = 'check' | 'view' | 'run' | 'debug';

/** An order, with what the host remembers for it. */
export interface BuildJob extends BuildOrder {
  /** The user's answers to questions, the latest first. */
  choices: readonly string[];
  /** The plan to use, in place of working one out. */
  knownPlan?: Plan;
  /** The program is to be started, so a part of a system gets the other parts that it needs. */
  isToStart?: boolean;
}

export interface Built {
  report: BuildReport;
  program?: PackedProgram;
  /** The plan is absent if ferrite.json has a fault. */
  plan?: Plan;
  /** Every file that went into the build. */
  read?: string[];
}

/** More than this of a generated text is not worth showing. */
const MAX_SHOWN_CHARACTERS = 2_000_000;
const NOTHING: Build = { diagnostics: [], listing: [], symbols: [] };

/** Reads the editor's text in place of what is saved. */
export class EditedFiles extends Files {
  /** The texts are kept by real path, since a link or another letter case may lead to the same file. */
  private readonly unsaved: Map<string, string>;

  constructor(unsaved: BuildOrder['unsaved'], granted: readonly string[]) {
    super({ readOnly: true, allows: (file) => granted.some((root) => isInside(root, file)) });
    this.unsaved = new Map(Object.entries(unsaved).map(([file, text]) => [realPathOf(file), text]));
  }

  /** Gives the path in the file's own letter case, by which the editor knows it. */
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

  protected override contentOf(name: string): Uint8Array {
    const text = this.unsaved.get(realPathOf(name));
    return text === undefined ? super.contentOf(name) : new TextEncoder().encode(text);
  }
}

async function build(
  order: BuildJob,
  purpose: BuildPurpose,
  granted: string[],
  shared: SharedArrayBuffer,
): Promise<Built> {
  const signal = new BuildSignal(shared);
  // A build that was stopped while it waited its turn ends here.
  signal.report(0, 0);
  const { entry } = order;
  const files = new EditedFiles(order.unsaved, granted);
  try {
    const finished = order.isProgram ? finishedProgram(entry, files) : undefined;
    if (finished) return builtFrom({ ...NOTHING, program: finished.program }, finished.plan, purpose);
    const plan = order.knownPlan ?? (await planFor(entry, files, files.folderOf(entry), order.choices));
    // The neighbours that were only looked at are no inputs of the build.
    files.inputs.clear();
    if (plan.projectFile !== undefined) files.inputs.add(plan.projectFile);
    const made = await buildPlan(
      plan,
      files,
      purpose === 'check' || purpose === 'debug' ? purpose : undefined,
      signal.report,
    );
    const diagnostics = [...made.diagnostics, ...files.explain(made.diagnostics)];
    const whole = made.program && order.isToStart ? await withCompanions(made.program, plan, files) : made.program;
    const built = builtFrom({ ...made, diagnostics, program: whole }, withDialect(plan, made), purpose);
    const report = withViews(built.report, made, plan, order, purpose === 'debug');
    const project = purpose === 'check' ? undefined : projectViewOf(plan, made.dialect, files);
    const program = openQuestionOf(plan) ? undefined : built.program;
    return { ...built, program, report: { ...report, project }, read: [...files.inputs] };
  } catch (error) {
    if (!(error instanceof ProjectError)) throw error;
    const { machine } = planSource(entry, '');
    return {
      report: {
        ...NOTHING,
        diagnostics: error.diagnostics,
        name: '',
        notation: machine.notation,
        machine,
        settings: {},
      },
    };
  } finally {
    files.close();
  }
}

/** Builds each source's images for the debugger. A source that gives none has a sentence that says why. */
async function imagesFor(
  sources: readonly string[],
  { unsaved, choices }: Pick<BuildJob, 'unsaved' | 'choices'>,
  granted: string[],
): Promise<{ images: Uint8Array; problems: Record<string, string> }> {
  const files = new EditedFiles(unsaved, granted);
  const byPlan = new Map<string, BuiltImage[]>();
  const problems: Record<string, string> = {};
  try {
    for (const source of sources) {
      try {
        const plan = await planFor(source, files, files.folderOf(source), choices);
        const key = JSON.stringify([plan.sources, plan.options]);
        if (!byPlan.has(key)) byPlan.set(key, await buildImages(plan, files));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        problems[source] = error.message;
      }
    }
    return { images: packImages([...byPlan.values()].flat()), problems };
  } finally {
    files.close();
  }
}

/** A folder that holds no program, or has a faulty ferrite.json, has no main source. */
async function mainSource(folder: string, choices: readonly string[], granted: string[]): Promise<MainSource> {
  const files = new EditedFiles({}, granted);
  try {
    const plan = await planFor(folder, files, folder, choices);
    const question = openQuestionOf(plan);
    // A question about the program's other files can wait until its main source is in front.
    if (question?.isOfProgram) return { question };
    const sources = plan.workedOut ? [plan.workedOut.main] : plan.sources;
    const path = sources.find((source) => statOf(source)?.isFile() && kindOf(source) === 'text');
    return path === undefined ? null : { path: realPathOf(path) };
  } catch (error) {
    if (error instanceof UserError) return null;
    throw error;
  } finally {
    files.close();
  }
}

/** Undefined if the file is no finished program after all. */
function finishedProgram(file: string, files: Files): { program: Program; plan: Plan } | undefined {
  const bytes = files.read(file);
  const toolchain = toolchainOfProgram(bytes, file);
  if (!toolchain) return undefined;
  const plan = { ...planSource(file, files.folderOf(file)), machine: defaultMachineFor(toolchain) };
  return { program: { name: baseName(file), bytes }, plan };
}

function builtFrom({ program, text, stages, ...build }: Build, plan: Plan, purpose: BuildPurpose): Built {
  const { name, machine, settings, boot } = plan;
  const shownStages = stages?.map(({ title, text }) => ({ title, text: text.slice(0, MAX_SHOWN_CHARACTERS) }));
  const shown =
    purpose === 'check' ? { ...NOTHING, diagnostics: build.diagnostics } : { ...build, stages: shownStages };
  const size = program?.bytes.length;
  return {
    report: { ...shown, name, notation: machine.notation, machine, settings, boot, size, isText: text !== undefined },
    program: program && (purpose === 'run' || purpose === 'debug') ? packProgram(program) : undefined,
    plan,
  };
}

export const buildService = { build, imagesFor, mainSource, filesUnder, searchFolder };
export type BuildService = typeof buildService;
