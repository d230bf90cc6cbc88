// The host as a page meets it, with its real workers.
import { once } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import type { BuildProgress, HostApi, MachineState, Remote } from '@main/host/api';
import { Host } from '@main/host/host';
import { BINARY_PROTOCOL, decodeMessage, encodeMessage } from '@main/host/wire';
import { serve } from '@main/serve/server';
import { ROOT, type Sandbox } from './command';

const BUNDLES = `${ROOT}/dist/node`;

export async function started(sandbox: Sandbox, ...paths: string[]) {
  const workers: Worker[] = [];
  const note = (worker: Worker) => workers.push(worker);
  process.on('worker', note);
  const host = new Host({ dataFolder: sandbox.path('home'), bundleFolder: BUNDLES });
  const server = await serve(host, BUNDLES, 0);
  await host.openPaths(paths);
  const { origin } = new URL(server.url);
  const socket = new WebSocket(`${server.url.replace('http', 'ws')}socket`, BINARY_PROTOCOL, { origin });
  await once(socket, 'open');
  const told = {
    notices: [] as string[],
    pauses: 0,
    building: [] as (BuildProgress | null)[],
    machine: undefined as MachineState | undefined,
  };
  const page = new Proxy(
    {
      notice: (_: string, message: string) => told.notices.push(message),
      buildProgress: (progress: BuildProgress | null) => told.building.push(progress),
      debugPaused: () => told.pauses++,
      machineChanged: (state: MachineState) => (told.machine = state),
    },
    { get: (own, name) => Reflect.get(own, name) ?? (() => undefined) },
  );
  const api = createBirpc(page, {
    post: (message) => socket.send(message),
    on: (listener) => socket.on('message', listener),
    serialize: encodeMessage,
    deserialize: decodeMessage,
    timeout: -1,
  }) as unknown as Remote<HostApi>;
  const { drafts } = await api.start();
  onTestFinished(async () => {
    process.off('worker', note);
    server.close();
    await host.close();
  });
  return { api, host, server, workers, told, drafts };
}
