// A worker thread whose functions are called as if they were local. It starts when it is first wanted. If it dies, the
// calls that are under way fail with a message, and the next call starts another.
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { messageOf, UserError } from '@core/common/user-error';
import type { Remote } from './api';

export interface WorkerOptions {
  /** Messages call the worker by this, as in "The builder stopped unexpectedly". */
  title: string;
  /** The script is the name of the worker's bundle, which lies in `folder`. */
  script: string;
  folder: string;
  /** The worker finds this as its `workerData`. */
  data?: unknown;
  /** The worker can call these functions of the host. */
  events: object;
  onDeath(message: string): void;
}

interface Running<Api> {
  worker: Worker;
  calls: Remote<Api>;
  /** Fails every call that is under way. */
  close(error: Error): void;
}

export class SupervisedWorker<Api extends object> {
  private running: Running<Api> | undefined;

  constructor(private readonly options: WorkerOptions) {}

  get calls(): Remote<Api> {
    this.running ??= this.spawn();
    return this.running.calls;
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

  private spawn(): Running<Api> {
    const { title, script, folder, data, events } = this.options;
    const worker = new Worker(path.join(folder, script), { workerData: data });
    const rpc = createBirpc<Api, object>(events, {
      post: (message) => worker.postMessage(message),
      on: (listener) => worker.on('message', listener),
      timeout: -1,
    });
    const died = (cause: unknown): void => {
      // A worker that was terminated on purpose has been forgotten by now.
      if (this.running?.worker !== worker) return;
      const message = `The ${title} stopped unexpectedly (${messageOf(cause)}), and has been restarted.`;
      void this.terminate(message);
      this.options.onDeath(message);
    };
    worker.on('error', died).on('exit', (status) => died(`status ${status}`));
    return { worker, calls: rpc as unknown as Remote<Api>, close: (error) => rpc.$close(error) };
  }
}
