// Serving the open disks over DriveWire: to a client on loopback, and to a stand-in for a serial port.
import type { Page, Worker } from '@playwright/test';
import { request, sumOf, tcpClient } from '../support/drivewire-client';
import { expect, test, type Workbench } from './workbench';

const DATA = Uint8Array.from({ length: 256 }, (_, byte) => byte);
const sectorOf = (image: Uint8Array, lsn: number) => [...image.subarray(lsn * 256, (lsn + 1) * 256)];
const statusOf = ({ page }: Workbench) => page.getByRole('status', { name: 'DriveWire' });

async function serveOnTcp(app: Workbench) {
  await app.dialog.getByLabel('Port').fill('0');
  await app.button('Serve').click();
  await expect(statusOf(app)).toContainText('no client yet');
  return Number(/127\.0\.0\.1:(\d+)/.exec(await statusOf(app).innerText())![1]);
}

async function makeDirectory(app: Workbench, name: string) {
  await app.button('New directory').click();
  await app.dialog.getByLabel('Name').fill(name);
  await app.button('Create').click();
}

test('an emulator gets the disks, a channel and the printer', async ({ launch, sandbox }) => {
  const app = await launch(sandbox.disk('a.dsk'), sandbox.disk('b.dsk', { hello: 'hello\n' }));
  await expect(app.file('hello')).toBeVisible();
  await app.command('Serve disks over DriveWire');
  await app.dialog.getByLabel('Drive 0').selectOption('d1');
  await expect(app.dialog.getByLabel('Drive 1')).toHaveValue('d2');
  const client = await tcpClient(await serveOnTcp(app));
  await expect(statusOf(app)).toContainText('1 client');
  await expect(app.terminal).toContainText('Drive 1: b.dsk');

  expect(await client.read(1, 0)).toEqual({ data: sectorOf(sandbox.read('b.dsk'), 0), status: 0 });
  const original = sandbox.read('a.dsk');
  expect(await client.write(0, 99, DATA)).toBe(0);
  await expect(async () => {
    expect(await client.write(0, 100, DATA)).toBe(0);
    await expect(app.page.getByRole('img', { name: 'writing' })).toBeVisible({ timeout: 400 });
  }).toPass();
  expect(sectorOf(sandbox.read('a.dsk'), 100)).toEqual([...DATA]);

  await client.ask([...request.print('a page\r'), ...request.open(1), ...request.say(1, '\rOS9:')], 0);
  await app.view('Terminal: Printer');
  await expect(app.terminal).toContainText('a page');
  await (await app.view('Terminal: /n1')).click();
  await app.typeLine('dir');
  await expect(app.terminal).toContainText('OS9:dir');
  await expect.poll(() => client.ask([0x43], 2)).toEqual([18, 4]);
  expect(Buffer.from(await client.ask([0x63, 1, 4], 4)).toString()).toBe('dir\r');

  await app.button('Stop serving').click();
  await expect(statusOf(app)).toBeHidden();
  await expect(client.ask([0x23], 6)).rejects.toThrow();
  expect(sandbox.has('a.dsk.ferrite-served')).toBe(false);
  await app.view('/d1 a.dsk');
  await app.button('Undo').click();
  await expect.poll(() => sandbox.read('a.dsk').equals(original)).toBe(true);
});

test('the client and the tab take turns to write', async ({ launch, sandbox }) => {
  const app = await launch(sandbox.disk('a.dsk', { hello: 'hello\n' }));
  await expect(app.file('hello')).toBeVisible();
  await app.command('Serve disks over DriveWire');
  const port = await serveOnTcp(app);
  const first = await tcpClient(port);
  expect(await first.write(0, 100, DATA)).toBe(0);
  await app.view('/d1 a.dsk');
  await makeDirectory(app, 'NEW');
  await expect(app.dialog.getByRole('alert')).toContainText('was not changed');

  first.socket.end();
  await expect(statusOf(app)).toContainText('no client');
  const second = await tcpClient(port);
  await second.read(0, 0);
  await app.button('Create').click();
  await expect(app.file('NEW')).toBeVisible();
  expect(await second.write(0, 101, DATA)).toBe(242);
  // DWINIT says that the client has started again, and so has no file open.
  await second.ask([0x5a, 1], 1);
  expect(await second.write(0, 101, DATA)).toBe(0);
});

/** The stand-in for a port, in the worker. A test puts bytes on its line, and takes what has been sent. */
function standIn() {
  const line = { sent: [] as number[], baudRate: 0 };
  const port = {
    readable: new ReadableStream({ start: (input) => void Object.assign(line, { input }) }) as ReadableStream | null,
    writable: new WritableStream({ write: (bytes) => void line.sent.push(...bytes) }),
    open: async ({ baudRate }: { baudRate: number }) => void Object.assign(line, { baudRate }),
  };
  Object.defineProperty(navigator, 'serial', { value: { getPorts: async () => [port] } });
  Object.assign(globalThis, { line, port });
}

/** The page's first order is held back until the worker has its stand-in. */
async function plugIn(page: Page, start: () => Promise<void>): Promise<Worker> {
  await page.evaluate(() => {
    const port = {};
    const serial = { requestPort: async () => port, getPorts: async () => [port] };
    Object.defineProperty(navigator, 'serial', { value: serial });
    const ready = new Promise((release) => Object.assign(window, { release }));
    const { postMessage } = window.Worker.prototype;
    window.Worker.prototype.postMessage = function (order: unknown) {
      void ready.then(() => postMessage.call(this, order));
    };
  });
  const [worker] = await Promise.all([page.waitForEvent('worker'), start()]);
  await worker.evaluate(standIn);
  await page.evaluate('release()');
  return worker;
}

test("a serial port is served without the page's thread", async ({ launch, sandbox }) => {
  const app = await launch(sandbox.disk('a.dsk', { hello: 'hello\n' }));
  await expect(app.file('hello')).toBeVisible();
  const worker = await plugIn(app.page, async () => {
    await app.command('Serve disks over DriveWire');
    await app.dialog.getByLabel('To', { exact: true }).selectOption('serial');
    await app.dialog.getByLabel('Baud rate').selectOption('57600');
    await app.button('Choose the port and serve').click();
  });
  await expect(statusOf(app)).toContainText('a serial port at 57600 baud');
  expect(await worker.evaluate('line.baudRate')).toBe(57_600);
  const send = (bytes: number[]) => worker.evaluate(`line.input.enqueue(Uint8Array.of(${bytes}))`);
  const sent = () => worker.evaluate('line.sent');

  await send([...request.write(0, 100, DATA), ...request.readEx(0, 100), ...sumOf(DATA), 0x57, 0]);
  await expect.poll(sent).toEqual([0, ...DATA, 0]);
  // The write that has just begun is given up after a silence.
  await app.page.waitForTimeout(400);
  await send([0x5a, 1]);
  await expect.poll(sent).toEqual([0, ...DATA, 0, 4]);

  // The page's thread has the worker's line send a write, and is then stuck for three seconds.
  await worker.evaluate(`new BroadcastChannel('cable').onmessage = ({ data }) => line.input.enqueue(data)`);
  const stuck = app.page.evaluate(
    (bytes) => {
      new BroadcastChannel('cable').postMessage(Uint8Array.from(bytes));
      const end = Date.now() + 3000;
      while (Date.now() < end);
      return end;
    },
    request.write(0, 101, DATA),
  );
  await expect.poll(() => sectorOf(sandbox.read('a.dsk'), 101), { intervals: [50] }).toEqual([...DATA]);
  expect(Date.now()).toBeLessThan(await stuck);

  await worker.evaluate(`port.readable = null; line.input.error(new Error('unplugged'))`);
  await expect(app.terminal).toContainText('The serial port has gone');
  await expect(statusOf(app)).toBeHidden();
});
