// The window's arrangement for each job, what the user can do to it, and what comes back at the next start.
import fs from 'node:fs';
import type { Locator } from '@playwright/test';
import { expect, test, type Workbench } from './workbench';

const SMALL = { width: 1024, height: 640 };
const COUNTER = 'int total;\nmain()\n{\n  total = 6;\n  printf("%d\\n", total * 7);\n}\n';

const tab = (app: Workbench, name: string) => app.page.getByRole('tab', { name, exact: true });
const pane = (app: Workbench, name: string) => app.page.getByRole('tabpanel', { name, exact: true });
const tabNames = (app: Workbench) => () =>
  app.page.getByRole('tab').evaluateAll((tabs) => tabs.map((tab) => tab.getAttribute('aria-label')));
const boxOf = async (locator: Locator) => (await locator.boundingBox())!;

async function dragEdge(app: Workbench, x: number, by: number) {
  await app.page.mouse.move(x, 300);
  await app.page.mouse.down();
  await app.page.mouse.move(x + by, 300, { steps: 4 });
  await app.page.mouse.up();
}

test('each job has its own views, and output appears once there is some', async ({ launch, sandbox }) => {
  const app = await launch(sandbox.disk('work.dsk'), sandbox.write('p/count.c', COUNTER));
  await expect.poll(tabNames(app)).toEqual(['Files', '/d1 work.dsk', 'count.c', 'Map', 'Symbols', 'Listing']);
  await expect(pane(app, 'Listing')).toBeVisible();
  await expect(app.page).toHaveTitle('count.c — p — Ferrite');

  await app.run();
  await expect(app.terminal).toContainText('42');
  expect((await boxOf(app.terminal)).y).toBeGreaterThan((await boxOf(pane(app, 'count.c'))).height);

  await tab(app, '/d1 work.dsk').click();
  await expect.poll(tabNames(app)).toEqual(['Files', '/d1 work.dsk', 'count.c', 'Drives']);
  await app.button('Shell').click();
  await expect(app.terminal).toContainText('OS9:');
  await expect(pane(app, 'Drives')).toBeVisible();

  await tab(app, 'count.c').click();
  await app.button('Debug').click();
  await expect(pane(app, 'Debug')).toBeVisible();
  await expect(app.editor).toBeVisible();
});

test('in a small window, a program that reads the keyboard gets a whole terminal', async ({ launch }) => {
  const app = await launch();
  await app.page.setViewportSize(SMALL);
  await app.openExample('Read a line');
  await app.run();
  await expect(app.editor).toBeHidden();
  await expect(app.terminal.locator('> div').nth(23)).toBeInViewport();
  await app.answer('Ada');
  await expect(app.terminal).toContainText('ended');

  await app.page.getByRole('tab', { name: /\.a$/ }).click();
  await expect(app.editor).toBeVisible();
  await expect(app.terminal).toContainText('ended');
});

test('a smaller window keeps the paused line in sight, and gives the text the room of the bytes', async ({
  launch,
}) => {
  const app = await launch();
  await app.openExample('List a file');
  await app.page.getByLabel('Arguments').fill('notes.txt');
  await app.debugTo('I$Open');
  const bytes = app.page.locator('.cm-facts .bytes:visible');
  await expect(bytes.last()).toBeVisible();
  await app.page.setViewportSize({ width: 900, height: 560 });
  await expect(app.pausedLine).toBeInViewport();
  await expect(bytes).toHaveCount(0);
});

test('a view can be dragged, hidden and maximised, and the layout reset', async ({ launch, sandbox }) => {
  const app = await launch(sandbox.disk('work.dsk'), sandbox.write('p/count.c', COUNTER));
  const editor = pane(app, 'count.c');
  const whole = await boxOf(editor);
  await tab(app, 'Symbols').dragTo(editor, { targetPosition: { x: whole.width / 2, y: whole.height - 20 } });
  await expect(pane(app, 'Symbols')).toContainText('total');
  expect((await boxOf(pane(app, 'Symbols'))).x).toBe(whole.x);
  await tab(app, '/d1 work.dsk').click();
  await expect(pane(app, 'Symbols')).toBeVisible();
  await tab(app, 'count.c').click();

  await tab(app, 'Map').click({ button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Hide' }).click();
  await expect(tab(app, 'Map')).toBeHidden();

  await tab(app, 'count.c').dblclick();
  await expect(tab(app, 'Listing')).toBeHidden();
  await app.button('Restore').click();
  await expect(tab(app, 'Listing')).toBeVisible();

  await app.command('Reset the layout');
  await expect(tab(app, 'Map')).toBeVisible();
  await expect.poll(() => boxOf(editor)).toEqual(whole);
});

test('two sources and two disks can stand side by side', async ({ launch, sandbox }) => {
  const disks = [sandbox.disk('one.dsk', { first: 'x\n' }), sandbox.disk('two.dsk', { second: 'x\n' })];
  sandbox.write('p/notes.txt', 'some notes\n');
  const app = await launch(...disks);
  await app.button('Side by side').click();
  await expect(app.file('first')).toBeVisible();
  await expect(app.file('second')).toBeVisible();

  await app.command('Reset the layout');
  await app.treeItem('first').click();
  await app.treeItem('second').click();
  await expect(pane(app, 'second')).toBeVisible();
  await tab(app, 'second').click();
  await app.command('Move the tab to a new pane on the right');
  await pane(app, 'first').locator('.cm-content').click();
  await app.page.keyboard.type('left');
  await expect(app.editor).toHaveText([/left/, /^x$/]);
  await expect(app.page).toHaveTitle(/^● first/);
});

test('the next start has the project, disks, tabs, layout, breakpoints and watches', async ({ launch, sandbox }) => {
  sandbox.write('p/docs/deep/notes.txt', 'some notes\n');
  const first = await launch(sandbox.disk('work.dsk', { startup: 'x\n' }), sandbox.write('p/count.c', COUNTER));
  await tab(first, '/d1 work.dsk').click();
  await first.button('Write protect').click();
  for (const name of ['docs', 'deep', 'notes.txt']) await first.treeItem(name).click();
  await tab(first, 'count.c').click();
  await first.debugTo('printf');
  await first.page.getByPlaceholder('Add an expression').fill('total + 1');
  await first.page.keyboard.press('Enter');
  await first.button('Stop').click();
  await dragEdge(first, (await boxOf(pane(first, 'Files'))).width, 60);
  const files = await boxOf(pane(first, 'Files'));
  await tab(first, 'Symbols').click();
  await first.command('Move the tab to a new pane below');
  await tab(first, 'notes.txt').click();
  const stored = () => fs.readFileSync(sandbox.path('home/last-session.json'), 'utf8');
  await expect.poll(() => JSON.parse(stored()).page.recent[0]).toMatch(/notes\.txt$/);
  await first.crash();

  const app = await launch();
  await expect(app.editor).toHaveText(/some notes/);
  await expect(app.treeItem('notes.txt')).toHaveAttribute('aria-selected', 'true');
  expect((await boxOf(pane(app, 'Files'))).width).toBe(files.width);
  await tab(app, '/d1 work.dsk').click();
  await expect(app.button('Write protect')).toHaveAttribute('aria-pressed', 'true');
  await tab(app, 'count.c').click();
  await expect(pane(app, 'Symbols')).toBeVisible();
  await expect(pane(app, 'Listing')).toBeVisible();
  await app.button('Debug').click();
  await expect(app.pausedLine).toContainText('printf');
  await expect(app.page.getByRole('region', { name: 'Variables' })).toContainText(/total \+ 1\s*7/);
});

test('a start goes on without what has gone, or with a record that is damaged', async ({ launch, sandbox }) => {
  const layout = { homes: { map: 'nowhere' }, sizes: {}, hiddenViews: [], hiddenZones: [], grid: '{"grid":' };
  const source = fs.realpathSync(sandbox.write('p/count.c', COUNTER));
  const tabs = [source, sandbox.path('p/gone.c')].map((path) => ({ kind: 'source', path }));
  const record = {
    version: 1,
    project: sandbox.path('p'),
    disks: [{ image: sandbox.path('gone.dsk'), name: 'd1', writeProtected: false }],
    page: { tabs: [...tabs, { kind: 'disk', drive: 'd1' }], recent: [], layout, breakpoints: [], watches: [] },
  };
  sandbox.write('home/last-session.json', JSON.stringify(record));
  const app = await launch();
  await expect(app.page.getByText(/Not all that was open.*gone\.dsk/)).toBeVisible();
  await expect.poll(tabNames(app)).toEqual(['Files', 'count.c', 'Map', 'Symbols', 'Listing']);
  await app.command('Close folder');
  await expect(app.button(/Eight queens/)).toBeVisible();
  await app.crash();

  sandbox.write('home/last-session.json', '{"version":1,"proj');
  await expect((await launch()).button(/Eight queens/)).toBeVisible();
});
