// Every tool that turns characters into bytes does so in one way, whatever else its source holds.
import { describe, expect, test } from 'vitest';
import { assemble } from '@core/toolchains/umasm/assemble';
import { asm, made, psect, rma } from '@test/assembling';
import { objectOf } from '@test/compiling';
import { hexOf, memoryFiles } from '@test/files';

const UTF8 = '\xc3\xa9';
const LATIN1 = '\xe9';

const umasm = (source: string) =>
  made(assemble({ name: 't', sources: ['t'], files: memoryFiles({ t: source }), purpose: 'run' }), 'program').bytes;

describe.each([
  ['asm', '7ae97a', (text, note) => made(asm(` fcc "${text}" ${note}\n`), 'output')],
  ['rma', '7ae97a', (text, note) => made(rma(psect(` fcc "${text}" ${note}`)), 'rof').content.code],
  ['cc', '7ae97a', (text, note) => objectOf(`char s[] = "${text}"; /* ${note} */\n`).rof.content.idat],
  ['umasm', '7a000000c3000000a90000007a', (text, note) => umasm(`.string "${text}" // ${note}\n`)],
] as [string, string, (text: string, note: string) => Uint8Array][])('%s', (_, bytes, build) => {
  test.each([
    [UTF8, ''],
    [UTF8, '\xa7'],
    [LATIN1, ''],
    [LATIN1, '\xce\xbb'],
  ])('gives the same bytes for %j beside the comment %j', (character, note) => {
    expect(hexOf(build(`z${character}z`, note))).toContain(bytes);
  });
});
