// A worker that has a serial port, and relays its bytes to and from the host's DriveWire server. The page's own thread
// takes no part, so a busy window cannot make an answer late. main/platform/serial-relay.ts is the other end.
import { messageOf } from '@core/common/user-error';
import { TIMEOUT_MILLISECONDS } from '@core/disks/drivewire/protocol';
import { webSerial, type SerialPort, type WorkerAnswer, type WorkerOrder } from './web-serial';

const BUFFER_BYTES = 4096;

let openPort: SerialPort | undefined;
/** The moment at which bytes last went either way. */
let quietSince = 0;

async function open(place: number, baudRate: number): Promise<void> {
  const port = (await webSerial()?.getPorts())?.at(place);
  if (!port) throw new Error('The serial port has gone. Plug it in, and try again.');
  try {
    await port.open({ baudRate, bufferSize: BUFFER_BYTES });
  } catch (error) {
    const advice = 'Close any other program that has it. On Linux, your user must be in the group "dialout".';
    throw new Error(`The serial port cannot be opened (${messageOf(error)}). ${advice}`, { cause: error });
  }
  openPort = port;
}

/** Reads until the port has gone. Noise on the line, as when a machine is switched on, ends only one stream. */
async function passOnInput(port: SerialPort, socket: WebSocket): Promise<void> {
  while (port.readable) {
    const reader = port.readable.getReader();
    try {
      for (let read = await reader.read(); !read.done; read = await reader.read()) {
        const silence = performance.now() - quietSince;
        if (silence > TIMEOUT_MILLISECONDS) socket.send(String(silence));
        socket.send(read.value);
        quietSince = performance.now();
      }
      return;
    } catch {
      reader.releaseLock();
    }
  }
}

async function relay(address: string): Promise<void> {
  const port = openPort;
  const writer = port?.writable?.getWriter();
  if (!port || !writer) throw new Error('The serial port is not open.');
  const socket = new WebSocket(address);
  socket.binaryType = 'arraybuffer';
  await new Promise((resolve, reject) => {
    socket.onopen = resolve;
    socket.onerror = () => reject(new Error('A serial port can be served only where Ferrite itself is running.'));
  });
  socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => {
    quietSince = performance.now();
    writer.write(new Uint8Array(data)).catch(() => socket.close());
  };
  void passOnInput(port, socket).finally(() => socket.close());
}

addEventListener('message', ({ data: order }: MessageEvent<WorkerOrder>) => {
  const answer = (result: WorkerAnswer): void => postMessage(result);
  const work = order.kind === 'open' ? open(order.place, order.baud) : relay(order.address);
  work.then(
    () => answer({}),
    (error: unknown) => answer({ failure: messageOf(error) }),
  );
});
