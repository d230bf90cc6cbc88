import { Terminal } from '@xterm/xterm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Transcript } from '../../renderer/debugger/transcript';

async function written(pieces: (string | { remark: string })[], cols = 10) {
  const terminal = new Terminal({ cols, rows: 4, scrollback: 5000 });
  const transcript = new Transcript();
  for (const piece of pieces) {
    const text = typeof piece === 'string' ? piece : piece.remark;
    transcript.add(text, typeof piece !== 'string');
    await new Promise<void>((resolve) => terminal.write(text, resolve));
  }
  return { terminal, at: (row: number, column: number) => transcript.countFromEnd(terminal, { row, column }) };
}

test('a cell is traced through wrapped lines and scrollback', async () => {
  const lengths = fc.array(fc.integer({ min: 1, max: 35 }), { minLength: 1, maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(lengths, fc.nat(), fc.nat(), async (lengths, whichLine, whichColumn) => {
      const lines = lengths.map((length) => `${'x'.repeat(length)}\r\n`);
      const line = whichLine % lines.length;
      const column = whichColumn % lengths[line];
      const rowsBefore = lengths.slice(0, line).reduce((sum, length) => sum + Math.ceil(length / 10), 0);
      const { at } = await written([lines.join('')]);
      expect(await at(rowsBefore + Math.floor(column / 10), column % 10)).toBe(
        lines.slice(line).join('').length - column,
      );
    }),
    { numRuns: 30 },
  );
});

test('a cell far back is found, also after the terminal has been made narrower', async () => {
  const { terminal, at } = await written(['0123456789\r\n'.repeat(2000)]);
  expect(await at(3, 7)).toBe(12 * 1997 - 7);
  terminal.resize(5, 4);
  expect(await at(7, 2)).toBe(12 * 1997 - 7);
});

test('a cell that was written over belongs to the last character, whatever codes moved the cursor', async () => {
  const { at } = await written(['aaa\r\naaa\b\x1b[31ma\x1b[1;2Ha\x1b[0m']);
  expect([await at(0, 0), await at(0, 1), await at(1, 2), await at(2, 0)]).toEqual([26, 5, 12, undefined]);
});

test("Ferrite's own remarks are not counted, and lead nowhere", async () => {
  const { at } = await written(['ab\r\n', { remark: 'note\r\n' }, 'c', { remark: '\r\nended' }]);
  expect([await at(0, 1), await at(1, 0), await at(2, 0), await at(3, 0)]).toEqual([4, undefined, 1, undefined]);
});
