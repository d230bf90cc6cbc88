// What the commands say when a C program cannot be linked, or is given a bad edition.
import { expect } from 'vitest';
import { test } from '@test/sandboxed';

test.for(['cc', 'run'])('%s speaks of the C, and not of the assembly made from it', (command, { sandbox }) => {
  const errorsOf = (source: string) => {
    sandbox.write('t.c', source);
    return sandbox.try([command, 't.c']).stderr;
  };
  expect(errorsOf('main() { f(); }')).toMatch(/^t\.c.* unresolved reference: f, .*\n$/);
  expect(errorsOf('int end; main() {}')).toMatch(/^t\.c:1:5: error: .*end is the linker's own.*\nint end;/);
  expect(errorsOf('int memend; main() {}')).toMatch(/^t\.c.* name clash.*memend.*\n$/);
});

test.for(['cc', 'c.prep'])('%s refuses an edition that is no byte', (command, { sandbox }) => {
  sandbox.write('t.c', 'main() {}');
  expect(sandbox.try([command, '-e=300', 't.c']).stderr).toContain('-e needs an edition from 0 to 255, not 300');
});
