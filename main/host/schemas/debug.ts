// The schemas of the calls in api/debug.ts.
import { z } from 'zod';
import { MOVES } from '@core/debugger/debugger';
import type { DebugApi } from '../api';
import { count, flag, name, place, type Schemas } from './parts';

export const DEBUG_SCHEMAS: Schemas<DebugApi> = {
  setBreakpoints: z.tuple([
    z.array(
      z.union([
        z.object({ ...place, condition: name.optional() }),
        z.object({ offset: count, image: name.optional(), condition: name.optional() }),
      ]),
    ),
  ]),
  debugMove: z.tuple([
    z.union([
      z.object({ kind: z.enum(MOVES) }),
      z.object({ kind: z.literal('runTo'), place: z.object(place) }),
      z.object({ kind: z.literal('lastWrite'), expression: name, frame: count }),
      z.object({ kind: z.literal('seek'), position: count }),
      z.object({ kind: z.literal('output'), channel: name, fromEnd: count }),
    ]),
  ]),
  sourceStates: z.tuple([z.array(name)]),
  timeline: z.tuple([]),
  chooseProcessor: z.tuple([count]),
  setWatched: z.tuple([name, count, flag]),
  assign: z.tuple([name, count, name]),
  variables: z.tuple([count]),
  evaluate: z.tuple([name, count]),
  partsOf: z.tuple([name, count]),
  instructions: z.tuple([count]),
  stacks: z.tuple([]),
  readMemory: z.tuple([name, count, count.max(4096)]),
};
