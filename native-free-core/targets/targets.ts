// The only place that knows every toolchain and every type of machine. A target is a pair of them that agree on the
// kind of program. The lists hold profiles alone, and the code behind each is loaded when it is wanted, so that
// commands start quickly.
import type { MachineProfile, MachineType } from '../common/machine';
import { extensionOf, type SourceFiles } from '../common/source-files';
import { decodeText } from '../common/text';
import type { Toolchain, ToolchainProfile } from '../common/toolchain';
import { ifReadable } from '../common/user-error';
import { COCO_MACHINE } from '../machines/coco/profile';
import { ELLIOTT_MACHINE } from '../machines/elliott/profile';
import { OS9_MACHINE } from '../machines/os9/profile';
import { UNIVERSAL_MACHINE } from '../machines/um/profile';
import { BASIC09_TOOLCHAIN } from '../toolchains/basic09/profile';
import { ELLIOTT_TOOLCHAIN } from '../toolchains/elliott/profile';
import { OS9_TOOLCHAIN } from '../toolchains/os9/profile';
import { UMASM_TOOLCHAIN } from '../toolchains/umasm/profile';

export interface ListedToolchain extends ToolchainProfile {
  load(): Promise<Toolchain>;
}

interface ListedMachine {
  profile: MachineProfile;
  load(): Promise<MachineType>;
}

/** Sources on OS-9 disks often have no extension, so this toolchain takes whatever no other claims. */
const DEFAULT_TOOLCHAIN: ListedToolchain = {
  ...OS9_TOOLCHAIN,
  load: async () => (await import('../toolchains/os9/toolchain')).os9Toolchain,
};

/**
 * A finished program is offered to them in this order. A .um file is known by its name, and a tape only by guessing.
 */
const TOOLCHAINS: readonly ListedToolchain[] = [
  { ...UMASM_TOOLCHAIN, load: async () => (await import('../toolchains/umasm/toolchain')).umasmToolchain },
  DEFAULT_TOOLCHAIN,
  { ...ELLIOTT_TOOLCHAIN, load: async () => (await import('../toolchains/elliott/toolchain')).elliottToolchain },
  { ...BASIC09_TOOLCHAIN, load: async () => (await import('../toolchains/basic09/toolchain')).basic09Toolchain },
];

const MACHINES: readonly ListedMachine[] = [
  { profile: OS9_MACHINE, load: async () => (await import('../machines/os9/machine-type')).os9Machine },
  { profile: UNIVERSAL_MACHINE, load: async () => (await import('../machines/um/machine-type')).universalMachine },
  { profile: ELLIOTT_MACHINE, load: async () => (await import('../machines/elliott/machine-type')).elliottMachine },
];

export const SOURCE_TOOLCHAINS = TOOLCHAINS;
export const MACHINE_PROFILES: readonly MachineProfile[] = MACHINES.map(({ profile }) => profile);

/** The machine that runs the programs on a disk, and has a shell to work on disks with. */
export const DISK_MACHINE: MachineProfile = OS9_MACHINE;

/** The machine that boots a disk. It runs a program only when that is asked for, and so is not among the others. */
export const BOOT_MACHINE: MachineProfile = COCO_MACHINE;
const BOOTING: ListedMachine = {
  profile: BOOT_MACHINE,
  load: async () => (await import('../machines/coco/machine-type')).cocoMachine,
};

/** Goes by the file's extension and failing that, if there are `files` to read it from, by its text. */
export function toolchainOfSource(path: string, files?: Pick<SourceFiles, 'read'>): ListedToolchain {
  const byExtension = TOOLCHAINS.find(({ sourceExtensions }) => sourceExtensions.includes(extensionOf(path)));
  if (byExtension) return byExtension;
  const text = (files && ifReadable(() => decodeText(files.read(path), path).text)) ?? '';
  return TOOLCHAINS.find((toolchain) => toolchain.recognizes?.(text)) ?? DEFAULT_TOOLCHAIN;
}

/** The toolchain that makes such programs, if the file is a finished program. */
export function toolchainOfProgram(start: Uint8Array, path: string): ListedToolchain | undefined {
  return TOOLCHAINS.find((toolchain) => toolchain.isProgram(start, path));
}

/** The machine that runs a toolchain's programs unless another is chosen: the first that can. */
export function defaultMachineFor({ name, programKind }: ToolchainProfile): MachineProfile {
  const profile = MACHINE_PROFILES.find(({ programKinds }) => programKinds.includes(programKind));
  if (!profile) throw new Error(`no machine runs the programs of ${name}`);
  return profile;
}

/** A profile may be a copy that has crossed from another thread, so it is matched by its name. */
export function loadMachineType({ name }: MachineProfile): Promise<MachineType> {
  const listed = [...MACHINES, BOOTING].find(({ profile }) => profile.name === name);
  if (!listed) throw new Error(`there is no machine called ${name}`);
  return listed.load();
}
