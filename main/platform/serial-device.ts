// A serial port of this computer, without a native add-on. Node can read and write a terminal device but not set its
// rate, so the system's own `stty` does that. Windows has neither, and is left to the window's Web Serial.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import tty from 'node:tty';
import { UserError } from '@core/common/user-error';
import { answerOn, type Answerer, type Link } from './byte-link';
import { errorCode, onHost } from './host-errors';

/** These give 8 data bits, no parity, 1 stop bit and no flow control, with every byte passed as it is. */
const LINE_SETTINGS = ['raw', '-echo', '-iexten', 'cs8', '-parenb', '-cstopb', 'clocal', 'cread', '-crtscts'];
const STTY_MILLISECONDS = 5000;

function openDevice(device: string): number {
  const { O_RDWR, O_NOCTTY, O_NONBLOCK } = fs.constants;
  const descriptor = onHost(device, () => {
    try {
      return fs.openSync(device, O_RDWR | O_NOCTTY | O_NONBLOCK);
    } catch (error) {
      if (errorCode(error) !== 'EACCES') throw error;
      throw new UserError(`${device}: permission denied. Join the group that owns it, which is often "dialout"`);
    }
  });
  if (tty.isatty(descriptor)) return descriptor;
  fs.closeSync(descriptor);
  throw new UserError(`${device} is not a serial port`);
}

/** The device is open meanwhile, since macOS forgets the settings of one that is closed. */
function configure(device: string, baud: number): void {
  const deviceFlag = process.platform === 'linux' ? '-F' : '-f';
  const { status, stderr, error } = spawnSync('stty', [deviceFlag, device, String(baud), ...LINE_SETTINGS], {
    encoding: 'utf8',
    timeout: STTY_MILLISECONDS,
  });
  if (status !== 0) throw new UserError(`${device} cannot be set to ${baud} baud: ${error?.message ?? stderr.trim()}`);
}

/** `onFailure` is told if the device goes away, and of whatever the answerer throws. */
export function openSerialDevice(
  { device, baud }: { device: string; baud: number },
  answerer: Answerer,
  onFailure: (error: unknown) => void,
): Link {
  if (process.platform === 'win32')
    throw new UserError('on Windows, serve a serial port from the window: Disk, Serve disks over DriveWire');
  const descriptor = openDevice(device);
  try {
    configure(device, baud);
  } catch (error) {
    fs.closeSync(descriptor);
    throw error;
  }
  // In spite of its name, this stream can be written to as well.
  const stream = new tty.ReadStream(descriptor, { writable: true });
  const onLoss = (): void => onFailure(new UserError(`${device} has gone. Was its cable or adapter unplugged?`));
  stream.on('end', onLoss).on('error', onLoss);

  let quietSince = performance.now();
  const answer = (bytes: Uint8Array): Uint8Array => {
    const reply = answerer.receive(bytes, performance.now() - quietSince);
    // The time that this end has taken, to store a sector perhaps, is no silence of the peer's.
    quietSince = performance.now();
    return reply;
  };
  answerOn(stream, answer, onFailure);
  return {
    address: `${device} at ${baud} baud`,
    close() {
      stream.destroy();
      answerer.disconnect();
    },
  };
}
