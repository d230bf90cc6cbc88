// Runs that take their input from a file and have their output compared with another.
import { expect, test } from 'vitest';
import type { MachineNotice, MachinePort } from '@core/common/machine';
import { NO_PROBES } from '@core/common/processor';
import { History } from '@core/debugger/history';
import { firstDifference, showDifference } from '@main/session/difference';
import { withFiles, type RunFiles } from '@main/session/file-run';
import { pairsAmong, TestRun } from '@main/session/test-pairs';
import { bytesOf, NOW, textOf } from '@test/files';
import { machineTypeFor, programOf } from '@test/guest';

/** Each of these copies its input to its output. */
const COPIERS = {
  't.c': '#include <stdio.h>\nmain() { int c; while ((c = getchar()) != EOF) putchar(c); }',
  't.ums':
    '.temps r6, r7\n.zero r0\nagain: r1 := input()\nif (r1 == -1) goto done using r5\noutput r1\ngoto again\ndone: halt',
};

function launchOf(file: string, source: string) {
  const setup = { settings: {}, arguments: '', mounts: [] };
  return { machineType: machineTypeFor(file), program: programOf({ [file]: source }), setup };
}

const filesOf = (input: string, expected: string): RunFiles => ({
  input: { name: 'a.0', bytes: bytesOf(input) },
  expected: { name: 'a.1', bytes: bytesOf(expected) },
});

test.each([
  ['ab\ncd\n', 'ab\ncx\n', { line: 2, column: 2, before: 'c', expected: 'd\\n', actual: 'x\\n' }],
  ['ab\n', 'ab', { line: 1, column: 3, expected: '\\n', actual: '' }],
  ['', '\x1b\xff', { line: 1, column: 1, expected: '', actual: '\\x1B\\xFF' }],
  ['a\r\n', 'a\n', { line: 1, column: 2, expected: '\\r\\n', isOnlyForm: true }],
  [
    `${'a'.repeat(99)}b`,
    'a'.repeat(200),
    { column: 100, before: `...${'a'.repeat(40)}`, actual: `${'a'.repeat(40)}...` },
  ],
])('%j and %j differ', (expected, actual, difference) => {
  expect(firstDifference(bytesOf(expected), bytesOf(actual), true)).toMatchObject(difference);
});

test('a difference is shown with a caret, and text is the same however it was saved', () => {
  expect(showDifference(firstDifference(bytesOf('>>> 7\n'), bytesOf('>>> '), true)!)).toEqual([
    '  expected: >>> 7\\n',
    '  printed:  >>> (the end of the output)',
    '                ^',
  ]);
  for (const saved of ['a\r\nb\r\n', 'a\rb\r', '\xef\xbb\xbfa\nb\n', '\xff\xfea\0\n\0b\0\n\0'])
    expect(firstDifference(bytesOf(saved), bytesOf('a\nb\n'), false)).toBeUndefined();
});

test('files are paired by name, in the order of their numbers', () => {
  const files = ['t10.0', 't10.1', 't2.0', 't2.1', 'lone.0', 'ls.1', 'D/A.IN', 'D/a.out', 'x.in', 'x.ans', '0', '1'];
  expect(pairsAmong(files).map(({ input, expected }) => `${input} ${expected}`)).toEqual([
    'D/A.IN D/a.out',
    't2.0 t2.1',
    't10.0 t10.1',
    'x.in x.ans',
  ]);
});

test('the Universal Machine gets and gives exact bytes, and OS-9 text', async () => {
  const everyByte = String.fromCharCode(...Array(256).keys()).repeat(40);
  const outcome = async (file: keyof typeof COPIERS, input: string, expected: string) =>
    (await new TestRun(launchOf(file, COPIERS[file]), filesOf(input, expected)).finish()).message;
  expect(await outcome('t.ums', everyByte, everyByte)).toBe('The output matches a.1.');
  expect(await outcome('t.ums', 'a\nb\n', 'a\nb\r\n')).toBe('The output differs from a.1 at line 2, column 2.');
  expect(await outcome('t.c', 'a\r\nb\r\n'.repeat(2000), 'a\nb\r'.repeat(2000))).toBe('The output matches a.1.');
});

test.each([
  ['main() { exit(3); }', 'The output matches a.1, but the program ended with status 3.', undefined],
  [
    'main() { for (;;) write(1, "again and again", 15); }',
    'The output differs from a.1 at line 1, column 1.',
    'far too much',
  ],
])('%s fails', async (source, message, cause) => {
  const verdict = await new TestRun(launchOf('t.c', source), filesOf('', '')).finish();
  expect(verdict).toMatchObject({ kind: 'failed', message });
  if (cause) expect(verdict.details?.at(-1)).toContain(cause);
});

test.each(Object.entries(COPIERS))('under the debugger, %s goes back in its input and its output', (file, source) => {
  const text = Array.from({ length: 1500 }, (_, line) => `line ${line}\n`).join('');
  const { machineType, program, setup } = withFiles(launchOf(file, source), filesOf(text, text));
  const notices: MachineNotice[] = [];
  let shown = '';
  const port: MachinePort = {
    streams: { input: 'terminal', output: 'terminal', error: 'terminal', others: 'terminal' },
    write: (_, bytes) => (shown += textOf(bytes)),
    now: () => NOW,
    screenSize: () => ({ columns: 80, rows: 24 }),
    notify: (notice) => notices.push(notice),
  };
  let time = 0;
  const history = new History(machineType, program, { ...setup, port }, { stopwatch: () => (time += 5) });
  const runTo = (position: number) => {
    history.approach(position);
    while (history.position < position && history.runTowards(position, NO_PROBES).reason === 'budget');
  };
  runTo(5000);
  const early = history.screens.output;
  history.record({ kind: 'input', input: { device: 'output', kind: 'bytes', bytes: bytesOf('typed\r') } });
  runTo(30_000);
  expect(history.screens.output.length).toBeGreaterThan(early?.length ?? 0);
  runTo(5000);
  expect(history.screens.output).toBe(early);
  shown = early ?? '';
  runTo(Infinity);
  expect([shown, notices]).toEqual([
    text.replaceAll('\n', '\r\n'),
    [{ kind: 'passed', message: 'The output matches a.1.' }],
  ]);
});
