// The schemas of the calls in api/machine.ts.
import { z } from 'zod';
import { DEVICE_KINDS } from '@core/common/devices';
import type { MachineApi, ReleasedMachineApi } from '../api';
import { bytes, count, flag, mode, name, text, type Schemas } from './parts';
import { controlInput } from './screen';

const terminalInput = z.object({ kind: z.literal('bytes'), bytes });
const reset = z.object({ kind: z.literal('reset') });
const operation = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('jump'), address: count.max(0xffff) }),
  z.object({ kind: z.literal('restart') }),
  z.object({ kind: z.literal('interrupt'), level: count.min(1).max(3) }),
  z.object({ kind: z.literal('load'), name, bytes }),
]);

export const MACHINE_SCHEMAS: Schemas<MachineApi> = {
  prepareToRunOn: z.tuple([name]),
  runFromDisk: z.tuple([name, name, name, mode, name.nullable().optional()]),
  openShell: z.tuple([name.nullable(), flag]),
  chooseSession: z.tuple([count]),
  closeSession: z.tuple([count]),
  setScreenSize: z.tuple([count, count, count.optional()]),
  setSpeed: z.tuple([z.number().min(0).max(10_000)]),
  setTracing: z.tuple([flag]),
  setMachineSettings: z.tuple([z.record(name, z.union([name, z.number()]))]),
  input: z.tuple([
    z.intersection(z.object({ device: name }), z.union([terminalInput, operation, controlInput, reset])),
    count.optional(),
  ]),
  deviceViews: z.tuple([z.array(z.enum(DEVICE_KINDS))]),
  tapeRows: z.tuple([name]),
};

export const RELEASED_MACHINE_SCHEMAS: Schemas<ReleasedMachineApi> = {
  sendInput: z.tuple([name, text]),
  inspect: z.tuple([]),
  panel: z.tuple([]),
  operate: z.tuple([operation]),
  punchedTape: z.tuple([]),
};
