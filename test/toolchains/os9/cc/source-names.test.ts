// How a source's file name becomes the name of a psect and of a module.
import { expect, test } from 'vitest';
import { moduleNameFor } from '@core/toolchains/os9/build/module-name';
import { psectName } from '@core/toolchains/os9/cc/preprocess/stream';

test.each([
  ['hello', 'hello', 'hello_c'],
  ['my-prog.v2', 'my-prog.v2', 'my_prog_v2_c'],
  ['my prog (1)', 'my_prog_1_', 'my_prog__1__c'],
  ['2048', 'x2048', '_2048_c'],
  ['-n', 'x_n', '_n_c'],
  ['Crème brûlée', 'Creme_brulee', 'Creme_brulee_c'],
  ['日本', 'x_', '___c'],
  ['abcdefghij'.repeat(20), 'abcdefghijabcdefghijabcdefghi', 'abcdefghijabcd_c'],
  ['1234567890'.repeat(3), 'x1234567890123456789012345678', '_1234567890123_c'],
])('%s.c gives names that OS-9 and the assembler take', (stem, module, psect) => {
  expect([moduleNameFor(stem), psectName(`some folder/${stem}.c`)]).toEqual([module, psect]);
});
