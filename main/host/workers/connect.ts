// A worker thread's end of its connection to the host. The host's end is supervised-worker.ts.
import { parentPort } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import type { Remote } from '../api';

/** Offers the host the functions that `services` returns. `services` is given the means to send the host events. */
export function connectToHost<Events extends object>(services: (events: Remote<Events>) => object): void {
  const port = parentPort;
  if (!port) throw new Error('this must run as a worker thread');
  // The services need the connection and the connection needs the services, so this object is filled in afterwards.
  const functions = {};
  const rpc = createBirpc<Events, object>(functions, {
    post: (message) => port.postMessage(message),
    on: (listener) => port.on('message', listener),
    timeout: -1,
  });
  Object.assign(functions, services(rpc as unknown as Remote<Events>));
}
