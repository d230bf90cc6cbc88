// The options of `run` and `shell`. Those for a machine's settings are made from its profile. The others concern a kind
// of device, and go with every machine that has that kind. An option that a machine has no use for is refused.
import type { MachineProfile } from '@core/common/machine';
import { Options, type OptionKind } from '@core/common/options';
import type { Setting, SettingValues } from '@core/common/settings';
import { UsageError } from '@core/common/usage';
import { BOOT_MACHINE, MACHINE_PROFILES } from '@core/targets/targets';
import { mismatch, needsDevice, needsDrives, needsSetting, type Need } from '../session/launch';

export type GuestOptions = Options<string>;

interface GuestOption {
  name: string;
  /** What the help calls its value. An option without one is a flag. */
  value?: string;
  help: string;
  need: Need;
}

const anyMachine: Need = () => true;
/** A booted system chooses its own system disk and directories. */
const needsOwnKernel: Need = (machine) => needsDrives(machine) && machine.name !== BOOT_MACHINE.name;

const COMMON_OPTIONS: GuestOption[] = [
  { name: '--raw', help: 'pass bytes and rows of tape untouched when input or output is piped', need: anyMachine },
  { name: '--input', value: 'FILE', help: 'give it this file in place of standard input', need: anyMachine },
  {
    name: '--expect',
    value: 'FILE',
    help: 'compare its output with this file, and fail at the first difference',
    need: anyMachine,
  },
  {
    name: '--tests',
    value: 'FOLDER',
    help: "do both for each of the folder's NAME.0 and NAME.1, or NAME.in and NAME.out",
    need: anyMachine,
  },
  { name: '--script', value: 'FILE', help: 'take the steps in this file; see "ferrite boot --help"', need: anyMachine },
  { name: '--stats', value: 'FILE', help: 'write the counts of instructions and cycles as JSON', need: anyMachine },
];

const DEVICE_OPTIONS: GuestOption[] = [
  {
    name: '--mount',
    value: '/NAME=PATH',
    help: 'attach a disk image or a folder as a device; may be repeated',
    need: needsDrives,
  },
  {
    name: '--system',
    value: 'IMAGE',
    help: 'make a disk image or a folder the system disk, /dd',
    need: needsOwnKernel,
  },
  {
    name: '--exec-dir',
    value: 'PATH',
    help: 'the execution directory: a folder, IMAGE,PATH or /NAME/PATH',
    need: needsOwnKernel,
  },
  { name: '--protect', help: 'write-protect every disk image', need: needsDrives },
  {
    name: '--no-format',
    help: "refuse a program's writes to sector 0, so that it cannot format a disk",
    need: needsOwnKernel,
  },
  { name: '--trace', help: 'print each system call on standard error', need: needsDevice('trace') },
  {
    name: '--speed',
    value: 'MHZ',
    help: 'hold the CPU to a clock rate, such as 0.89 or 1.79',
    need: (machine) => machine.clockRates.length > 0,
  },
  {
    name: '--reader',
    value: 'FILE',
    help: 'a tape for its reader, in place of standard input; may be repeated',
    need: needsDevice('tape'),
  },
  {
    name: '--punch',
    value: 'FILE',
    help: "keep what it punches there, in place of standard output; a tape's name, such as x.tape, keeps every row",
    need: needsDevice('tape'),
  },
  {
    name: '--entry',
    value: 'ADDRESS',
    help: 'jump there when it has loaded or stopped; may be repeated',
    need: needsDevice('panel'),
  },
];

function optionFor(setting: Setting): GuestOption {
  return {
    name: `--${setting.key}`,
    value: setting.kind === 'choice' ? setting.choices.join('|') : 'SIZE',
    help: `${setting.description} (${setting.default})`,
    need: needsSetting(setting.key),
  };
}

const ALL_OPTIONS = [
  ...COMMON_OPTIONS,
  ...[...MACHINE_PROFILES, BOOT_MACHINE].flatMap(({ settings }) => settings.map(optionFor)),
  ...DEVICE_OPTIONS,
];

/** `others` are the command's own options. With `stopAtOperand`, all from the first operand on are operands. */
export function parseGuestOptions(
  args: readonly string[],
  others: Record<string, OptionKind>,
  stopAtOperand: boolean,
): GuestOptions {
  const kinds = ALL_OPTIONS.map(({ name, value }): [string, OptionKind] => [name, value ? 'separate' : 'flag']);
  return new Options(args, { ...Object.fromEntries(kinds), ...others }, stopAtOperand);
}

const HELP_COLUMN = 20;

function helpFor(options: readonly GuestOption[]): string {
  const lines = options.map(({ name, value = '', help }) => {
    const usage = `${name} ${value}`;
    // An option that is too long for its column has its help on the next line.
    const gap = usage.length < HELP_COLUMN ? '' : `\n  ${' '.repeat(HELP_COLUMN)}`;
    return `  ${usage.padEnd(HELP_COLUMN)}${gap}${help}`;
  });
  return lines.join('\n');
}

export const COMMON_HELP = helpFor(COMMON_OPTIONS);

export function settingsHelp(machine: MachineProfile): string {
  return helpFor(machine.settings.map(optionFor));
}

export function machineHelp(machine: MachineProfile): string {
  return helpFor([...machine.settings.map(optionFor), ...DEVICE_OPTIONS.filter(({ need }) => need(machine))]);
}

/** The names of the options that were given, each once. */
export function givenOptions(options: GuestOptions): string[] {
  return [...new Set(options.given.map(([name]) => name))];
}

/** The values that the options give to a machine's settings. A setting with no option is absent. */
export function settingsFrom(options: GuestOptions, machine: MachineProfile): SettingValues {
  const given = machine.settings.filter(({ key }) => options.has(`--${key}`));
  return Object.fromEntries(
    given.map(({ key, kind }) => [key, kind === 'number' ? options.number(`--${key}`) : options.text(`--${key}`)]),
  );
}

/** Refuses the options of other machines, and the words after a program's name if its machine cannot pass them on. */
export function requireOwnOptions(machine: MachineProfile, options: GuestOptions, words: readonly string[] = []): void {
  const problems = givenOptions(options).flatMap((name) => {
    const need = ALL_OPTIONS.find((option) => option.name === name)?.need ?? anyMachine;
    if (machine.name === BOOT_MACHINE.name && !need(machine)) return `${name} does not apply to a booted system`;
    return mismatch(name, need, machine) ?? [];
  });
  if (words.length > 0 && !machine.takesArguments) {
    const hint = words[0].startsWith('-') ? '; options go before the file' : '';
    problems.push(`${machine.name} programs take no arguments, so "${words.join(' ')}" cannot be passed on${hint}`);
  }
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
}
