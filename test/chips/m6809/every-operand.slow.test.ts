import { test } from 'vitest';
import { Comparison, ON_TWO_BYTES } from './comparison';
import { ALL_BYTES } from './samples';

test.each(ON_TWO_BYTES)(
  '$mnemonic agrees with the model on all 65,536 pairs of operands, with either carry',
  (opcode) => {
    new Comparison().checkEveryPair(opcode, ALL_BYTES);
  },
);
