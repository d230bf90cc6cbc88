// The page's end of the connection to the host, which is the process that has the files, the tools and the machines.
// The page calls the host's API (main/host/api/) through `host`, and takes its events with `listenToHost`. Messages
// are binary, and go over Electron's bridge or, in a browser, over a WebSocket to `ferrite serve`.
import { createBirpc } from 'birpc';
import { ref } from 'vue';
import type { Bridge, HostApi, PageApi, Remote } from '@main/host/api';
import { BINARY_PROTOCOL, decodeMessage, encodeMessage } from '@main/host/wire';

/** This becomes false when the socket closes. The page does not connect again. */
export const connected = ref(true);

const LOST = 'Ferrite is no longer connected.';

function socketChannel(): Pick<Bridge, 'post' | 'listen'> {
  const socket = new WebSocket(new URL('socket', location.href).href.replace(/^http/, 'ws'), BINARY_PROTOCOL);
  socket.binaryType = 'arraybuffer';
  const opened = new Promise((resolve) => socket.addEventListener('open', resolve));
  socket.addEventListener('close', () => {
    connected.value = false;
    rpc.$close(new Error(LOST));
  });
  return {
    post(message) {
      // A message that is posted before the socket has opened waits for that.
      void opened.then(() => {
        if (socket.readyState === WebSocket.OPEN) socket.send(message);
      });
    },
    listen: (listener) =>
      socket.addEventListener('message', (event: MessageEvent<ArrayBuffer>) => listener(new Uint8Array(event.data))),
  };
}

const channel = window.ferrite ?? socketChannel();
const handlers: Partial<PageApi> = {};
const rpc = createBirpc<HostApi, object>(handlers, {
  post: (message: Uint8Array<ArrayBuffer>) => channel.post(message),
  on: (listener) => channel.listen(listener),
  serialize: encodeMessage,
  deserialize: decodeMessage,
  // A call may wait for the user or for a long job, so none times out.
  timeout: -1,
});

const calls = rpc as unknown as Remote<HostApi>;

/** A closed connection would refuse a call in birpc's own words, which mean nothing to a user. */
export const host = new Proxy(calls, {
  get(_calls, name: keyof HostApi) {
    return (...args: unknown[]): unknown =>
      connected.value ? Reflect.apply(calls[name], calls, args) : Promise.reject(new Error(LOST));
  },
});

/** Adds handlers for some of the host's events. An event has one handler, in the store that it concerns. */
export function listenToHost(own: Partial<PageApi>): void {
  Object.assign(handlers, own);
}
