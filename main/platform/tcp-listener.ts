// Listens on a TCP port, and gives each connection an answerer of its own.
import { once } from 'node:events';
import net from 'node:net';
import { messageOf, UserError } from '@core/common/user-error';
import { answerOn, type Answerer, type Link } from './byte-link';
import { errorCode } from './host-errors';

export const LOOPBACK = '127.0.0.1';
export const MAX_TCP_PORT = 0xffff;
const MAX_CONNECTIONS = 16;
/** A peer that has been switched off never closes its connection, and is found out by probes after this silence. */
const KEEP_ALIVE_MILLISECONDS = 30_000;

const CAUSES: Record<string, string | undefined> = {
  EADDRINUSE: 'another program is using that port. Stop that program, or choose another port',
  EACCES: 'this user may not use that port. Choose one above 1023',
  EADDRNOTAVAIL: 'this computer has no such address',
};

function addressText(host: string, port: number): string {
  return net.isIPv6(host) ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Port 0 takes a free one. `onFailure` is told of whatever an answerer throws. */
export async function listenOnTcp(
  { host, port }: { host: string; port: number },
  connect: (origin: string) => Answerer,
  onFailure: (error: unknown) => void,
): Promise<Link> {
  const connections = new Map<net.Socket, Answerer>();
  const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MILLISECONDS };
  const server = net.createServer(options, (socket) => {
    const answerer = connect(socket.remoteAddress ?? 'an unknown address');
    connections.set(socket, answerer);
    const forget = (): void => {
      connections.delete(socket);
      answerer.disconnect();
    };
    // An error is how a peer that has crashed leaves.
    socket.on('end', forget).on('error', forget).on('close', forget);
    answerOn(socket, (bytes) => answerer.receive(bytes), onFailure);
  });
  server.maxConnections = MAX_CONNECTIONS;
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const cause = CAUSES[errorCode(error) ?? ''] ?? messageOf(error);
    throw new UserError(`cannot listen on ${addressText(host, port)}: ${cause}`);
  }
  server.on('error', onFailure);
  const bound = server.address() as net.AddressInfo;
  return {
    address: addressText(bound.address, bound.port),
    close() {
      server.close();
      for (const [socket, answerer] of connections) {
        socket.destroy();
        answerer.disconnect();
      }
    },
  };
}
