// The Elliott as a type of machine: its profile, with the means to make one. It is loaded only when needed.
import type { MachineType } from '../../common/machine';
import { ElliottMachine } from './elliott-machine';
import { ELLIOTT_MACHINE } from './profile';

export const elliottMachine: MachineType = {
  ...ELLIOTT_MACHINE,
  create: (program, setup) => new ElliottMachine(program, setup),
};
