// The schema of api/page-state.ts. It checks the state both as it comes from the page and as it is read from its file.
import { z } from 'zod';
import type { PageState } from '../api';
import { count, name, names, place, text } from './parts';

const tab = z.union([
  z.object({ kind: z.literal('source'), path: name }),
  z.object({ kind: z.enum(['disk', 'sectors']), drive: name }),
  z.object({ kind: z.literal('help') }),
]);

export const pageState: z.ZodType<PageState> = z.object({
  tabs: z.array(tab),
  recent: names,
  layout: z.object({
    homes: z.record(name, name),
    sizes: z.record(name, count),
    hiddenViews: names,
    hiddenZones: names,
    grid: text.optional(),
  }),
  breakpoints: z.array(z.object({ ...place, condition: name.optional() })),
  watches: names,
});
