// The package's three Targets (types.ts). Each joins one of Ferrite's toolchains to the type of machine that runs its
// programs.
import type { MachineType } from '../common/machine';
import type { Toolchain } from '../common/toolchain';
import { elliottMachine } from '../machines/elliott/machine-type';
import { os9Machine } from '../machines/os9/machine-type';
import { universalMachine } from '../machines/um/machine-type';
import { MEMORY as UM_MEMORY } from '../machines/um/profile';
import { UmMachine } from '../machines/um/um-machine';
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

/** A caller of the package may ask for a fraction of a MiB, which the setting itself would refuse. */
const fractionalUniversalMachine: MachineType = {
  ...universalMachine,
  create(program, setup) {
    const { memory } = setup.settings;
    const isInRange = typeof memory === 'number' && memory >= UM_MEMORY.min && memory <= UM_MEMORY.max;
    return new UmMachine(program, setup, { mebibytes: isInRange ? memory : undefined });
  },
};

export const os9: Required<Target> = { ...targetOf(os9Toolchain, os9Machine), shell: os9Machine.shell };
export const um = targetOf(umasmToolchain, fractionalUniversalMachine);
export const elliott = targetOf(elliottToolchain, elliottMachine);
