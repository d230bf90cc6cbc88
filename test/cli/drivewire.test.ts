// `ferrite drivewire`, on loopback and on a pseudo-terminal.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { FERRITE, Sandbox } from '../support/command';
import { blankImage, filled } from '../support/disks';
import { clientOn, request, tcpClient } from '../support/drivewire-client';

const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte);
let sandbox: Sandbox;
let children: ChildProcess[];

beforeEach(() => {
  sandbox = new Sandbox();
  children = [];
  sandbox.write('a.dsk', blankImage());
});
afterEach(() => {
  for (const child of children) child.kill('SIGKILL');
  sandbox.remove();
});

const stored = (lsn: number) => [...sandbox.read('a.dsk').subarray(lsn * 256, (lsn + 1) * 256)];

async function start(...args: string[]) {
  const child = spawn(process.execPath, [FERRITE, 'drivewire', ...args], { cwd: sandbox.folder });
  children.push(child);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) child[name].on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').then(([status]) => status);
  await expect.poll(() => output.stderr, { timeout: 30_000 }).toContain('Drive 0');
  const port = Number(/^127\.0\.0\.1:(\d+)\n/.exec(output.stdout)?.[1]);
  return { child, output, ended, port };
}

test('a write is in the image when it is answered, and a signal leaves nothing beside the image', async () => {
  const { port, child, ended } = await start('--port', '0', 'a.dsk');
  const client = await tcpClient(port);
  expect(await client.write(0, 100, EVERY_BYTE)).toBe(0);
  expect(stored(100)).toEqual([...EVERY_BYTE]);
  child.kill('SIGINT');
  expect(await ended).toBe(0);
  expect(fs.readdirSync(sandbox.folder)).toEqual(['a.dsk']);
});

test("another program's change is served at once", async () => {
  const client = await tcpClient((await start('--port', '0', 'a.dsk')).port);
  const before = await client.read(0, 0);
  sandbox.run('disk', 'label', 'a.dsk', 'Renamed');
  expect(stored(0)).not.toEqual(before.data);
  expect(await client.read(0, 0)).toEqual({ data: stored(0), status: 0 });
});

test('--protect refuses writes', async () => {
  const client = await tcpClient((await start('--port', '0', '--protect', 'a.dsk')).port);
  const before = stored(100);
  expect(await client.write(0, 100, EVERY_BYTE)).toBe(242);
  expect(stored(100)).toEqual(before);
});

test('only one client writes to an image, even across two servers', async () => {
  const [one, other] = await Promise.all([start('--port', '0', 'a.dsk'), start('--port', '0', 'a.dsk')]);
  const [first, second, third] = await Promise.all([one.port, one.port, other.port].map(tcpClient));
  expect(await first.write(0, 100, EVERY_BYTE)).toBe(0);
  expect(await second.write(0, 100, filled(256, 2))).toBe(242);
  expect(await third.write(0, 100, filled(256, 3))).toBe(242);
  // A client that dies in the middle of a request harms nobody.
  await first.ask([0x57, 0, 0], 0);
  first.socket.resetAndDestroy();
  await expect.poll(() => third.write(0, 100, filled(256, 3)), { timeout: 30_000 }).toBe(0);
});

test('a channel uses the standard streams, and the printer a file', async () => {
  const { port, child, output } = await start('--port', '0', '--print', 'paper', 'a.dsk');
  const client = await tcpClient(port);
  await client.ask([...request.print('one\r'), ...request.open(1), ...request.say(1, 'OS9:\r'), 0x23], 6);
  expect(sandbox.read('paper').toString()).toBe('one\r');
  await expect.poll(() => output.stdout).toMatch(/\nOS9:\n$/);
  child.stdin.write('dir\n');
  await expect.poll(() => client.ask([0x43], 2), { timeout: 30_000 }).toEqual([18, 4]);
  expect(Buffer.from(await client.ask([0x63, 1, 4], 4)).toString()).toBe('dir\r');
});

test('mistakes are explained', async () => {
  const { port } = await start('--port', '0', 'a.dsk');
  const refusals: [string[], RegExp][] = [
    [['--port', String(port), 'a.dsk'], /another program is using that port/],
    [['--port', '0', 'a.dsk', './a.dsk'], /the same file/],
    [['--port', '0', '--print', 'a.dsk', 'a.dsk'], /the same file/],
    [['--port', '0', 'absent.dsk'], /absent.dsk: no such file/],
    [['--port', '0', '--baud', '57600', 'a.dsk'], /--baud goes with --serial/],
    [['--serial', 'a.dsk', 'a.dsk'], /a.dsk is not a serial port/],
  ];
  for (const [args, message] of refusals) expect(sandbox.try(['drivewire', ...args]).stderr).toMatch(message);
});

const hasScript = spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout?.includes('util-linux');

test.runIf(hasScript)('a serial line passes every byte, times out, and is missed when it goes', async () => {
  // `script` makes a pseudo-terminal, and joins its far end to its own streams.
  const cable = spawn('script', ['-qfc', 'tty > name; exec sleep 100', '/dev/null'], { cwd: sandbox.folder });
  children.push(cable);
  const device = () => (sandbox.has('name') ? sandbox.read('name').toString().trim() : '');
  await expect.poll(device, { timeout: 30_000 }).toMatch(/^\/dev\//);
  const { output, ended } = await start('--serial', device(), '--baud', '57600', 'a.dsk');
  expect(output.stdout).toBe(`${device()} at 57600 baud\n`);

  const client = clientOn(cable.stdout, cable.stdin);
  expect(await client.write(0, 100, EVERY_BYTE)).toBe(0);
  expect(await client.read(0, 100)).toEqual({ data: [...EVERY_BYTE], status: 0 });
  // The answer to DWINIT shows that the start of the write has arrived too.
  await client.ask([0x5a, 1, 0x57, 0, 0], 1);
  await new Promise((resolve) => setTimeout(resolve, 600));
  expect(await client.ask([0x5a, 1], 1)).toEqual([4]);

  cable.kill('SIGKILL');
  expect(await ended).toBe(1);
  expect(output.stderr).toContain('has gone');
});
