import { NOTATION } from '../../chips/m6809/notation';
import type { MachineProfile } from '../../common/machine';

export const OS9_MACHINE: MachineProfile = {
  name: 'OS-9/6809',
  programKinds: ['os9-module'],
  notation: NOTATION,
  settings: [],
  deviceKinds: ['terminal', 'drive', 'inspector', 'trace'],
  takesArguments: true,
  clockRates: [1.79, 0.89],
};
