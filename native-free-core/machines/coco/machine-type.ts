// The Color Computer as a type of machine: its profile, with the means to make one. It is loaded only when needed.
import type { MachineType } from '../../common/machine';
import { CocoMachine } from './coco-machine';
import { COCO_MACHINE } from './profile';

export const cocoMachine: MachineType = {
  ...COCO_MACHINE,
  create: (_program, setup) => new CocoMachine(setup),
  // The booted system starts its own shell, so there is nothing to load.
  shell: () => ({ name: 'Color Computer', bytes: new Uint8Array(0) }),
};
