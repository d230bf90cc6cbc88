// The settings of a type of machine, such as its memory or its processor. Each is declared once, as plain data. From
// that come the flag `--KEY`, the key `machine.KEY` of ferrite.json, and the fields and controls of the workbench.
import { UserError } from './user-error';

interface SettingBase {
  key: string;
  /** A word or two, for a form. */
  label: string;
  /** A phrase that names the setting and its unit, for help texts. It starts in lower case. */
  description: string;
}

export interface NumberSetting extends SettingBase {
  kind: 'number';
  default: number;
  min: number;
  max: number;
  /** The value must be a multiple of this. */
  step: number;
  /** The message for any other value. */
  rule: string;
}

export interface ChoiceSetting<Choice extends string = string> extends SettingBase {
  kind: 'choice';
  default: Choice;
  choices: readonly Choice[];
}

export type Setting = NumberSetting | ChoiceSetting;

/** The values by key. A choice that looks like a number may be given as one. */
export type SettingValues = Readonly<Record<string, string | number | undefined>>;

/** The workbench keeps the settings of the machine that boots disks under this prefix, since others have the same keys. */
export const BOOT_SETTING_PREFIX = 'boot.';

export function numberOf(setting: NumberSetting, values: SettingValues): number {
  const value = values[setting.key] ?? setting.default;
  if (typeof value === 'number' && value >= setting.min && value <= setting.max && value % setting.step === 0)
    return value;
  throw new UserError(setting.rule);
}

export function choiceOf<Choice extends string>(setting: ChoiceSetting<Choice>, values: SettingValues): Choice {
  const value = String(values[setting.key] ?? setting.default);
  const choice = setting.choices.find((known) => known.toLowerCase() === value.toLowerCase());
  if (choice !== undefined) return choice;
  const names = setting.choices.map((name) => (/^\d/.test(name) ? `the ${name}` : name));
  const known = `${names.slice(0, -1).join(', ')} and ${names.at(-1)}`;
  throw new UserError(`there is no ${setting.key} ${value}; there are ${known}`);
}
