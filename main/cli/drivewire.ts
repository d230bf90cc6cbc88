// `ferrite drivewire`: serves disk images to emulators over TCP, or to a real Color Computer over a serial port, until
// it is interrupted.
import net from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { printable } from '@core/common/format';
import { Options } from '@core/common/options';
import { UsageError } from '@core/common/usage';
import { UserError } from '@core/common/user-error';
import { LAST_DRIVE } from '@core/disks/drivewire/drive-map';
import { Hub } from '@core/disks/drivewire/hub';
import { ImageDisk } from '@core/disks/drivewire/image-disk';
import { BAUD_RATES, USUAL_BAUD_RATE, USUAL_PORT } from '@core/disks/drivewire/protocol';
import { JournaledStore } from '@core/disks/storage/journaled-store';
import type { Link } from '../platform/byte-link';
import { statOf } from '../platform/host-files';
import { HostImageFile } from '../platform/image-file';
import { openSerialDevice } from '../platform/serial-device';
import { claimImage } from '../platform/served-claim';
import { listenOnTcp, LOOPBACK, MAX_TCP_PORT } from '../platform/tcp-listener';
import type { Command } from './command';
import { DriveWireConsole } from './drivewire-console';
import { complain, print, STDERR, write } from './output';

const OPTIONS = {
  '--port': 'separate',
  '--listen': 'separate',
  '--serial': 'separate',
  '--baud': 'separate',
  '--protect': 'flag',
  '--print': 'separate',
  '--hdbdos': 'flag',
} as const;
type DriveWireOptions = Options<keyof typeof OPTIONS>;

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];
/** A client that has written nothing for this long is taken to have finished its change to a file. */
const QUIET_MILLISECONDS = 300;
const MAX_FINISHING_MILLISECONDS = 5000;

/** TCP is served if it is asked for, or if nothing else is. */
function tcpAddressFrom(options: DriveWireOptions): { host: string; port: number } | undefined {
  if (options.has('--serial') && !options.has('--port', '--listen')) return undefined;
  const port = options.number('--port') ?? USUAL_PORT;
  if (port < 0 || port > MAX_TCP_PORT) throw new UsageError(`--port needs a number up to ${MAX_TCP_PORT}`);
  const host = options.text('--listen') ?? LOOPBACK;
  if (!net.isIP(host)) throw new UsageError(`--listen needs an IP address of this computer, not "${host}"`);
  return { host, port };
}

function serialLineFrom(options: DriveWireOptions): { device: string; baud: number } | undefined {
  const devices = options.all('--serial');
  if (devices.length > 1) throw new UsageError('--serial can be given only once');
  if (devices.length === 0 && options.has('--baud')) throw new UsageError('--baud goes with --serial');
  const baud = options.number('--baud') ?? USUAL_BAUD_RATE;
  if (!BAUD_RATES.includes(baud)) throw new UsageError(`--baud needs one of ${BAUD_RATES.join(', ')}`);
  return devices.length === 0 ? undefined : { device: devices[0], baud };
}

/** A client that had one disk in two drives would allocate its sectors twice, and printing would spoil an image. */
function requireDistinct(files: readonly string[]): void {
  const seen = new Map<string, string>();
  for (const file of files) {
    const stats = statOf(file);
    if (!stats) continue;
    const identity = `${stats.dev}:${stats.ino}`;
    const earlier = seen.get(identity);
    if (earlier !== undefined) throw new UserError(`${earlier} and ${file} are the same file`);
    seen.set(identity, file);
  }
}

function openImage(file: string, readOnly: boolean): ImageDisk {
  const store = new JournaledStore(new HostImageFile(file, { readOnly, onWarning: complain }));
  if (store.journalProblem) complain(`${file}: ${store.journalProblem}`);
  return new ImageDisk(store, () => claimImage(file, file));
}

function remark(message: string): void {
  write(STDERR, `${printable(message)}\n`);
}

/** One change to a file takes several writes, and the disk is sound only between changes. */
async function letWritingFinish(hub: Hub): Promise<void> {
  const deadline = Date.now() + MAX_FINISHING_MILLISECONDS;
  let seen = 0;
  while (hub.writes !== seen && hub.clientCount > 0) {
    if (Date.now() > deadline) return complain('a client was still writing. Check its disk with "ferrite disk check"');
    seen = hub.writes;
    await delay(QUIET_MILLISECONDS);
  }
}

export const command: Command = {
  help: `Usage: ferrite drivewire [options] IMAGE...

Serves the images over DriveWire as drives 0, 1 and so on, and prints the address. A client's writes go into the
images. Its channels and its printer go to standard output, and standard input to a channel. Ctrl-C ends it.

  --port N         listen on this TCP port; ${USUAL_PORT} by default, and 0 for any free one
  --listen ADDRESS listen on this address instead of ${LOOPBACK}. Whoever can reach it can change the disks
  --serial DEVICE  serve a serial port, and TCP only if that is asked for too
  --baud N         38400 for a CoCo 1, 57600 for a CoCo 2, and by default ${USUAL_BAUD_RATE} for a CoCo 3
  --protect        refuse every write
  --print FILE     add what is printed to this file, byte for byte
  --hdbdos         for HDB-DOS: each image is one of its numbered disks. Not for OS-9

Example: ferrite drivewire --serial /dev/ttyUSB0 nitros9.dsk work.dsk`,

  async run(args) {
    const options = new Options(args, OPTIONS);
    const files = options.require('the images to serve', 1, LAST_DRIVE + 1);
    const tcpAddress = tcpAddressFrom(options);
    const serialLine = serialLineFrom(options);
    requireDistinct([...files, ...options.all('--print')]);
    const images = files.map((file) => openImage(file, options.has('--protect')));
    const terminals = new DriveWireConsole(() => hub, options.text('--print'));
    const hub: Hub = new Hub({
      images,
      terminals,
      now: () => new Date(),
      log: (message, isFailure) => (isFailure ? complain(message) : remark(message)),
      isHdbDos: options.has('--hdbdos'),
    });

    const links: Link[] = [];
    let fail: (error: unknown) => void;
    const onFailure = (error: unknown): void => fail(error);
    try {
      if (tcpAddress) links.push(await listenOnTcp(tcpAddress, (origin) => hub.connect(origin), onFailure));
      if (serialLine) links.push(openSerialDevice(serialLine, hub.connect(), onFailure));
      await new Promise((resolve, reject) => {
        fail = reject;
        for (const signal of STOP_SIGNALS) process.on(signal, resolve);
        print(links.map(({ address }) => address));
        for (const [drive, { name, isWriteProtected }] of images.entries())
          remark(`Drive ${drive}: ${name}${isWriteProtected ? ' (write protected)' : ''}`);
      });
      await letWritingFinish(hub);
    } finally {
      for (const link of links) link.close();
      terminals.close();
    }
    return 0;
  },
};
