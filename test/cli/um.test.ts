import { expect } from 'vitest';
import { test } from '../support/sandboxed';

test('dis gives source that assembles to the same program', ({ sandbox }) => {
  sandbox.write('t.um', Buffer.from('30000053de000041a000000770000000', 'hex'));
  expect(sandbox.run('dis', 't.um')).toMatch(/^r1 := r2 \+ r3 .*\nr7 := 65 .*\noutput r7 .*\nhalt /);
  sandbox.run('dis', 't.um', '-o', 'back.ums');
  sandbox.run('umasm', '-o', 'back.um', 'back.ums');
  expect(sandbox.read('back.um')).toEqual(sandbox.read('t.um'));
});

test('-list shows every word of a string', ({ sandbox }) => {
  sandbox.write('t.ums', '.string "hi"');
  expect(
    sandbox
      .run('umasm', '-list', 't.ums')
      .match(/\b[\dA-F]{8}\b/gi)
      ?.join()
      .toUpperCase(),
  ).toBe('00000068,00000069,FFFFFFFF');
});

test('a missing source is named once', ({ sandbox }) => {
  expect(sandbox.try(['umasm', '-o', 'x.um', 'nofile.ums']).stderr).toMatch(/^nofile.ums: error: no such file/);
});
