import type { Target } from '../common/target';
import { buildProgram } from '../toolchains/os9/build/build';
import { Os9Machine } from '../machines/os9/kernel/os9-machine';
import { OS9 } from '../toolchains/os9/profile';
import { createBuiltIns } from '../machines/os9/system/built-ins';
import { commandModule, LAUNCHER } from '../machines/os9/system/modules';
import { disassemble } from '../toolchains/os9/tools/disassemble';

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
