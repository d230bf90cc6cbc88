// The generator's compiler takes a subset of JavaScript, so JavaScript itself says what each text must give.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { moduleOf } from '@core/common/wasm';
import { toWasm } from '@core/chips/m6809/generator/to-wasm';

const ARRAYS = { words: { address: 16, elementBytes: 4 }, bytes: { address: 64, elementBytes: 1 } } as const;

/** Checks that the text leaves the same in `words` and `bytes` as WebAssembly and as JavaScript, for any two words. */
function expectAsJavaScript(text: string) {
  const program = `a = words[0]; b = words[1]; r = 0; ${text}; words[2] = r;`.replace('};', '}');
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  const binary = moduleOf(
    [{ parameters: 0, results: 0 }],
    [{ signature: 0, exportedAs: 'run', ...toWasm(program, ARRAYS) }],
  );
  const { run } = new WebAssembly.Instance(new WebAssembly.Module(binary), { host: { memory } }).exports;
  const arraysOn = (buffer) => [new Int32Array(buffer, 16, 4), new Uint8Array(buffer, 64, 4)];
  const [compiled, plain] = [arraysOn(memory.buffer), arraysOn(new ArrayBuffer(128))];
  const inJavaScript = new Function('words', 'bytes', `let a, b, r; ${program}`);
  const word = fc.oneof(fc.integer({ min: -1, max: 5 }), fc.integer({ min: -40_000, max: 40_000 }));
  fc.assert(
    fc.property(word, word, (a, b) => {
      compiled[0].set([a, b]);
      plain[0].set([a, b]);
      (run as () => void)();
      inJavaScript(...plain);
      return compiled.join() === plain.join();
    }),
  );
}

test.each(['+', '-', '*', '&', '|', '^', '<<', '>>', '===', '!==', '<', '>'])('the operator %s', (operator) => {
  expectAsJavaScript(`r = (a & 0xffff) ${operator} (b & 0x7fff)`);
});

test.each([
  'r = a >> 3',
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
  ['while (a) a = 0;', 'WhileStatement at offset 0'],
  ['a = 1; a++;', 'UpdateExpression at offset 7'],
  ['a = b / 2;', 'BinaryExpression at offset 4'],
  ['a = +b;', 'UnaryExpression at offset 4'],
  ['a = f(b);', 'CallExpression at offset 4'],
  ['a = other[0];', 'MemberExpression at offset 4'],
  ['a = words[0][1];', 'MemberExpression at offset 4'],
  ['[a] = b;', 'ArrayPattern at offset 0'],
])('%s is refused', (text, message) => {
  expect(() => toWasm(text, ARRAYS)).toThrow(message);
});
