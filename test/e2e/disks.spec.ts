import fs from 'node:fs';
import { expect, test } from './workbench';

const FILES = { startup: 'echo hello\n', 'SYS/motd': 'welcome\n' };

test('files are dropped in, renamed and deleted, and every change can be undone', async ({ launch, sandbox }) => {
  const image = sandbox.disk('work.dsk', FILES);
  const original = sandbox.read('work.dsk');
  const app = await launch(image);
  sandbox.write('docs/inner.txt', 'deep');
  const dropped = [sandbox.write('my notes.txt', 'a\nb\n'), sandbox.write('startup', 'new'), sandbox.path('docs')];
  await app.drop(dropped, app.file('startup'));
  await expect(app.page.getByLabel('New name for my notes.txt')).toHaveValue('my_notes.txt');
  await app.page.getByLabel('What to do with startup').selectOption('replace');
  await app.dialog.getByRole('button', { name: 'Copy' }).click();

  await app.file('my_notes.txt').click();
  await app.page.keyboard.press('F2');
  await app.dialog.getByLabel('Name').fill('notes');
  await app.page.keyboard.press('Enter');
  await expect(app.file('notes')).toBeVisible();
  await app.file('SYS').click({ button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Delete' }).click();
  await app.dialog.getByRole('button', { name: 'Delete' }).click();
  await expect(app.file('SYS')).toBeHidden();
  expect(sandbox.run('disk', 'list', 'work.dsk,startup', 'work.dsk,docs/inner.txt')).toMatch(/^new\s*deep/);

  for (let step = 0; step < 3; step++) await app.button('Undo').click();
  await expect(app.button('Undo')).toBeDisabled();
  expect(sandbox.read('work.dsk').equals(original)).toBe(true);
  await app.button('Redo').click();
  await expect(app.file('docs')).toBeVisible();
});

test('a text file is edited in its image, and keeps CR line ends', async ({ launch, sandbox }) => {
  const app = await launch(sandbox.disk('work.dsk', FILES));
  await app.file('startup').dblclick();
  await app.replaceSource('one\ntwo\n');
  await app.page.keyboard.press('ControlOrMeta+S');
  await expect.poll(() => sandbox.read('work.dsk').includes('one\rtwo\r')).toBe(true);
});

test('files go from disk to disk, but not to a protected one', async ({ launch, sandbox }) => {
  const locked = sandbox.disk('locked.dsk', FILES);
  fs.chmodSync(locked, 0o444);
  const app = await launch(sandbox.disk('empty.dsk'), locked);
  await app.file('startup').click();
  await expect(app.button('Write protect')).toHaveAttribute('aria-pressed', 'true');
  await expect(app.button('New directory')).toBeDisabled();
  await app.page.keyboard.press('ControlOrMeta+A');
  await app.page.keyboard.press('ControlOrMeta+C');
  await app.page.getByRole('tab', { name: 'empty.dsk' }).click();
  await app.command('Paste');
  await expect(app.file('SYS')).toBeVisible();
  expect(sandbox.run('disk', 'list', 'empty.dsk,SYS/motd')).toBe('welcome\n');
});

test('a file is dragged to another disk, or saved as a download', async ({ launch, sandbox }, { project }) => {
  test.skip(project.name === 'electron', "a drag there is the desktop's own, which no test can steer");
  const app = await launch(sandbox.disk('empty.dsk'), sandbox.disk('work.dsk', FILES));
  await app.file('startup').dragTo(app.treeItem('/d1'));
  await expect.poll(() => sandbox.try(['disk', 'list', 'empty.dsk,startup']).stdout).toBe(FILES.startup);
  const download = app.page.waitForEvent('download');
  await app.button('Save to this computer').click();
  expect(fs.readFileSync(await (await download).path(), 'latin1')).toMatch(/^echo hello/);
});

test('a damaged disk is checked, and repaired after its plan is shown', async ({ launch, sandbox }) => {
  sandbox.disk('bad.dsk', FILES);
  const app = await launch(sandbox.write('bad.dsk', sandbox.read('bad.dsk').fill(0, 257, 258)));
  await app.button('Details…').click();
  await app.dialog.getByRole('button', { name: 'Repair' }).click();
  await expect(app.dialog).toContainText('mark them as used');
  await app.dialog.getByRole('button', { name: 'Repair' }).click();
  await expect(app.page.getByText('This disk is damaged')).toBeHidden();
  sandbox.run('disk', 'dcheck', 'bad.dsk');
});

test('the sector editor names the fields, and writes a sector', async ({ launch, sandbox }) => {
  const app = await launch(sandbox.disk('work.dsk', FILES, '-nAbc'));
  await app.file('startup').waitFor();
  await app.command('Sector editor');
  await app.page.getByRole('main').getByText('DD_NAM').click();
  await app.page.keyboard.type('58');
  for (const tab of [/work\.dsk/, /sectors/]) await app.page.getByRole('tab', { name: tab }).click();
  await app.button(/^Write/).click();
  await expect.poll(() => sandbox.run('disk', 'label', 'work.dsk')).toBe('Xbc\n');
});

test("another program's change appears", async ({ launch, sandbox }) => {
  const app = await launch(sandbox.disk('work.dsk', FILES));
  await app.file('startup').waitFor();
  sandbox.run('disk', 'makdir', 'work.dsk,THEIRS');
  await expect(app.file('THEIRS')).toBeVisible();
});

test('a disk is edited and checked, and a source on it run, from the keyboard alone', async ({ launch, sandbox }) => {
  const app = await launch(sandbox.disk('work.dsk', { 'hi.c': 'main() { printf("%d\\n", 6 * 7); }\n' }));
  const { keyboard } = app.page;
  const enter = async (shortcut: string, text: string) => {
    await keyboard.press(shortcut);
    await expect(app.page.locator('input:focus')).toBeVisible();
    await keyboard.type(text);
    await expect(app.dialog.getByRole('option').first()).toContainText(text);
    await keyboard.press('Enter');
  };
  await app.file('hi.c').waitFor();
  await enter('ControlOrMeta+Shift+P', 'New directory');
  await expect(app.dialog.getByLabel('Name')).toBeFocused();
  await keyboard.type('SRC\n');
  await expect(app.file('SRC')).toBeVisible();

  await enter('ControlOrMeta+Shift+P', 'Check');
  await expect(app.dialog).toContainText('intact');
  await keyboard.press('Escape');
  await expect(app.dialog).toBeHidden();

  await enter('ControlOrMeta+P', 'hi.c');
  await expect(app.editor).toContainText('printf');
  await keyboard.press('F5');
  await expect(app.terminal).toContainText('42');
});
