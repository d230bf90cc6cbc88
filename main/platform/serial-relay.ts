// The host's end of a serial port that the page has opened with Web Serial. A real machine has no buffer and soon gives
// up waiting, so its bytes must not queue behind the drawing of the window. They go from a worker of the page straight
// to the thread that answers, over a WebSocket on loopback. Its address holds a secret, and is good for one connection.
//
// A binary message is bytes of the line, in either direction. A text message from the page gives the milliseconds for
// which the line was silent before the next bytes, since only the page's end can measure that.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer, type WebSocket } from 'ws';
import { UserError } from '@core/common/user-error';
import type { Answerer, Link } from './byte-link';
import { LOOPBACK } from './tcp-listener';

const SECRET_BYTES = 16;
const MAX_MESSAGE_BYTES = 64 * 1024;

function relay(socket: WebSocket, answerer: Answerer, onFailure: (error: unknown) => void): void {
  let silence = 0;
  socket.on('message', (data: Buffer, isBinary) => {
    if (!isBinary) {
      silence = Number(data.toString());
      return;
    }
    try {
      const reply = answerer.receive(data, silence);
      if (reply.length > 0) socket.send(reply);
    } catch (error) {
      onFailure(error);
    }
    silence = 0;
  });
  const onLoss = (): void => onFailure(new UserError('The serial port has gone. Was its cable or adapter unplugged?'));
  socket.on('close', onLoss).on('error', onLoss);
}

/** The link's address is the WebSocket's. `onFailure` is told if the port goes, and of whatever the answerer throws. */
export async function listenForRelay(connect: () => Answerer, onFailure: (error: unknown) => void): Promise<Link> {
  const path = Buffer.from(`/${randomBytes(SECRET_BYTES).toString('hex')}`);
  let answerer: Answerer | undefined;
  const verifyClient = ({ req }: { req: IncomingMessage }): boolean => {
    const given = Buffer.from(req.url ?? '');
    return !answerer && given.length === path.length && timingSafeEqual(given, path);
  };
  const server = new WebSocketServer({ host: LOOPBACK, port: 0, maxPayload: MAX_MESSAGE_BYTES, verifyClient });
  await once(server, 'listening');
  server.on('error', onFailure).on('connection', (socket) => {
    answerer = connect();
    relay(socket, answerer, onFailure);
  });
  return {
    address: `ws://${LOOPBACK}:${(server.address() as AddressInfo).port}${path.toString()}`,
    close() {
      for (const socket of server.clients) socket.removeAllListeners('close').removeAllListeners('message').close();
      server.close();
      answerer?.disconnect();
    },
  };
}
