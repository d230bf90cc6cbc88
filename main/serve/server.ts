// Serves the workbench to a browser on this machine: the page's files over HTTP, and the host's API over a WebSocket.
// Other users and other sites must not reach it, so it listens on loopback only, lives under a secret path, and checks
// who is asking.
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

/** The parts of the server's address that a request has to get right. */
interface Address {
  port: number;
  token: string;
}

/**
 * The page asks for the binary protocol, and any other client gets the text one. Returns what to call when the socket
 * closes.
 */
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

/** Port 0 takes any free one. The address that is returned includes the secret path. */
export async function serve(host: Host, bundleFolder: string, wantedPort: number): Promise<Server> {
  const server = http.createServer();
  const address: Address = { token: randomBytes(24).toString('hex'), port: await listen(server, wantedPort) };
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });

  server.on('request', (request: http.IncomingMessage, response: http.ServerResponse) => {
    const name = admittedName(request, address);
    const file = name === undefined ? undefined : pageFile(bundleFolder, name, `ws://${request.headers.host}`);
    if (file) {
      response.writeHead(200, file.headers).end(file.body);
      return;
    }
    response.writeHead(name === undefined ? 403 : 404, { 'Content-Type': 'text/plain' });
    response.end('Open the address that "ferrite serve" printed.\n');
  });

  // The host has one page at a time, so a new connection closes the last.
  let current: WebSocket | undefined;
  server.on('upgrade', (request, connection, head) => {
    connection.on('error', () => connection.destroy());
    if (admittedName(request, address) !== SOCKET_NAME || request.headers.origin === undefined) {
      connection.end('HTTP/1.1 403 Forbidden\r\n\r\n');
      return;
    }
    sockets.handleUpgrade(request, connection, head, (socket) => {
      current?.close();
      current = socket;
      const disconnect = connectSocket(host, socket);
      socket.on('close', disconnect).on('error', () => socket.terminate());
    });
  });

  return {
    url: `http://${LOOPBACK}:${address.port}/${address.token}/`,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}

/** Returns the port that was taken. */
function listen(server: http.Server, port: number): Promise<number> {
  return new Promise((resolve, reject) => {
    server.once('error', (error) => {
      const cause = errorCode(error) === 'EADDRINUSE' ? 'it is in use' : error.message;
      reject(new UserError(`cannot listen on port ${port}: ${cause}`));
    });
    server.listen(port, LOOPBACK, () => resolve((server.address() as AddressInfo).port));
  });
}

/** Returns NAME from a request for /TOKEN/NAME, or undefined if the request may not have anything. */
function admittedName({ url = '', headers }: http.IncomingMessage, { token, port }: Address): string | undefined {
  const [, given = '', name] = /^\/(\w+)\/([^?#]*)/.exec(url) ?? [];
  const hasToken = given.length === token.length && timingSafeEqual(Buffer.from(given), Buffer.from(token));
  // The Host header gives away a site that has pointed its own name at loopback (DNS rebinding).
  const isForUs = [`${LOOPBACK}:${port}`, `localhost:${port}`].includes(headers.host ?? '');
  const isSameOrigin = headers.origin === undefined || headers.origin === `http://${headers.host}`;
  return hasToken && isForUs && isSameOrigin ? name : undefined;
}
