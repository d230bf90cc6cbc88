// Building, running and installing what the editor holds.
import path from 'node:path';
import { UserError } from '@core/common/user-error';
import { splitImagePath } from '../platform/files';
import { realPathOf, saveHostFile } from '../platform/host-files';
import { requireNoDiskAt } from '../platform/whole-images';
import type { BuildOrder, BuildReport, Remote, RunMode } from './api';
import type { BuildPurpose, BuildService, Built } from './build-service';
import type { DiskService } from './disks/disk-service';
import type { MachineService } from './machine-service';
import { SupervisedWorker } from './supervised-worker';
import type { Workspace } from './workspace';

export class Builds {
  /** Two, so that a long build does not hold up the markers. */
  readonly workers: Record<'builder' | 'checker', SupervisedWorker<BuildService>>;
  private underWay = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly machine: () => Remote<DiskService & MachineService>,
    folder: string,
  ) {
    const worker = (title: string): SupervisedWorker<BuildService> =>
      new SupervisedWorker({ title, script: 'build-worker.cjs', folder, events: {}, onDeath: () => undefined });
    this.workers = { builder: worker('builder'), checker: worker('checker') };
  }

  async report(order: BuildOrder, purpose: 'check' | 'view'): Promise<BuildReport> {
    return (await this.build(order, purpose)).report;
  }

  async run(order: BuildOrder, args: string, mode: RunMode): Promise<BuildReport> {
    const { plan, program, report } = await this.build(order, mode === 'debug' ? 'debug' : 'run');
    if (plan && program) {
      for (const file of Object.values(plan.mounts)) this.workspace.require(file);
      await this.machine().start(plan, program, args, mode);
    }
    return report;
  }

  async install(order: BuildOrder, drive: string | null): Promise<BuildReport & { written: string[] }> {
    const built = await this.build(order, 'run');
    return { ...built.report, written: await this.write(built, drive) };
  }

  async stop(): Promise<void> {
    if (this.underWay > 0)
      await Promise.all(Object.values(this.workers).map((worker) => worker.terminate('The build was stopped.')));
  }

  private async build(order: BuildOrder, purpose: BuildPurpose): Promise<Built> {
    const { workspace } = this;
    workspace.require(splitImagePath(order.entry)?.image ?? order.entry);
    this.underWay++;
    try {
      return await this.workers[purpose === 'check' ? 'checker' : 'builder'].calls.build(
        order,
        purpose,
        workspace.granted,
      );
    } finally {
      this.underWay--;
    }
  }

  private async write({ plan, program, read = [] }: Built, drive: string | null): Promise<string[]> {
    if (!plan || !program) return [];
    const { workspace } = this;
    const onDisk = async (drive: string, directory: string): Promise<string> =>
      `/${drive}${await this.machine().installProgram(drive, directory, program)}`;
    if (drive !== null) return [await onDisk(drive, 'CMDS')];
    const inImage = splitImagePath(plan.install ?? plan.folder);
    const home = inImage && (await this.machine().mount({ image: workspace.require(inImage.image) }));
    const written = inImage && home ? [await onDisk(home, plan.install ? inImage.inner : 'CMDS')] : [];
    if (splitImagePath(plan.folder)) return written;
    const output = workspace.require(path.resolve(plan.folder, plan.output));
    const taken = [
      ...read,
      ...Object.values(plan.mounts),
      ...(await this.machine().drives()).map(({ image }) => image),
    ];
    if (taken.some((file) => realPathOf(file) === output))
      throw new UserError(`${plan.output} is an input or an open disk, so the program cannot be written there.`);
    requireNoDiskAt(output);
    saveHostFile(output, program.bytes);
    return [path.basename(output), ...written];
  }
}
