// The host's end of a build thread. It tells of the progress of a build that lasts, and stops builds. The thread holds
// the results that make the next build incremental, so a build is asked to stop between two sources, and the thread is
// ended only if it does not get that far.
import { setTimeout as delay } from 'node:timers/promises';
import { UserError } from '@core/common/user-error';
import type { BuildProgress } from './api';
import type { BuildJob, BuildPurpose, BuildService, Built } from './build-service';
import { BuildSignal, STOPPED_MESSAGE } from './build-signal';
import { SupervisedWorker } from './supervised-worker';

/** Progress is told this often, so a quicker build is never told of. */
const PROGRESS_MILLISECONDS = 200;
/** After Stop, a thread that stays this long on one source is ended. */
const GRACE_MILLISECONDS = 2000;

/** A build that the thread has been sent, and has not answered. */
interface Job {
  signal: BuildSignal;
  answer: Promise<Built>;
}

/** `null` says that the builds are over. */
export type ProgressListener = (progress: BuildProgress | null) => void;

export class BuildThread extends SupervisedWorker<BuildService> {
  /** The jobs are in the order in which the thread takes them. */
  private readonly jobs = new Set<Job>();
  /** For each build that the user has asked for and is waiting on, the function that makes it fail. */
  private readonly awaited = new Set<(error: Error) => void>();
  /** While this promise is there, the thread may yet be ended, so new builds wait for it. */
  private stopping: Promise<void> | undefined;
  /** The signal of the last build for the page's views. */
  private lastForViews: BuildSignal | undefined;
  private timer: NodeJS.Timeout | undefined;
  private hasToldProgress = false;

  constructor(
    title: string,
    folder: string,
    private readonly onProgress?: ProgressListener,
  ) {
    super({ title, script: 'build-worker.cjs', folder, events: {}, onDeath: () => undefined });
  }

  async build(order: BuildJob, purpose: BuildPurpose, granted: string[]): Promise<Built> {
    const signal = new BuildSignal();
    if (purpose === 'view' && order.listed) {
      // The page shows only its newest build, and while a header is being edited each would compile every source.
      this.lastForViews?.stop();
      this.lastForViews = signal;
    }
    const answer = this.send(signal, () => this.calls.build(order, purpose, granted, signal.memory));
    if (purpose === 'check' || purpose === 'view') return answer;
    return new Promise((resolve, reject) => {
      const abandon = (error: Error): void => {
        signal.stop();
        reject(error);
      };
      this.awaited.add(abandon);
      void answer.then(resolve, reject).finally(() => this.awaited.delete(abandon));
    });
  }

  /**
   * Makes each build that the user is waiting on fail at once. If there is none, Stop was meant for a running program,
   * and the builds behind the editor's views go on as long as they move.
   */
  stop(): void {
    if (this.awaited.size > 0) for (const { signal } of this.jobs) signal.stop();
    for (const abandon of this.awaited) abandon(new UserError(STOPPED_MESSAGE));
    this.awaited.clear();
    if (this.jobs.size > 0) this.stopping ??= this.endIfStuck().finally(() => (this.stopping = undefined));
  }

  private async send(signal: BuildSignal, call: () => Promise<Built>): Promise<Built> {
    if (this.stopping) await this.stopping;
    const job = { signal, answer: call() };
    this.jobs.add(job);
    if (this.onProgress) this.timer ??= setInterval(() => this.tellProgress(), PROGRESS_MILLISECONDS);
    try {
      return await job.answer;
    } finally {
      this.jobs.delete(job);
      if (this.jobs.size === 0) this.endProgress();
    }
  }

  private async endIfStuck(): Promise<void> {
    const jobs = [...this.jobs];
    const countSteps = (): number => jobs.reduce((sum, { signal }) => sum + signal.steps, 0);
    const stepsBefore = countSteps();
    const isLate = await Promise.race([
      Promise.allSettled(jobs.map(({ answer }) => answer)).then(() => false),
      delay(GRACE_MILLISECONDS, true, { ref: false }),
    ]);
    if (isLate && countSteps() === stepsBefore) await this.terminate(STOPPED_MESSAGE);
  }

  private tellProgress(): void {
    const [current] = this.jobs;
    this.hasToldProgress = true;
    this.onProgress?.(current.signal.progress);
  }

  private endProgress(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    if (this.hasToldProgress) this.onProgress?.(null);
    this.hasToldProgress = false;
  }
}
