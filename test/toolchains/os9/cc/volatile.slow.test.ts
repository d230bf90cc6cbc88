// Random uses of volatile objects, whose accesses are watched on the bus.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { busTrace } from '@test/bus-trace';
import { cProgram, runC } from '@test/compiling';
import { randomProgram } from '@test/random-c';
import { DEVICE, each, isOfDevice, sourcesFor, written } from '@test/volatile-device';

// Each @ stands for an object of its own, which is therefore read exactly once.
const { expression } = fc.letrec<{ expression: string }>((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom('@', '@', '@', '@', 'zero', '0', '1', '-1', '8', '255', '256', '0L'),
    fc
      .tuple(tie('expression'), fc.constantFrom(...'+ - * & | ^ << >> < >= == != ,'.split(' ')), tie('expression'))
      .map((parts) => `(${parts.join(' ')})`),
    fc
      .tuple(fc.constantFrom('-', '~', '!', '(char)', '(unsigned)', '(long)', 'x ='), tie('expression'))
      .map((parts) => `(${parts.join(' ')})`),
  ),
}));
const statement = fc
  .tuple(fc.constantFrom('$;', 'wide = $;', 'small.plain = $;', 'if ($);', 'if ($) x++;'), expression)
  .map(([form, value]) => form.replace('$', value));
const sizes = fc.array(fc.constantFrom(1, 2, 4), { minLength: 1, maxLength: 5 });

test('random statements read each of their volatile operands once, and one statement after another', () => {
  const property = fc.property(fc.array(statement, { minLength: 4, maxLength: 4 }), sizes, (statements, sizes) => {
    const ownerOfByte: number[] = [];
    let objects = 0;
    const text = statements.map((form, owner) =>
      form.replaceAll('@', () => {
        const size = sizes[objects++ % sizes.length];
        const offset = ownerOfByte.push(...new Array<number>(size).fill(owner)) - size;
        return `*(volatile ${{ 1: 'char', 2: 'int', 4: 'long' }[size]} *)(p + ${offset})`;
      }),
    );
    const [source] = sourcesFor('char', text.join('\n'));
    const trace = busTrace(cProgram(source)).filter(isOfDevice);
    expect(trace.map(({ address }) => ownerOfByte[address - DEVICE])).toEqual(ownerOfByte);
    expect(written(trace.sort((left, right) => left.address - right.address))).toBe(each('r', ownerOfByte.length));
  });
  fc.assert(property, { numRuns: Number(process.env.FERRITE_RUNS ?? 60) });
}, 0);

test('random programs print the same when all their variables are volatile', () => {
  const first = Number(process.env.FERRITE_SEED ?? 0);
  for (let seed = first; seed < first + Number(process.env.FERRITE_C_PROGRAMS ?? 10); seed++) {
    const { source, output } = randomProgram(seed);
    const qualified = source.replace(/\b(unsigned |signed )?(unsigned|char|short|int|long)\b/g, 'volatile $&');
    expect(runC(qualified).output, `seed ${seed}`).toBe(output);
  }
}, 0);
