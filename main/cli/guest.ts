// What `run` and `shell` share: setting a machine up as the options ask, and running it here.
import path from 'node:path';
import { placed } from '@core/common/debug-info';
import { byteSize, printable } from '@core/common/format';
import type { MachineSetup, Mount } from '@core/common/machine';
import type { Program, Target } from '@core/common/target';
import { UserError } from '@core/common/user-error';
import { isNamedDecimal, isNamedRaw, tapeFile } from '@core/formats/paper-tape/tapes';
import { tuneEngine } from '../platform/engine';
import { splitImagePath } from '../platform/files';
import { realPathOf, statOf } from '../platform/host-files';
import { folderMount, HOST_DEVICE, mountPath } from '../session/mounts';
import { UsageError } from '@core/common/usage';
import { Console } from './console';
import { requireSafeOutputs, type GuestOptions, type InputFiles } from './guest-options';
import { parseNumber } from '@core/common/options';
import { complain } from './output';

const STATUS_FAULT = 1;
const MAX_PUNCHED_BYTES = 64 * 1024 * 1024;

export interface Guest {
  target: Target;
  program: Program;
  arguments: string;
  /** Host paths by device name. */
  mounts?: Record<string, string>;
  machine?: Pick<MachineSetup, 'memory' | 'model'>;
  dataDirectory?: string;
  /** Written as for --exec-dir. */
  executionDirectory?: string;
}

export async function runGuest(guest: Guest, options: GuestOptions, files: InputFiles): Promise<number> {
  const megahertz = options.has('--speed') ? Number(options.text('--speed')) : undefined;
  if (megahertz !== undefined && !(megahertz > 0 && megahertz <= 10_000))
    throw new UsageError('--speed needs a number of MHz, such as 1.79');
  const switches = { writeProtected: options.has('--protect'), formatInhibited: options.has('--no-format') };
  const mountAt = (device: string, file: string): Mount =>
    mountPath(device, file, (image) => Object.assign(files.disk(image), switches));

  // Of two mounts with one name the earlier counts, so the user's come first.
  const asked = options.all('--mount').map((mount) => {
    const [device, file] = mount.split(/=(.*)/s);
    if (!file) throw new UsageError(`--mount needs /NAME=PATH, not "${mount}"`);
    return mountAt(device, file);
  });
  const mounts = [
    ...asked.reverse(),
    ...Object.entries(guest.mounts ?? {}).map(([device, file]) => mountAt(device, file)),
    folderMount(HOST_DEVICE, '.'),
  ];
  const executionDirectory = guestDirectory(
    options.text('--exec-dir') ?? guest.executionDirectory ?? '.',
    mounts,
    mountAt,
  );

  const console = new Console(options.has('--raw'));
  const punchFile = options.text('--punch');
  // A file is written in the form that its name would have it read in.
  const isPunchNamedTape = punchFile !== undefined && (isNamedRaw(punchFile) || isNamedDecimal(punchFile));
  const punched: Uint8Array[] = [];
  let punchedBytes = 0;
  const punch = (bytes: Uint8Array): void => {
    punchedBytes += bytes.length;
    if (punchedBytes > MAX_PUNCHED_BYTES)
      throw new UserError(`${punchFile}: the program has punched more than ${byteSize(MAX_PUNCHED_BYTES)}`);
    punched.push(bytes);
  };
  const setup: MachineSetup = {
    port: console.port,
    arguments: guest.arguments,
    mounts,
    dataDirectory: guest.dataDirectory ?? `/${HOST_DEVICE}`,
    executionDirectory,
    memory: options.number('--memory') ?? guest.machine?.memory,
    model: options.text('--model') ?? guest.machine?.model,
    paperTape: {
      reader: options.all('--reader').map((name) => ({ name, bytes: files.read(name) })),
      entries: options.all('--entry').map(entryAddress),
      punch: punchFile === undefined ? undefined : { raw: options.has('--raw') || isPunchNamedTape, write: punch },
    },
  };
  requireSafeOutputs(options, [...files.inputs, ...filesNamedIn(guest.arguments)]);
  tuneEngine(true);
  const machine = guest.target.createMachine(guest.program, setup);
  const lineEnd = console.port.streams.error === 'terminal' ? '\r\n' : '\n';
  if (options.has('--trace'))
    machine.trace?.((line) => console.port.write('error', Buffer.from(printable(line) + lineEnd)));
  const ending = await console.drive(machine, megahertz);
  if (punchFile !== undefined) files.write(punchFile, tapeFile(Buffer.concat(punched), punchFile));
  const statsFile = options.text('--stats');
  if (statsFile !== undefined) files.write(statsFile, Buffer.from(`${JSON.stringify(machine.statistics())}\n`));
  if (ending.message !== undefined)
    complain(printable(placed({ ...ending, message: ending.message }, guest.program.debug)));
  return ending.reason === 'exit' ? ending.status : STATUS_FAULT;
}

function entryAddress(text: string): number {
  const address = parseNumber(text, '--entry');
  if (address < 0) throw new UsageError(`--entry needs an address, not "${text}"`);
  return address;
}

/** The files of the current folder that a guest's arguments name, and that it will therefore probably read. */
function filesNamedIn(parameters: string): string[] {
  const words = parameters.match(/[\w./$-]+/g) ?? [];
  return words.map((word) => word.replace(`/${HOST_DEVICE}/`, '')).filter((word) => statOf(word)?.isFile());
}

/** The guest's name for a directory, which is mounted if no device reaches it yet. */
function guestDirectory(directory: string, mounts: Mount[], mountAt: (device: string, file: string) => Mount): string {
  const device = /^\/([^/]+)/.exec(directory)?.[1].toLowerCase();
  if (device === 'dd' || mounts.some(({ name }) => name.toLowerCase() === device)) return directory;
  if (realPathOf(directory) === realPathOf('.')) return `/${HOST_DEVICE}`;
  const inside = splitImagePath(directory);
  if (!inside && !statOf(directory)?.isDirectory()) throw new UserError(`${directory}: no such folder`);
  mounts.push(mountAt('exec', inside?.image ?? directory));
  return path.posix.join('/exec', inside?.inner ?? '').replace(/\/$/, '');
}
