// A zod schema for the arguments of each call in api/. The page is not trusted, so every argument is checked before a
// service sees it.
import type { z } from 'zod';
import type { HostApi } from '../api';
import { BUILD_SCHEMAS } from './builds';
import { DEBUG_SCHEMAS } from './debug';
import { DISK_SCHEMAS } from './disks';
import { DRIVEWIRE_SCHEMAS } from './drivewire';
import { MACHINE_SCHEMAS, RELEASED_MACHINE_SCHEMAS } from './machine';
import { NAME_SCHEMAS } from './names';
import { PROJECT_SCHEMAS } from './projects';
import { SCREEN_SCHEMAS } from './screen';
import { TEST_FILE_SCHEMAS } from './test-files';
import { WORKSPACE_SCHEMAS } from './workspace';

export const SCHEMAS: Record<keyof HostApi, z.ZodType<unknown[]>> = {
  ...BUILD_SCHEMAS,
  ...DEBUG_SCHEMAS,
  ...DISK_SCHEMAS,
  ...DRIVEWIRE_SCHEMAS,
  ...MACHINE_SCHEMAS,
  ...SCREEN_SCHEMAS,
  ...RELEASED_MACHINE_SCHEMAS,
  ...NAME_SCHEMAS,
  ...PROJECT_SCHEMAS,
  ...TEST_FILE_SCHEMAS,
  ...WORKSPACE_SCHEMAS,
};
