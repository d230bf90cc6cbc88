import path from 'node:path';
import type { MachineSetup } from '@core/common/machine';
import type { Program } from '@core/common/target';
import { os9 } from '@core/targets/os9';
import { Language, LANGUAGE_MASK, readModule } from '@core/formats/os9/module';
import { lastName, parentPath } from '@core/formats/rbf/paths';
import { readFile } from '@core/disks/rbf/volume/tree';
import { targetNamed } from '@core/targets/targets';
import { splitImagePath } from '../platform/files';
import { commandsDirectory, folderMount, HOST_DEVICE, mountPath } from '../session/mounts';
import type { MachineApi, MachineState, RunMode } from './api';
import type { Drives } from './disks/drives';
import type { Runner } from './runner';

export interface RunOrder {
  target: string;
  program: Program;
  arguments: string;
  /** The data directory: a host folder, or `image,directory`. */
  folder: string;
  mounts: Record<string, string>;
  mode: RunMode;
  machine?: Pick<MachineSetup, 'memory' | 'model'>;
}

/** What the host needs of the machine, beyond what it passes on from the page. */
export interface MachineService extends MachineApi {
  start(order: RunOrder): Promise<void>;
  stop(): void;
  state(): MachineState;
  setProjectFolder(folder: string | undefined): void;
}

export function machineService(drives: Drives, runner: Runner): MachineService {
  let projectFolder: string | undefined;
  const hostMounts = (folder = projectFolder): ReturnType<typeof folderMount>[] =>
    folder === undefined ? [] : [folderMount(HOST_DEVICE, folder)];
  const guestPath = (drive: string, inner: string): string => path.posix.join(`/${drive}`, inner).replace(/\/$/, '');

  return {
    async start({ target, program, folder, ...order }) {
      const loaded = await targetNamed(target).load();
      const mounts = Object.entries(order.mounts).map(([device, file]) =>
        mountPath(device, file, (image) => drives.mount({ image, name: device.replace('/', '') }).disk),
      );
      const inside = splitImagePath(folder);
      const drive = inside && drives.mount({ image: inside.image });
      runner.start({
        target: loaded,
        program,
        arguments: order.arguments,
        mode: order.mode,
        ...order.machine,
        mounts: [...mounts, ...hostMounts(inside ? projectFolder : folder)],
        dataDirectory: drive ? guestPath(drive.name, inside.inner) : `/${HOST_DEVICE}`,
        executionDirectory: drive ? commandsDirectory(drive.name, drive.disk) : `/${HOST_DEVICE}`,
      });
    },

    runFromDisk(drive, file, args, mode) {
      const bytes = readFile(drives.named(drive).disk.refresh(), file);
      const name = lastName(file);
      // The shell knows to give packed Basic09 to RunB.
      const needsShell = (readModule(bytes, name).typeLanguage & LANGUAGE_MASK) === Language.ICode;
      runner.start({
        target: os9,
        program: { name, bytes: needsShell ? os9.shell(true).bytes : bytes },
        arguments: needsShell ? `${name} ${args}` : args,
        mode,
        mounts: hostMounts(),
        dataDirectory: `/${drive}`,
        executionDirectory: guestPath(drive, parentPath(file)),
      });
    },

    openShell(drive, builtIn) {
      const home = projectFolder === undefined ? '/r0' : `/${HOST_DEVICE}`;
      runner.start({
        target: os9,
        program: os9.shell(builtIn),
        arguments: '',
        mounts: hostMounts(),
        dataDirectory: drive === null ? home : `/${drive}`,
        executionDirectory: drive === null ? home : commandsDirectory(drive, drives.named(drive).disk),
      });
    },

    stop: () => runner.stop(),
    state: () => runner.state,
    setProjectFolder: (folder) => void (projectFolder = folder),
    sendInput: (channel, text) => runner.sendInput(channel, text),
    setScreenSize: (columns, rows) => void (runner.screen = { columns, rows }),
    setSpeed: (megahertz) => void (runner.pacer.megahertz = megahertz || undefined),
    setTracing: (on) => runner.setTracing(on),
    inspect: () => runner.machine?.inspect() ?? [],
    panel: () => runner.machine?.panel?.() ?? null,
    operate: (operation) => runner.operate(operation),
    punchedTape: () => runner.machine?.punchedTape?.() ?? new Uint8Array(0),
  };
}
