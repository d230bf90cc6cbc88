// Expected values are C's, for the variables of `withGlobals`.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseExpression } from '@core/debugger/expression';
import { valueText } from '@core/debugger/value-text';
import { mayRefuse, soup } from '../support/fuzzing';
import { DECIMAL, Stopped, withGlobals } from './stopped';

const scope = withGlobals().scope();
const valueOf = (text: string) => scope.numberOf(parseExpression(text)(scope));
const cases = (values: Record<string, number | string>) => test.each(Object.entries(values));

cases({ '31': 31, $1F: 31, $1f: 31, '0x1F': 31, '037': 31, '0': 0, '09': 9, '10.25': 10.25 })(
  'the number %s',
  (text, value) => {
    expect(valueOf(text)).toBe(value);
  },
);

test("characters are Microware C's", () => {
  const characters = ['A', ' ', '\\n', '\\r', '\\l', '\\t', '\\b', '\\f', '\\0', '\\101', '\\\\', "\\'"];
  expect(characters.map((text) => valueOf(`'${text}'`))).toEqual([65, 32, 13, 13, 10, 9, 8, 12, 0, 65, 92, 39]);
});

const OPERATORS = ['||', '&&', '|', '^', '&', '==', '!=', '<', '<=', '>', '>=', '<<', '>>', '+', '-', '*', '/', '%'];

test("any two operators have C's results and precedence", () => {
  // JavaScript has C's precedence, and on BigInts its division too. Each result is made a BigInt again, in order.
  const inJavaScript = (a: number, first: string, b: number, second: string, c: number) => {
    const apply = (left, operator, right) => {
      if (operator === '&&' || operator === '||') return BigInt(eval(`${left !== 0n} ${operator} ${right !== 0n}`));
      return BigInt(eval(`(${left}n) ${operator} (${right}n)`));
    };
    const levels = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'];
    const levelOf = (operator) => levels.findIndex((level) => level.split(' ').includes(operator));
    const [x, y, z] = [a, b, c].map(BigInt);
    return levelOf(first) >= levelOf(second)
      ? apply(apply(x, first, y), second, z)
      : apply(x, first, apply(y, second, z));
  };
  for (const first of OPERATORS)
    for (const second of OPERATORS)
      for (const [a, b, c] of [
        [-13, 5, 2],
        [0, 3, 3],
        [3, 3, 1],
      ]) {
        const text = `${a} ${first} ${b} ${second} ${c}`;
        expect(valueOf(text) + 0, text).toBe(Number(inJavaScript(a, first, b, second, c)));
      }
});

cases({
  '(1 + 2) * 3': 9,
  '- -i': -2,
  '+i': -2,
  '!i + 2 * !0': 2,
  '~i': 1,
  '12%i': 0,
  'i | 1': -1,
  '(total & ~15) == total': 1,
  '$FFFFFFFF & $80000001': 0x80000001,
  '1 << 31': 0x80000000,
  'i || nothing': 1,
  '0 && nothing': 0,
  '7 / 2': 3,
  '7.0 / 2': 3.5,
  'three / 2': 1.5,
  '-three / 2': -1.5,
  '(1 + three) / 8': 0.5,
  '(three > 1) / 2': 0,
  'three && 0.5': 1,
})('%s is %d', (text, value) => {
  expect(valueOf(text) + 0).toBe(value);
});

cases({
  '&i': 0x10,
  '*&total': -70000,
  '&i + 1': 0x12,
  '2 + q': 0x56,
  'q - 1': 0x50,
  'q * 1': 0x52,
  'any + 1': 0x53,
  'p - points': 1,
  '*q': 2,
  'q[-1]': 1,
  '*(ints + 2)': 3,
  'ints[ints[0]]': 2,
  'cube[0][0][1]': 2,
  'points[1].x': 9,
  'points->next->x': 9,
  '(p - 1)->tilt': -3,
  '&points[1].next': 0x3a,
  '*$51': 1,
  '&7': 7,
  'byte($10)': 0xff,
  'word($10 + 1)': 0xfeff,
  '%a + U': 5 + 0xfffe,
})('with addresses, %s is %d', (text, value) => {
  expect(valueOf(text)).toBe(value);
});

test('a sum with a pointer is a pointer, and a word is one cell where cells are wide', () => {
  expect(['1 + text', 'ints + 1', 'ratio * 3'].map((text) => withGlobals().text(text))).toEqual([
    '$0042 "a\\n!"',
    '$52 (82)',
    '1',
  ]);
  expect(new Stopped({}, { wordBits: 32 }, DECIMAL).store(3, 70, 80).text('word(3)')).toBe('70');
});

cases({
  '': 'the expression ends too soon',
  'i +': 'the expression ends too soon',
  '(i': ') is missing',
  'q[1': '] is missing',
  'word(1': ') is missing',
  'i i': 'i is not expected here',
  'i = 1': '= is not expected here',
  '--i': '-- is not expected here',
  '++i': '++ is not expected here',
  '12ab': '12ab is not expected here',
  word: 'nothing here is called word',
  constructor: 'nothing here is called constructor',
  'p->y': 'there is no member y',
  '&a': 'a register has no address',
  '*5000': 'there is no memory at 5000',
  '1 / 0': 'division by zero',
  '1 % 0': 'division by zero',
  'three / 0': 'division by zero',
  'three & 1': '& takes whole numbers',
  '1 << 0.5': '<< takes whole numbers',
  '~three': '~ takes whole numbers',
  '1 << 2000': 'the number is too large',
  '1e999 | 1': '| takes whole numbers',
  '1 ^ &0.5': '^ takes whole numbers',
  'q + 0.5': '+ takes whole numbers',
  'p + p': 'two addresses cannot be added',
  '1 - p': 'an address cannot be taken from a number',
})('%j is refused: %s', (text, message) => {
  expect(withGlobals().text(text)).toBe(message);
});

test('an expression has at most 200 parts', () => {
  expect(valueOf(`${'!'.repeat(199)}0`)).toBe(1);
  expect(() => parseExpression(`${'!'.repeat(200)}0`)).toThrow('an expression has at most 200 parts');
});

test('no expression does worse than to be refused', () => {
  const names = [
    'points',
    'next',
    'name',
    'i',
    'three',
    'any',
    'x',
    '$FF',
    '0',
    '0.5',
    '99999',
    'word(',
    'constructor',
  ];
  fc.assert(
    fc.property(soup([...'()[]!~.', '->', ...OPERATORS, ...names], 8), (text) => {
      mayRefuse(() => valueText(scope, parseExpression(text)(scope)));
    }),
    { numRuns: 3000 },
  );
});
