// What the command line and the page know of the Universal Machine without loading it: its name and its settings.
import { NOTATION } from '../../chips/um/notation';
import type { MachineProfile } from '../../common/machine';
import type { NumberSetting } from '../../common/settings';

/** The heap and its tables share one WebAssembly memory, whose addresses must stay below 2 GiB. */
const MAX_MEBIBYTES = 1920;

export const MEMORY: NumberSetting = {
  kind: 'number',
  key: 'memory',
  label: 'Memory',
  description: 'its limit in MiB',
  default: 1024,
  min: 1,
  max: MAX_MEBIBYTES,
  step: 1,
  rule: `the Universal Machine's memory must be from 1 to ${MAX_MEBIBYTES} MiB`,
};

export const UNIVERSAL_MACHINE: MachineProfile = {
  name: 'Universal Machine',
  programKinds: ['um-image'],
  notation: NOTATION,
  settings: [MEMORY],
  deviceKinds: ['terminal', 'inspector'],
  takesArguments: false,
  hasByteStreams: true,
  clockRates: [],
};
