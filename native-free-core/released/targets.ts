// The package's three targets, each made of a toolchain and a machine type.
import type { MachineType } from '../common/machine';
import type { Toolchain } from '../common/toolchain';
import { elliottMachine } from '../machines/elliott/machine-type';
import { os9Machine } from '../machines/os9/machine-type';
import { universalMachine } from '../machines/um/machine-type';
import { elliottToolchain } from '../toolchains/elliott/toolchain';
import { os9Toolchain } from '../toolchains/os9/toolchain';
import { umasmToolchain } from '../toolchains/umasm/toolchain';
import { currentSetup, releasedMachine } from './machine';
import type { Target } from './types';

function targetOf(toolchain: Toolchain, machineType: MachineType): Target {
  return {
    name: machineType.name,
    notation: machineType.notation,
    hasSystem: machineType.deviceKinds.includes('trace'),
    hasPanel: machineType.deviceKinds.includes('panel'),
    sourceExtensions: toolchain.sourceExtensions,
    programExtension: toolchain.programExtension,
    isProgram: (start, path) => toolchain.isProgram(start, path),
    describe: (program) => toolchain.describe(program),
    build: (request) => toolchain.build(request),
    createMachine: (program, setup) => releasedMachine(machineType.create(program, currentSetup(setup))),
  };
}

export const os9: Target & Required<Pick<Target, 'shell'>> = {
  ...targetOf(os9Toolchain, os9Machine),
  shell: os9Machine.shell,
};
export const um = targetOf(umasmToolchain, universalMachine);
export const elliott = targetOf(elliottToolchain, elliottMachine);
