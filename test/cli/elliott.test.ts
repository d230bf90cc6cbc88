import { expect } from 'vitest';
import { test } from '../support/sandboxed';

test('a quotation that starts with ! is no escape, and --continue goes past a halt code', ({ sandbox }) => {
  sandbox.write('t.gpm', '$DEF,G,<!Hello, world!>;$G;<! Halt !>more');
  expect(sandbox.try(['gpm', 't.gpm'])).toMatchObject({
    status: 0,
    stdout: 'Hello, world',
    stderr: expect.stringContaining('warning: this comes after a halt code'),
  });
  expect(sandbox.run('gpm', '--continue', 't.gpm')).toBe('Hello, worldmore');
});

test.for(['t.rlb', 't.dat', 'tape'])('a tape named %s runs', (name, { sandbox }) => {
  sandbox.write('t.sir', '4 +65\n15 6148\n8 ;+0');
  sandbox.run('sir', 't.sir', '-o', name);
  expect(sandbox.run('run', name)).toBe('A');
});

test.for([
  ['out.tape', '\x00\xc3'],
  ['out.bin', '   0 195\n'],
  ['out.txt', 'C'],
])('what is punched to %s takes the form of that name', ([name, content], { sandbox }) => {
  sandbox.write('t.sir', '4 +0\n15 6144\n4 +195\n15 6144\n15 6148\n8 ;+0');
  expect([sandbox.run('run', '--punch', name, 't.sir'), sandbox.read(name).toString('latin1')]).toEqual(['C', content]);
});
