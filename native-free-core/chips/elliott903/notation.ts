import type { Notation } from '../../common/notation';

export const NOTATION: Notation = { radix: 10, prefix: '', addressDigits: 1, timeUnit: 'microsecond' };
