// The page's end of the connection to the host.
import { createBirpc } from 'birpc';
import { ref } from 'vue';
import type { Bridge, HostApi, PageApi, Remote } from '@main/host/api';
import { BINARY_PROTOCOL, decodeMessage, encodeMessage } from '@main/host/wire';

export const connected = ref(true);

function socketChannel(): Pick<Bridge, 'post' | 'listen'> {
  const socket = new WebSocket(new URL('socket', location.href).href.replace(/^http/, 'ws'), BINARY_PROTOCOL);
  socket.binaryType = 'arraybuffer';
  const opened = new Promise((resolve) => socket.addEventListener('open', resolve));
  socket.addEventListener('close', () => {
    connected.value = false;
    rpc.$close(new Error('Ferrite is no longer connected.'));
  });
  return {
    post: (message) => void opened.then(() => socket.send(message)),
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
  timeout: -1,
});

export const host = rpc as unknown as Remote<HostApi>;

/** Each feature takes the events that are its own. */
export function listenToHost(own: Partial<PageApi>): void {
  Object.assign(handlers, own);
}
