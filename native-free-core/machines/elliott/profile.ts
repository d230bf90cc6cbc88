// What the command line and the page know of the Elliott without loading it: its name and its settings.
import { NOTATION } from '../../chips/elliott903/notation';
import type { MachineProfile } from '../../common/machine';
import type { ChoiceSetting, NumberSetting } from '../../common/settings';

/** The store, which is the Elliott's word for memory, comes in modules of 8K words. */
export const MEMORY: NumberSetting = {
  kind: 'number',
  key: 'memory',
  label: 'Store',
  description: 'its store in K words',
  default: 16,
  min: 8,
  max: 64,
  step: 8,
  rule: "the Elliott's store must be 8, 16, 24 and so on up to 64 K words",
};

/** The 905 runs the 903's programs. It is faster, and has a few more instructions. */
export const MODEL: ChoiceSetting<'903' | '905'> = {
  kind: 'choice',
  key: 'model',
  label: 'Model',
  description: 'which Elliott',
  default: '905',
  choices: ['903', '905'],
};

export const ELLIOTT_MACHINE: MachineProfile = {
  name: 'Elliott 903',
  programKinds: ['elliott-tape'],
  notation: NOTATION,
  settings: [MEMORY, MODEL],
  deviceKinds: ['terminal', 'panel', 'tape'],
  takesArguments: false,
  clockRates: [],
};
