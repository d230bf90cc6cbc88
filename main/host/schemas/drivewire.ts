// The schema of the call in api/drivewire.ts.
import { z } from 'zod';
import { LAST_DRIVE } from '@core/disks/drivewire/drive-map';
import { MAX_TCP_PORT } from '../../platform/tcp-listener';
import type { DriveWireApi } from '../api';
import { count, flag, name, type Schemas } from './parts';

const link = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('tcp'), port: count.max(MAX_TCP_PORT), isPublic: flag }),
  z.object({ kind: z.literal('serial'), baud: count }),
]);

export const DRIVEWIRE_SCHEMAS: Schemas<DriveWireApi> = {
  serveDriveWire: z.tuple([
    z.object({ drives: z.array(name.nullable()).max(LAST_DRIVE + 1), link, isProtected: flag }),
  ]),
};
