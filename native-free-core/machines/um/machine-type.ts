import type { MachineType } from '../../common/machine';
import { UNIVERSAL_MACHINE } from './profile';
import { UmMachine } from './um-machine';

export const universalMachine: MachineType = {
  ...UNIVERSAL_MACHINE,
  create: (program, setup) => new UmMachine(program, setup),
};
