// The schemas of the calls in api/projects.ts.
import { z } from 'zod';
import type { ProjectApi } from '../api';
import { name, names, type Schemas } from './parts';

export const PROJECT_SCHEMAS: Schemas<ProjectApi> = {
  projectSettings: z.tuple([name.optional()]),
  saveProjectSettings: z.tuple([z.array(z.tuple([names.min(1), z.json()])), name.optional()]),
  answerQuestion: z.tuple([name]),
  mainSource: z.tuple([]),
};
