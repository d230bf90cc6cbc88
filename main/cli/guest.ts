// What `run` and `shell` share: adding what the options ask for to a launch, and running it on this process's streams.
import { placed } from '@core/common/debug-info';
import { devicesOfKind, PANEL, PUNCH, READER, type MachineInput } from '@core/common/devices';
import { SYSTEM_DEVICE, type Ending, type MachineSetup } from '@core/common/machine';
import { parseNumber } from '@core/common/options';
import { UsageError } from '@core/common/usage';
import { isNamedDecimal, isNamedRaw, tapeFile } from '@core/formats/paper-tape/tapes';
import { BOOT_MACHINE } from '@core/targets/targets';
import { tuneEngine } from '../platform/engine';
import type { Files } from '../platform/files';
import { statOf } from '../platform/host-files';
import { withFiles, type NamedFile } from '../session/file-run';
import { onBootedSystem, prepareLaunch, type Launch, type LaunchRequest } from '../session/launch';
import { HOST_DEVICE, type Directory, type DiskSource } from '../session/mounts';
import { Session } from '../session/session';
import { Console } from './console';
import { givenOptions, settingsFrom, type GuestOptions } from './guest-options';
import { requireSafeOutputs } from './guest-outputs';
import { complain, report } from './output';
import { runTests } from './run-tests';
import { readScript } from './scripting';

const STATUS_FAULT = 1;
const MAX_MEGAHERTZ = 10_000;
/** Each of these concerns one run, and `--tests` makes many. */
const FOR_ONE_RUN = ['--input', '--expect', '--stats', '--punch', '--trace', '--speed', '--script'];

/** Runs the program or shell to its end, writes the files that the options ask for, and returns the exit status. */
export async function runGuest(
  request: LaunchRequest,
  options: GuestOptions,
  files: Files,
  bootImage?: string,
): Promise<number> {
  const megahertz = clockRateFrom(options);
  if (megahertz && options.has('--script'))
    throw new UsageError('a script runs unthrottled, so it cannot go with --speed');
  const raw = options.has('--raw');
  const prepare = (): Promise<Launch> =>
    prepareLaunch(withOptions(request, options, files, bootImage), diskSourceFor(options, files));
  const testFolder = options.text('--tests');
  if (testFolder !== undefined) {
    const refused = givenOptions(options).filter((name) => FOR_ONE_RUN.includes(name));
    if (refused.length > 0) throw new UsageError(`--tests cannot go with ${refused.join(' or ')}`);
    tuneEngine(true);
    return runTests(testFolder, prepare, raw, files);
  }
  const input = fileFrom(options, '--input', files);
  const expected = fileFrom(options, '--expect', files);
  const script = options.text('--script');
  if (script !== undefined && (input || expected)) throw new UsageError('--script cannot go with --input or --expect');
  const machine = bootImage === undefined ? request.machine : BOOT_MACHINE;
  const withScript = script === undefined ? undefined : readScript(script, machine, files);
  const launch = withScript?.(await prepare()) ?? withFiles(await prepare(), { input, expected, raw });
  requireSafeOutputs(options, [...files.inputs, ...filesNamedIn(request.arguments)]);

  tuneEngine(true);
  const punchFile = options.text('--punch');
  const console = new Console({ raw, punchFile, hasKeyboard: !input && !expected && !withScript });
  const session = new Session(launch, console.port);
  session.pacer.megahertz = megahertz;
  session.setFlatOut(true);
  if (options.has('--trace'))
    for (const trace of devicesOfKind(session.machine.devices(), 'trace')) trace.listen((line) => console.remark(line));
  const ending = await console.drive(session);

  if (punchFile !== undefined) files.write(punchFile, tapeFile(console.punched, punchFile));
  return conclude(session, ending, console, options, files);
}

/** Writes the statistics, says why the run has ended if it has a reason, and returns the exit status. */
export function conclude(
  session: Session,
  ending: Ending,
  console: Console,
  options: GuestOptions,
  files: Files,
): number {
  const statsFile = options.text('--stats');
  if (statsFile !== undefined) files.write(statsFile, Buffer.from(`${JSON.stringify(session.machine.statistics())}\n`));
  if (ending.reason === 'exit' && ending.diagnostics) report(ending.diagnostics);
  else if (ending.message !== undefined)
    complain(placed({ ...ending, message: ending.message }, session.launch.program.debug));
  const status = ending.reason === 'exit' ? ending.status : STATUS_FAULT;
  return status === 0 && console.hasFailed ? STATUS_FAULT : status;
}

function fileFrom(options: GuestOptions, option: string, files: Files): NamedFile | undefined {
  const name = options.text(option);
  return name === undefined ? undefined : { name, bytes: files.read(name) };
}

function withOptions(request: LaunchRequest, options: GuestOptions, files: Files, bootImage?: string): LaunchRequest {
  // Of two mounts with one name the earlier counts, so the user's last one comes first.
  const mounts = [...mountsFrom(options).reverse(), ...request.mounts];
  if (bootImage !== undefined) {
    const settings = { ...request.settings, ...settingsFrom(options, BOOT_MACHINE) };
    return onBootedSystem({ ...request, settings, mounts }, bootImage);
  }
  const executionDirectory = options.text('--exec-dir');
  const tapes = options
    .all('--reader')
    .map((name): MachineInput => ({ device: READER, kind: 'queue', name, bytes: files.read(name) }));
  const entries = options
    .all('--entry')
    .map((text): MachineInput => ({ device: PANEL, kind: 'jumpAtStop', address: parseEntry(text) }));
  return {
    ...request,
    settings: { ...request.settings, ...settingsFrom(options, request.machine) },
    mounts,
    hostFolder: '.',
    executionDirectory:
      executionDirectory === undefined ? request.executionDirectory : parseDirectory(executionDirectory, mounts),
    inputs: [...tapes, ...entries],
    captures: capturesFrom(options),
  };
}

export function diskSourceFor(options: GuestOptions, files: Files): DiskSource {
  const switches = { writeProtected: options.has('--protect'), formatInhibited: options.has('--no-format') };
  return { open: (image) => Object.assign(files.disk(image), switches), shared: [] };
}

function clockRateFrom(options: GuestOptions): number | undefined {
  if (!options.has('--speed')) return undefined;
  const megahertz = Number(options.text('--speed'));
  if (!(megahertz > 0 && megahertz <= MAX_MEGAHERTZ))
    throw new UsageError('--speed needs a number of MHz, such as 1.79');
  return megahertz;
}

/** A punched file is written in the form that its name would have it read in. */
function capturesFrom(options: GuestOptions): MachineSetup['captures'] {
  const file = options.text('--punch');
  if (file === undefined) return undefined;
  const keepsEveryRow = options.has('--raw') || isNamedRaw(file) || isNamedDecimal(file);
  return { [PUNCH]: keepsEveryRow ? 'raw' : 'text' };
}

function mountsFrom(options: GuestOptions): (readonly [device: string, file: string])[] {
  const mounts = options.all('--mount').map(parseMount);
  const system = options.text('--system');
  if (system === undefined) return mounts;
  if (mounts.some(([device]) => device.replace('/', '').toLowerCase() === SYSTEM_DEVICE))
    throw new UsageError(`--system and --mount cannot both give /${SYSTEM_DEVICE}`);
  return [...mounts, [SYSTEM_DEVICE, system]];
}

function parseMount(text: string): readonly [device: string, file: string] {
  const [device, file] = text.split(/=(.*)/s);
  if (!file) throw new UsageError(`--mount needs /NAME=PATH, not "${text}"`);
  return [device, file];
}

function parseEntry(text: string): number {
  const address = parseNumber(text, '--entry');
  if (address < 0) throw new UsageError(`--entry needs an address, not "${text}"`);
  return address;
}

/** A path that starts with the name of one of the guest's devices is the guest's. Any other is the host's. */
function parseDirectory(text: string, mounts: LaunchRequest['mounts']): Directory {
  const devices = [SYSTEM_DEVICE, HOST_DEVICE, ...mounts.map(([device]) => device.replace('/', '').toLowerCase())];
  const device = /^\/([^/]+)/.exec(text)?.[1].toLowerCase();
  return device !== undefined && devices.includes(device) ? { guest: text } : { host: text };
}

/** Returns the files of the current folder that a guest's arguments name, and that it will therefore probably read. */
function filesNamedIn(parameters: string): string[] {
  const words = parameters.match(/[\w./$-]+/g) ?? [];
  return words.map((word) => word.replace(`/${HOST_DEVICE}/`, '')).filter((word) => statOf(word)?.isFile());
}
