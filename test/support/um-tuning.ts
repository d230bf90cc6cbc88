// Universal Machines that never translate, and that translate whatever they can at once.
import type { MachineSetup } from '@core/common/machine';
import type { Program } from '@core/common/toolchain';
import type { Tuning } from '@core/machines/um/translator';
import { UmMachine } from '@core/machines/um/um-machine';
import { universalMachine } from '@core/machines/um/machine-type';

const tuned = (tuning: Tuning) => ({
  ...universalMachine,
  create: (program: Program, setup: MachineSetup) => new UmMachine(program, setup, { tuning }),
});

export const INTERPRETING = tuned({ hotThreshold: 255, batchInterval: Infinity });
export const TRANSLATING = tuned({ hotThreshold: 1, batchInterval: 0 });
