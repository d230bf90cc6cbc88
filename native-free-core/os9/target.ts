import type { Target } from '../common/target';
import { buildProgram } from './build/build';
import { startsWithModule } from './formats/module';
import { Os9Machine } from './kernel/os9-machine';
import { createBuiltIns } from './system/built-ins';
import { commandModule, LAUNCHER } from './system/modules';

export const os9: Required<Target> = {
  name: 'OS-9/6809',
  sourceExtensions: ['.a', '.c', '.asm', '.as', '.s', '.r'],
  isProgram: startsWithModule,
  build: buildProgram,
  createMachine: (program, setup) =>
    new Os9Machine(
      program,
      setup,
      createBuiltIns(() => setup.port.now()),
    ),
  shell: (preferOwn) => ({ name: 'shell', bytes: commandModule(preferOwn ? 'shell' : LAUNCHER) }),
};
