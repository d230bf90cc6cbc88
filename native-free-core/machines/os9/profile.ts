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

/** This ends a message about a program that needs the other processor. */
export const HOW_TO_CHOOSE_6309 = "run it with --cpu 6309, or choose 6309 in the window's CPU control";

export const OS9_MACHINE: MachineProfile = {
  name: 'OS-9/6809',
  programKinds: ['os9-module'],
  notation: NOTATION,
  settings: [CPU],
  deviceKinds: ['terminal', 'drive', 'inspector', 'trace'],
  takesArguments: true,
  clockRates: [1.79, 0.89],
};
