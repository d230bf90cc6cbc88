// What the command and the workbench know of the OS-9 machine without loading it.
import type { Processor } from '../../chips/m6809/instructions';
import { NOTATION } from '../../chips/m6809/notation';
import type { MachineProfile } from '../../common/machine';
import type { ChoiceSetting } from '../../common/settings';

export const CPU: ChoiceSetting<Processor> = {
  kind: 'choice',
  key: 'cpu',
  label: 'CPU',
  description: 'which processor',
  default: '6809',
  choices: ['6809', '6309'],
};

export type TerminalType = 'auto' | 'coco' | 'ansi' | 'vt52';

/** With `auto`, each program gets the terminal whose codes it uses. */
export const TERMINAL: ChoiceSetting<TerminalType> = {
  kind: 'choice',
  key: 'terminal',
  label: 'Terminal',
  description: 'whose screen codes and keys its terminals have',
  default: 'auto',
  choices: ['auto', 'coco', 'ansi', 'vt52'],
};

/** This ends a message about a program that needs the other processor. */
export const HOW_TO_CHOOSE_6309 = "run it with --cpu 6309, or choose 6309 in the window's CPU control";

export const OS9_MACHINE: MachineProfile = {
  name: 'OS-9/6809',
  programKinds: ['os9-module', 'basic09-source'],
  notation: NOTATION,
  settings: [CPU, TERMINAL],
  deviceKinds: ['terminal', 'drive', 'inspector', 'trace'],
  takesArguments: true,
  clockRates: [1.79, 0.89],
};
