// The schemas of the calls in api/builds.ts.
import { z } from 'zod';
import type { BuildApi } from '../api';
import { buildOrder, flag, mode, name, type Schemas } from './parts';

export const BUILD_SCHEMAS: Schemas<BuildApi> = {
  checkSource: z.tuple([buildOrder]),
  build: z.tuple([buildOrder]),
  run: z.tuple([buildOrder, name, mode, z.object({ input: name, expected: name }).partial().optional()]),
  buildForDebugger: z.tuple([z.array(name), buildOrder.shape.unsaved, flag]),
  install: z.tuple([buildOrder, name.nullable()]),
};
