import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { messageOf, UserError } from '@core/common/user-error';
import type { Remote } from './api';

export interface WorkerOptions {
  /** What messages call it. */
  title: string;
  /** The bundle's name, beside this one. */
  script: string;
  folder: string;
  data?: unknown;
  events: object;
  onDeath(message: string): void;
}

/** A worker thread that starts when it is first wanted. If it dies, its callers are told, and the next call starts another. */
export class SupervisedWorker<Api extends object> {
  private running: { worker: Worker; calls: Remote<Api>; close(error: Error): void } | undefined;

  constructor(private readonly options: WorkerOptions) {}

  get calls(): Remote<Api> {
    return (this.running ??= this.spawn()).calls;
  }

  get isRunning(): boolean {
    return this.running !== undefined;
  }

  /** Calls that are under way fail with `reason`. */
  async terminate(reason: string): Promise<void> {
    const { running } = this;
    this.running = undefined;
    running?.close(new UserError(reason));
    await running?.worker.terminate();
  }

  private spawn(): NonNullable<typeof this.running> {
    const { title, script, folder, data, events } = this.options;
    const worker = new Worker(path.join(folder, script), { workerData: data });
    const rpc = createBirpc<Api, object>(events, {
      post: (message) => worker.postMessage(message),
      on: (listener) => worker.on('message', listener),
      timeout: -1,
    });
    const died = (cause: unknown): void => {
      if (this.running?.worker !== worker) return;
      const message = `The ${title} stopped unexpectedly (${messageOf(cause)}), and has been restarted.`;
      void this.terminate(message);
      this.options.onDeath(message);
    };
    worker.on('error', died).on('exit', (status) => died(`status ${status}`));
    return { worker, calls: rpc as unknown as Remote<Api>, close: (error) => rpc.$close(error) };
  }
}
