// The Color Computer as a type of machine: its profile, with the means to make one. It is loaded only when needed.
import type { MachineType } from '../../common/machine';
import type { Program } from '../../common/toolchain';
import { errorMeaning } from '../../formats/os9/errors';
import { CocoMachine } from './coco-machine';
import { keepPrompt } from './launch/kept-prompts';
import { ProgramMachine } from './launch/program-machine';
import { COCO_MACHINE } from './profile';

/** The booted system starts its own shell, so `shell` gives a program with nothing in it. */
const isNothing = ({ bytes, interpreted }: Program): boolean => bytes.length === 0 && !interpreted;

export const cocoMachine: MachineType = {
  ...COCO_MACHINE,
  create: (program, setup) => (isNothing(program) ? new CocoMachine(setup) : new ProgramMachine(program, setup)),
  shell: () => ({ name: 'Color Computer', bytes: new Uint8Array(0) }),
  warmUp: keepPrompt,
  describeStatus: errorMeaning,
};
