// How listings and the debugger write the Elliott 903's numbers. Its programmers give addresses in decimal.
import type { Notation } from '../../common/notation';

export const NOTATION: Notation = { radix: 10, prefix: '', addressDigits: 1, timeUnit: 'microsecond' };
