import type { Target } from '../common/target';
import { buildProgram } from './build/build';
import { Os9Machine } from './kernel/os9-machine';
import { OS9 } from './profile';
import { createBuiltIns } from './system/built-ins';
import { commandModule, LAUNCHER } from './system/modules';
import { disassemble } from './tools/disassemble';

export const os9: Target & Required<Pick<Target, 'shell'>> = {
  ...OS9,
  describe: ({ name, bytes }) => disassemble(bytes, name),
  build: buildProgram,
  createMachine: (program, setup) =>
    new Os9Machine(
      program,
      setup,
      createBuiltIns(() => setup.port.now()),
    ),
  shell: (preferOwn) => ({ name: 'shell', bytes: commandModule(preferOwn ? 'shell' : LAUNCHER) }),
};
