// `ferrite boot`, `run --boot` and scripts, on a boot track of our own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, expect, test } from 'vitest';
import { bootDisk } from '../support/coco';
import { FERRITE, Sandbox } from '../support/command';
import { marked } from '../support/disks';
import { copier, shellSystem } from '../support/shell-system';

const sandbox = new Sandbox();
afterAll(() => sandbox.remove());
const image = marked(bootDisk(shellSystem()).store.bytes, 612, 18);
sandbox.write('sys.dsk', image);
sandbox.write('prog.asm', copier('prog'));
const BOOT = ['boot', '--machine', 'coco2'];
const RUN = ['run', '--boot', 'sys.dsk', '--machine', 'coco2'];

function withSteps(steps: string | Uint8Array, before: string[], ...after: string[]) {
  sandbox.write('steps', steps);
  return sandbox.try([...before, '--script', 'steps', ...after]);
}

test("run --boot gives the program's text, input and status, and leaves the image alone", () => {
  expect(sandbox.try([...RUN, 'prog.asm', 'A', 'b'], 'one\n')).toMatchObject({
    status: 7,
    stdout: ' A b\none\n',
    stderr: 'bye\n',
  });
  expect(sandbox.read('sys.dsk').equals(image)).toBe(true);
});

test('ferrite.json can name the system to run on', () => {
  sandbox.write('project/prog.asm', copier('prog'));
  sandbox.write('project/ferrite.json', '{"version": 1, "sources": ["prog.asm"], "boot": "../sys.dsk"}');
  expect(sandbox.try(['run', '--machine', 'coco2', 'project'])).toMatchObject({ status: 7, stderr: 'bye\n' });
});

test.each([
  [[...RUN, '--system', 'sys.dsk'], '--system does not apply to a booted system'],
  [[...RUN, '--terminal', 'ansi'], '--terminal does not apply to a booted system'],
  [[...RUN, '--mount', '/d1=.'], 'takes only disk images'],
  [[...RUN, '--mount', '/d3=sys.dsk'], 'its next free drive is /d1'],
  [['run', '--machine', 'coco2'], '--machine is for a booted system, so it needs --boot IMAGE'],
])('%j is refused', (options, message) => {
  expect(sandbox.try([...options, 'prog.asm']).stderr).toContain(message);
});

test('a script in UTF-16 with CR line ends and comments types, waits, prints the screen and saves a picture', () => {
  const steps =
    '\ufeff# Get past the question\rWAIT time ?\rtype <ENTER>\r\ridle\rtype abc\rframes 5\rscreen\rpicture a b.png\r';
  const { status, stdout } = withSteps(Buffer.from(steps, 'utf16le'), BOOT, '--stats', 'stats', 'sys.dsk');
  expect([status, stdout.trimEnd()]).toEqual([0, 'TIME ?\nOS9:ABC']);
  expect(sandbox.read('a b.png').subarray(1, 4).toString()).toBe('PNG');
  expect(JSON.parse(sandbox.read('stats').toString())).toHaveProperty('cycles');
});

test('every wrong line is named, and nothing runs', () => {
  const steps = 'screen\nwiat x\nframes ten\ntype <BRAKE>\ntype a\\q\ngraphics big\nidle now\nwait\npicture x.gif\n';
  const { status, stdout, stderr } = withSteps(steps, BOOT, 'sys.dsk');
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr.match(/steps:\d/g)?.join(' ')).toBe([2, 3, 4, 5, 6, 7, 8, 9].map((line) => `steps:${line}`).join(' '));
});

test('a step that is not met fails with its line and the screen', () => {
  const { status, stderr } = withSteps('idle\ngraphics 320x192x16\n', BOOT, 'sys.dsk');
  expect(status).toBe(1);
  expect(stderr).toMatch(/steps:2: "graphics 320x192x16" was not met: two minutes.*\nTIME \?/);
});

test('Ctrl-C stops a script, with the status of an interrupt', async () => {
  sandbox.write('long', 'screen\nframes 5000000\n');
  const child = spawn(process.execPath, [FERRITE, ...BOOT, '--script', 'long', 'sys.dsk'], { cwd: sandbox.folder });
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([130, null]);
});

test('without a script, piped lines are typed and each screen is printed', () => {
  const { status, stdout } = sandbox.try([...BOOT, 'sys.dsk'], '\nabc');
  expect([status, stdout]).toEqual([0, 'TIME ?\n\nTIME ?\nOS9:\n\nTIME ?\nOS9:ABC\n\n']);
});

test("a script works a booted program's keyboard, and the re-made kernel's terminal", () => {
  const steps = 'idle\ntype abc\\r\nwait abc\ntype \\r\nwait bye\nidle\n';
  expect(withSteps(steps, RUN, 'prog.asm')).toMatchObject({ status: 7, stdout: '\nabc\n' });
  sandbox.write('twice.c', 'main() { int n; printf("n? "); scanf("%d", &n); printf("is %d\\n", 2 * n); }');
  const typed = withSteps('wait N?\ntype 21\\r\nwait is 42\n', ['run'], 'twice.c');
  expect(typed).toMatchObject({ status: 0, stdout: 'n? is 42\n' });
  expect(withSteps('wait other\n', ['run'], 'twice.c').stderr).toContain('the program is waiting for input');
  expect(withSteps('picture a.png\n', ['run'], 'twice.c').stderr).toContain('steps:1: "picture" needs a display');
});
