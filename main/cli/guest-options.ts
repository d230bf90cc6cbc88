// The options of `run` and `shell`, and the checks that none of them is ignored or costs the user a file.
import fs from 'node:fs';
import type { Options } from '@core/common/options';
import type { MachineSetting, TargetProfile } from '@core/common/target';
import { requireNotInput } from '@core/common/tool';
import { UsageError } from '@core/common/usage';
import { UserError } from '@core/common/user-error';
import type { Disk } from '@core/disks/rbf/disk';
import { TARGETS } from '@core/targets/targets';
import { Files, isSameFile } from '../platform/files';
import { statOf } from '../platform/host-files';
import type { Plan } from '../session/projects';
import { STDIN } from './output';

export const GUEST_OPTIONS = {
  '--mount': 'separate',
  '--exec-dir': 'separate',
  '--stats': 'separate',
  '--speed': 'separate',
  '--memory': 'separate',
  '--model': 'separate',
  '--reader': 'separate',
  '--punch': 'separate',
  '--entry': 'separate',
  '--protect': 'flag',
  '--no-format': 'flag',
  '--raw': 'flag',
  '--trace': 'flag',
} as const;

type GuestOption = keyof typeof GUEST_OPTIONS;
export type GuestOptions = Pick<Options<GuestOption>, 'has' | 'text' | 'all' | 'number'>;

/** The setting that a machine must have for an option to mean anything. Every machine obeys those that need none. */
const NEEDED_SETTINGS: Record<GuestOption, MachineSetting | undefined> = {
  '--mount': 'mounts',
  '--exec-dir': 'mounts',
  '--protect': 'mounts',
  '--no-format': 'mounts',
  '--trace': 'trace',
  '--speed': 'speed',
  '--memory': 'memory',
  '--model': 'model',
  '--reader': 'paperTape',
  '--punch': 'paperTape',
  '--entry': 'paperTape',
  '--raw': undefined,
  '--stats': undefined,
};

export const COMMON_HELP = `  --raw               pass bytes and rows of tape untouched when input or output is piped
  --stats FILE        write the counts of instructions and cycles as JSON`;

export const OS9_HELP = `  --mount /NAME=PATH  attach a disk image or a folder as a device; may be repeated
  --exec-dir PATH     the execution directory: a folder, IMAGE,PATH or /NAME/PATH
  --protect           write-protect every disk image
  --no-format         refuse a program's writes to sector 0, so that it cannot format a disk
  --trace             print each system call on standard error
  --speed MHZ         hold the CPU to a clock rate, such as 0.89 or 1.79`;

export const UM_HELP = `  --memory SIZE       its limit in MiB (1024)`;

export const ELLIOTT_HELP = `  --memory SIZE       its store in K words (16)
  --model 903|905     which Elliott (905)
  --reader FILE       a tape for its reader, in place of standard input; may be repeated
  --punch FILE        keep what it punches there, in place of standard output; a tape's name, such as x.tape, keeps every row
  --entry ADDRESS     jump there when it has loaded or stopped; may be repeated`;

export function givenOptions(options: GuestOptions): GuestOption[] {
  return (Object.keys(GUEST_OPTIONS) as GuestOption[]).filter((name) => options.has(name));
}

const obeys = ({ settings }: TargetProfile, setting: MachineSetting): boolean => settings?.includes(setting) ?? true;

function mismatch(what: string, setting: MachineSetting, target: TargetProfile): string {
  const others = TARGETS.filter((other) => obeys(other, setting)).map(({ name }) => name);
  return `${what} is for ${others.join(' and ')} programs, not for ${target.name} ones`;
}

/** Refuses the options of other machines, and the words after a program's name if its machine cannot pass them on. */
export function requireOwnOptions(target: TargetProfile, options: GuestOptions, words: readonly string[] = []): void {
  const problems = givenOptions(options).flatMap((name) => {
    const setting = NEEDED_SETTINGS[name];
    return setting && !obeys(target, setting) ? [mismatch(name, setting, target)] : [];
  });
  if (words.length > 0 && !obeys(target, 'arguments')) {
    const hint = words[0].startsWith('-') ? '; options go before the file' : '';
    problems.push(`${target.name} programs take no arguments, so "${words.join(' ')}" cannot be passed on${hint}`);
  }
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
}

/** Refuses what a project's file asks of another machine. */
export function requireOwnSettings(plan: Plan, projectFile: string): void {
  const settings: { name: string; setting: MachineSetting; isGiven: boolean }[] = [
    { name: 'machine.memory', setting: 'memory', isGiven: plan.machine?.memory !== undefined },
    { name: 'machine.model', setting: 'model', isGiven: plan.machine?.model !== undefined },
    { name: 'mounts', setting: 'mounts', isGiven: Object.keys(plan.mounts).length > 0 },
    { name: 'arguments', setting: 'arguments', isGiven: Boolean(plan.arguments) },
  ];
  const problems = settings
    .filter(({ setting, isGiven }) => isGiven && !obeys(plan.target, setting))
    .map(({ name, setting }) => `${projectFile}: ${mismatch(`"${name}"`, setting, plan.target)}`);
  if (problems.length > 0) throw new UserError(problems.join('\n'));
}

/** Notes every file and image that a run reads, included sources too, so that no output of the run replaces one. */
export class InputFiles extends Files {
  readonly inputs = new Set<string>();

  override read(name: string): Uint8Array {
    const bytes = super.read(name);
    this.inputs.add(name);
    return bytes;
  }

  override disk(image: string): Disk {
    const disk = super.disk(image);
    this.inputs.add(image);
    return disk;
  }
}

/** Refuses a `--punch` or a `--stats` that would replace an input, or the other of the two. */
export function requireSafeOutputs(options: GuestOptions, inputs: readonly string[]): void {
  const outputs = [options.text('--punch'), options.text('--stats')]
    .filter((output) => output !== undefined)
    .filter((output) => !isStream(output));
  for (const output of outputs) {
    requireNotInput({ isSameFile }, output, inputs);
    if (isStandardInput(output)) throw new UserError(`${output} is an input, so it cannot also be the output`);
  }
  if (outputs.length === 2 && isSameFile(outputs[0], outputs[1]))
    throw new UsageError(`--punch and --stats cannot both write ${outputs[0]}`);
}

/** Writing to a device or to a standard stream replaces nothing. */
function isStream(file: string): boolean {
  return /^\/dev\/(stdout|stderr|fd\/[1-9])/.test(file) || statOf(file)?.isCharacterDevice() === true;
}

function isStandardInput(file: string): boolean {
  const stats = statOf(file);
  const input = fs.fstatSync(STDIN);
  return input.isFile() && input.ino === stats?.ino && input.dev === stats.dev;
}
