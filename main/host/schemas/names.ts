// The schemas of the calls in api/names.ts.
import { z } from 'zod';
import type { NameApi } from '../api';
import { count, name, place, unsaved, type Schemas } from './parts';

const query = z.object({ ...place, column: count, unsaved });

export const NAME_SCHEMAS: Schemas<NameApi> = {
  describeName: z.tuple([query]),
  referencesTo: z.tuple([query]),
  renameName: z.tuple([query, name]),
  paste: z.tuple([]),
};
