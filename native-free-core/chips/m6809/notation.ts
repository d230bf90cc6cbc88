import type { Notation } from '../../common/notation';

export const NOTATION: Notation = { radix: 16, prefix: '$', addressDigits: 4, timeUnit: 'cycle' };
