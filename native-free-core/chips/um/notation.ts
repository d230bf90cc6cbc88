// How listings and the debugger write the Universal Machine's numbers. The machine has no clock, so time is counted in
// instructions.
import type { Notation } from '../../common/notation';

export const NOTATION: Notation = { radix: 10, prefix: '', addressDigits: 1, timeUnit: 'instruction' };
