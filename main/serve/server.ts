// The workbench for a browser on this machine. Other users and other sites must not reach it, so it listens on
// loopback only, lives under a secret path, and checks who is asking.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer, type WebSocket } from 'ws';
import { UserError } from '@core/common/user-error';
import type { Host } from '../host/host';
import { pageFile } from '../host/page-files';
import { deserialize, serialize } from '../host/text-wire';
import { BINARY_PROTOCOL, decodeMessage, encodeMessage } from '../host/wire';
import { errorCode } from '../platform/host-errors';

const LOOPBACK = '127.0.0.1';
const MAX_MESSAGE_BYTES = 400 * 1024 * 1024;
const SOCKET_NAME = 'socket';

export interface Server {
  url: string;
  close(): void;
}

/** Returns what to call when the socket has closed. */
function connectSocket(host: Host, socket: WebSocket): () => void {
  if (socket.protocol === BINARY_PROTOCOL) {
    return host.connect<Uint8Array>({
      post: (message) => socket.send(message),
      listen: (listener) => socket.on('message', listener),
      encode: encodeMessage,
      decode: decodeMessage,
    });
  }
  return host.connect<string>({
    post: (message) => socket.send(message),
    listen: (listener) => socket.on('message', (data: Buffer) => listener(data.toString())),
    encode: serialize,
    decode: deserialize,
  });
}

export async function serve(host: Host, bundleFolder: string, wantedPort: number): Promise<Server> {
  const token = randomBytes(24).toString('hex');
  const server = http.createServer();
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error) =>
      reject(
        new UserError(
          `cannot listen on port ${wantedPort}: ${errorCode(error) === 'EADDRINUSE' ? 'it is in use' : error.message}`,
        ),
      ),
    );
    server.listen(wantedPort, LOOPBACK, resolve);
  });
  const { port } = server.address() as AddressInfo;

  /** What is asked for, if the request may have anything. The Host header stops a site that points its own name at loopback. */
  function admitted({ url = '', headers }: http.IncomingMessage): string | undefined {
    const [, given = '', name] = /^\/(\w+)\/([^?#]*)/.exec(url) ?? [];
    const hasToken = given.length === token.length && timingSafeEqual(Buffer.from(given), Buffer.from(token));
    const isOurs = [`${LOOPBACK}:${port}`, `localhost:${port}`].includes(headers.host ?? '');
    return hasToken && isOurs && (headers.origin === undefined || headers.origin === `http://${headers.host}`)
      ? name
      : undefined;
  }

  server.on('request', (request: http.IncomingMessage, response: http.ServerResponse) => {
    const name = admitted(request);
    const file = name === undefined ? undefined : pageFile(bundleFolder, name, `ws://${request.headers.host}`);
    if (file) response.writeHead(200, file.headers).end(file.body);
    else
      response
        .writeHead(name === undefined ? 403 : 404, { 'Content-Type': 'text/plain' })
        .end('Open the address that "ferrite serve" printed.\n');
  });

  let current: WebSocket | undefined;
  server.on('upgrade', (request, connection, head) => {
    connection.on('error', () => connection.destroy());
    if (admitted(request) !== SOCKET_NAME || request.headers.origin === undefined)
      return void connection.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    sockets.handleUpgrade(request, connection, head, (socket) => {
      current?.close();
      current = socket;
      const disconnect = connectSocket(host, socket);
      socket.on('close', disconnect).on('error', () => socket.terminate());
    });
  });

  return {
    url: `http://${LOOPBACK}:${port}/${token}/`,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}
