// Builds, runs and installs what the editor holds. This is the host's side of the work: it checks that the page may
// reach the files, has a build thread (build-service.ts) make the program, and hands that to the machine's thread or
// writes it out.
import path from 'node:path';
import type { MachineNotice } from '@core/common/machine';
import type { Program } from '@core/common/toolchain';
import { UserError } from '@core/common/user-error';
import { splitImagePath } from '../platform/files';
import { realPathOf, saveHostFile } from '../platform/host-files';
import { requireNoDiskAt } from '../platform/whole-images';
import { whySystemIsNeeded } from '../session/companions';
import { requireProgramFile } from '../session/install';
import type { RunFiles } from '../session/file-run';
import { canRunBooted } from '../session/launch';
import { COMMANDS_DIRECTORY } from '../session/mounts';
import type { Plan } from '../session/plan';
import type { BuildOrder, BuildReport, MainSource, Remote, RunMode } from './api';
import type { BuildJob, BuildPurpose, Built } from './build-service';
import { BuildThread, type ProgressListener } from './build-thread';
import type { DebugService } from './debug-service';
import type { DiskService } from './disks/disk-service';
import type { MachineService } from './machine-service';
import type { Workspace } from './workspace';

export class Builds {
  /** The check behind the editor's error markers has a thread of its own, so that a long build does not hold it up. */
  readonly workers: Record<'builder' | 'checker', BuildThread>;
  /** The plan that was last worked out. A check uses it as it is, and the build that follows each check renews it. */
  private known: { entry: string; plan: Plan } | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly choices: () => readonly string[],
    private readonly machine: () => Remote<DiskService & MachineService & DebugService>,
    folder: string,
    onProgress: ProgressListener,
  ) {
    this.workers = {
      builder: new BuildThread('builder', folder, onProgress),
      checker: new BuildThread('checker', folder),
    };
  }

  async report(order: BuildOrder, purpose: 'check' | 'view'): Promise<BuildReport> {
    return (await this.build(order, purpose)).report;
  }

  async run(order: BuildOrder, args: string, mode: RunMode, files?: RunFiles): Promise<BuildReport> {
    const purpose = mode === 'debug' || mode === 'repeat' ? 'debug' : 'run';
    const { plan, program, report } = await this.build({ ...order, isToStart: true }, purpose);
    if (!plan || !program) return report;
    const toRun = this.planToRun(plan, order);
    const needsSystem = toRun.boot === undefined ? whySystemIsNeeded(program) : undefined;
    if (needsSystem === undefined) await this.machine().start(toRun, program, args, mode, files);
    return { ...report, needsSystem };
  }

  async runTest(order: BuildOrder, args: string, files: RunFiles): Promise<BuildReport & { verdict?: MachineNotice }> {
    const { plan, program, report } = await this.build(order, 'run');
    if (!plan || !program) return report;
    return { ...report, verdict: await this.machine().test(this.planToRun(plan, order), program, args, files) };
  }

  async install(order: BuildOrder, drive: string | null): Promise<BuildReport & { written: string[] }> {
    const built = await this.build(order, 'run');
    return { ...built.report, written: await this.write(built, drive) };
  }

  async buildForDebugger(
    sources: string[],
    unsaved: BuildOrder['unsaved'],
    isFresh: boolean,
  ): Promise<Record<string, string>> {
    // The build thread reads only what the user has opened, and gives any other source a problem.
    const job = { unsaved, choices: this.choices() };
    const { images, problems } = await this.workers.builder.calls.imagesFor(sources, job, this.workspace.granted);
    await this.machine().addImages(images, isFresh);
    return problems;
  }

  mainSource(folder: string): Promise<MainSource> {
    return this.workers.builder.calls.mainSource(folder, this.choices(), this.workspace.granted);
  }

  stop(): void {
    for (const worker of Object.values(this.workers)) worker.stop();
  }

  /** Adds the system that the page has chosen, and checks that the page may reach every disk of the run. */
  private planToRun(plan: Plan, order: BuildOrder): Plan {
    const boot = plan.boot ?? (canRunBooted(plan.machine) ? order.boot : undefined);
    for (const file of Object.values(plan.mounts)) this.workspace.require(file);
    if (boot !== undefined) this.workspace.require(boot);
    return { ...plan, boot };
  }

  private async build(order: Omit<BuildJob, 'choices'>, purpose: BuildPurpose): Promise<Built> {
    this.workspace.require(splitImagePath(order.entry)?.image ?? order.entry);
    const worker = purpose === 'check' ? this.workers.checker : this.workers.builder;
    const knownPlan = purpose === 'check' && this.known?.entry === order.entry ? this.known.plan : undefined;
    const built = await worker.build({ ...order, choices: this.choices(), knownPlan }, purpose, this.workspace.granted);
    if (!knownPlan) this.known = built.plan?.workedOut && { entry: order.entry, plan: built.plan };
    return built;
  }

  /**
   * Writes the program to the drive or, without one, wherever the project says. Returns the places, as they are to be
   * shown.
   */
  private async write({ plan, program, read = [] }: Built, drive: string | null): Promise<string[]> {
    if (!plan || !program) return [];
    requireProgramFile(program);
    if (drive !== null) return [await this.writeToDrive(drive, COMMANDS_DIRECTORY, program)];
    const inImages = await this.writeToProjectImage(plan, program);
    // A project that lies in a disk image has no host folder to write to.
    if (splitImagePath(plan.folder)) return inImages;
    return [await this.writeToHost(plan, program, read), ...inImages];
  }

  private async writeToDrive(drive: string, directory: string, program: Program): Promise<string> {
    const inner = await this.machine().installProgram(drive, directory, program);
    return `/${drive}${inner}`;
  }

  /** The image is the one that `install` names in ferrite.json, or else the one that the project lies in, if any. */
  private async writeToProjectImage(plan: Plan, program: Program): Promise<string[]> {
    const inImage = splitImagePath(plan.install ?? plan.folder);
    if (!inImage) return [];
    const drive = await this.machine().mount({ image: this.workspace.require(inImage.image) });
    return [await this.writeToDrive(drive, plan.install ? inImage.inner : COMMANDS_DIRECTORY, program)];
  }

  private async writeToHost(plan: Plan, program: Program, inputs: readonly string[]): Promise<string> {
    const output = this.workspace.require(path.resolve(plan.folder, plan.output));
    const openImages = (await this.machine().drives()).map(({ image }) => image);
    const inUse = [...inputs, ...Object.values(plan.mounts), ...openImages];
    if (inUse.some((file) => realPathOf(file) === output))
      throw new UserError(`${plan.output} is an input or an open disk, so the program cannot be written there.`);
    requireNoDiskAt(output);
    saveHostFile(output, program.bytes);
    return path.basename(output);
  }
}
