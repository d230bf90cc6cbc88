// The Universal Machine as a type of machine: its profile, with the means to make one. It is loaded only when needed.
import type { MachineType } from '../../common/machine';
import { UNIVERSAL_MACHINE } from './profile';
import { UmMachine } from './um-machine';

export const universalMachine: MachineType = {
  ...UNIVERSAL_MACHINE,
  create: (program, setup) => new UmMachine(program, setup),
};
