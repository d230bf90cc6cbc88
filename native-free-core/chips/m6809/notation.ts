// How addresses and times are written for the 6809: as in $1F40, and in cycles.
import type { Notation } from '../../common/notation';

export const NOTATION: Notation = { radix: 16, prefix: '$', addressDigits: 4, timeUnit: 'cycle' };
