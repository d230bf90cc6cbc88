// The generator's compiler takes a subset of JavaScript, so JavaScript itself says what each text must give.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { environmentOf, interpreterText } from '@core/chips/m6809/generator/interpreter';
import { toWasm } from '@core/chips/m6809/generator/to-wasm';

const ENVIRONMENT = {
  arrays: { words: { address: 16, elementBytes: 4 }, bytes: { address: 64, elementBytes: 1 } },
  globals: { g: 100 },
  hostFunctions: { twice: { parameters: 1, results: 1 } },
} as const;

const FUNCTIONS = `
  function minus(left, right) { const difference = left - right; return difference; }
  function bump() { r += 3; }
  export function triple(value) { return value * 3; }`;
const twice = (value: number) => 2 * value;

/** Checks that the text leaves the same in `words` and `bytes` as WebAssembly and as JavaScript, for any two words. */
function expectAsJavaScript(text: string) {
  const body = `a = words[0]; b = words[1]; r = 0; ${text}; words[2] = r;`.replace('};', '}');
  const program = `let a, b, r; ${FUNCTIONS} export function run() { ${body} }`;
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  const module = new WebAssembly.Module(toWasm(program, ENVIRONMENT));
  const { run } = new WebAssembly.Instance(module, { host: { memory, twice } }).exports;
  const arraysOn = (buffer) => [new Int32Array(buffer, 16, 4), new Uint8Array(buffer, 64, 4)];
  const compiled = arraysOn(memory.buffer);
  const plain = arraysOn(new ArrayBuffer(128));
  const inJavaScript = new Function('words', 'bytes', 'twice', `let g; ${program.replaceAll('export ', '')} run();`);
  const word = fc.oneof(fc.integer({ min: -1, max: 5 }), fc.integer({ min: -40_000, max: 40_000 }));
  fc.assert(
    fc.property(word, word, (a, b) => {
      compiled[0].set([a, b]);
      plain[0].set([a, b]);
      (run as () => void)();
      inJavaScript(...plain, twice);
      return compiled.join() === plain.join();
    }),
  );
}

test.each(['+', '-', '*', '&', '|', '^', '<<', '>>', '===', '!==', '<', '>'])('the operator %s', (operator) => {
  expectAsJavaScript(`r = (a & 0xffff) ${operator} (b & 0x7fff)`);
});

test.each([
  'r = a >> 3',
  'r = a * -3',
  'r = (a & 0xffff) / ((b & 0xff) + 1)',
  'g = a; g += b; r = g',
  'r = minus(minus(a, 1), minus(7, b))',
  'const difference = a; r = minus(b, 2) + difference',
  'bump(); if (a === 1) bump()',
  'r = twice(a) - triple(b)',
  'r = a === 1 && b === 2',
  'r = a === 1 || b === 2',
  'r = -a + ~b + !a',
  'r = a ? b : 0x12345678',
  'r = a; r -= b; r <<= 2',
  'bytes[a & 3] = b; bytes[1] += 200; r = bytes[b & 3]',
  'words[3] = a; words[3] -= b',
  'if (a === 1) r = 5; else if (b === 2) r = 6; else { r = 7; r += a; }',
  'a &= 7; do { r += b; a -= 1; } while (a > 0)',
  'switch (a) { case 0: r = 1; case 3: r += 2; break; default: r = 9; case 1: r += 4; }',
  'switch (a) { case 2: switch (b) { case 0: r = 1; break; } r += 2; break; case 4: r = 8; }',
  'all: do { r += 1; switch (a) { case 1: if (b === 1) break all; break; } r += 2; } while (r < 9)',
])('%s', expectAsJavaScript);

test.each([
  ['while (a) a = 0;', 'an unsupported WhileStatement at offset 0'],
  ['a = 1; a++;', 'an unsupported UpdateExpression at offset 7'],
  ['a = a % 2;', 'an unsupported BinaryExpression at offset 4'],
  ['a = +a;', 'an unsupported UnaryExpression at offset 4'],
  ['a = words[0][1];', 'an unsupported MemberExpression at offset 4'],
  ['[a] = a;', 'an unsupported ArrayPattern at offset 0'],
  ['a = [];', 'an unsupported ArrayExpression at offset 4'],
  ['switch (a) { case a: }', 'an unsupported Identifier at offset 18'],
  ['return a; a = 1;', 'an unsupported ReturnStatement at offset 0'],
  ['a = b;', 'the undeclared variable b at offset 4'],
  ['b = a;', 'the undeclared variable b at offset 0'],
  ['a = minus(a, a) + difference;', 'the undeclared variable difference at offset 18'],
  ['a = f(a);', 'the undeclared function f at offset 4'],
  ['a = other[0];', 'the undeclared array other at offset 4'],
  ['a = minus(a);', 'a call that does not fit minus at offset 4'],
  ['a = bump();', 'a call that does not fit bump at offset 4'],
  ['twice(a);', 'a call that does not fit twice at offset 0'],
])('%s is refused', (text, message) => {
  const before = `let a, r; ${FUNCTIONS} export function run() {`;
  const expected = message.replace(/\d+$/, (offset) => String(before.length + Number(offset)));
  expect(() => toWasm(`${before}${text} }`, ENVIRONMENT)).toThrow(expected);
});

test('a statement outside any function is refused', () => {
  expect(() => toWasm('g = 1;', ENVIRONMENT)).toThrow('an unsupported ExpressionStatement at offset 0');
});

test.each([
  ['carry = m & 1', 'cary = m & 1', 'cary'],
  ['(carry << 7)', '(cary << 7)', 'cary'],
  ['quotient = dividend / m', 'quotient = divident / m', 'divident'],
])("the build fails if the semantics' %s is misspelt as %s", (right, wrong, name) => {
  const form = { processor: '6309', addressing: 'flat', isProbing: false } as const;
  const misspelt = interpreterText(form).replace(right, wrong);
  expect(() => toWasm(misspelt, environmentOf(form))).toThrow(`the undeclared variable ${name}`);
});
