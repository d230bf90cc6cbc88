// The schemas of the calls in api/test-files.ts.
import { z } from 'zod';
import type { TestFileApi } from '../api';
import { buildOrder, name, type Schemas } from './parts';

export const TEST_FILE_SCHEMAS: Schemas<TestFileApi> = {
  testFiles: z.tuple([name]),
  runTest: z.tuple([buildOrder, name, z.object({ input: name, expected: name })]),
  stopTest: z.tuple([]),
};
