import type { MachineType } from '../../common/machine';
import { ElliottMachine } from './elliott-machine';
import { ELLIOTT_MACHINE } from './profile';

export const elliottMachine: MachineType = {
  ...ELLIOTT_MACHINE,
  create: (program, setup) => new ElliottMachine(program, setup),
};
