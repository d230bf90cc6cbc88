import { parentPort } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import type { Remote } from '../api';

/** Offers `services` to the host. They are made with the means to send it events. */
export function connectToHost<Events extends object>(services: (events: Remote<Events>) => object): void {
  const port = parentPort;
  if (!port) throw new Error('this must run as a worker thread');
  const functions = {};
  const rpc = createBirpc<Events, object>(functions, {
    post: (message) => port.postMessage(message),
    on: (listener) => port.on('message', listener),
    timeout: -1,
  });
  Object.assign(functions, services(rpc as unknown as Remote<Events>));
}
