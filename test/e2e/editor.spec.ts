import fs from 'node:fs';
import { expect, test } from './workbench';

test('definitions, references, the outline and hover reach across files and into the headers', async ({
  launch,
  sandbox,
}) => {
  sandbox.write('p/twice.c', '/* Doubles. */\nint twice(n)\nint n;\n{\n    return 2 * n;\n}\n');
  sandbox.write('p/ferrite.json', '{ "version": 1, "sources": ["main.c", "twice.c"] }');
  const workbench = await launch(
    sandbox.write('p/main.c', '#include <stdio.h>\nmain()\n{\n    printf("%d", twice(BUFSIZ));\n}\n'),
  );
  const { page } = workbench;
  const activeLine = page.locator('.cm-activeLine');
  const back = () => page.getByRole('tab', { name: 'main.c' }).click();
  await workbench.goToText('printf');
  await page.keyboard.press('ControlOrMeta+K');
  await expect(page.locator('.topic')).toContainText('int printf(char *format, ...)');
  await workbench.goToText('BUFSIZ');
  await page.keyboard.press('F12');
  await expect(activeLine).toHaveText('#define BUFSIZ 256');
  await back();
  await workbench.goToText('twice');
  await page.keyboard.press('F12');
  await expect(activeLine).toHaveText('int twice(n)');
  await page.keyboard.press('Shift+F12');
  await expect(page.getByRole('listbox', { name: 'Places' }).getByRole('option')).toHaveText([/main.c:4/, /twice.c:2/]);
  await page.keyboard.press('ControlOrMeta+P');
  await workbench.dialog.waitFor();
  await workbench.typeLine('main');
  await expect(workbench.editor).toContainText('printf');
  await page.keyboard.press('ControlOrMeta+E');
  await expect(workbench.dialog.getByRole('option')).toHaveText(['mainline 2']);
});

test('assembly is completed, and shows its bytes and cycles', async ({ launch, sandbox }) => {
  const workbench = await launch(
    sandbox.write('p.a', ' use os9defs\n psect p,$11,$81,0,100,go\ngo ldd 2,s\n pshs d,x\n'),
  );
  const { page } = workbench;
  await expect(page.locator('.cm-facts')).toContainText('EC626');
  await workbench.editor.click();
  await page.keyboard.press('ControlOrMeta+A');
  await expect(page.getByRole('contentinfo')).toContainText('15 cycles selected');
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.type(' os9 I$WritL');
  await page.getByRole('option', { name: 'I$WritLn' }).click();
  await expect(page.locator('.cm-activeLine')).toHaveText(' os9 I$WritLn');
});

test('the generated assembly follows the cursor in C, and a mistake is marked as it is typed', async ({ launch }) => {
  const workbench = await launch();
  await workbench.openExample('Temperatures');
  await workbench.goToText('printf("hello');
  await expect((await workbench.view('Listing')).locator('[data-tied]').last()).toContainText(/printf|leas/);
  await workbench.page.keyboard.press('ControlOrMeta+1');
  await workbench.page.keyboard.insertText('nothing++; ');
  await expect(workbench.page.locator('.cm-lintRange-error')).toContainText('nothing');
});

test('a project is made from a template, and its files and settings are changed', async ({ launch, sandbox }) => {
  const workbench = await launch(sandbox.write('p/one.a', '* one\n'));
  const { page } = workbench;
  await workbench.treeItem('one.a').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'New file' }).click();
  await workbench.dialog.waitFor();
  await workbench.typeLine('two.a');
  await workbench.treeItem('one.a').click();
  await page.keyboard.press('F2');
  await workbench.typeLine('first.a');
  await expect(page.getByRole('tab', { name: 'first.a' })).toBeVisible();
  await workbench.treeItem('two.a').click();
  await page.keyboard.press('Delete');
  await page.keyboard.press('Enter');
  await expect(workbench.treeItem('two.a')).toHaveCount(0);
  expect(fs.readdirSync(sandbox.path('p'))).toEqual(['first.a']);

  await workbench.command('Project settings');
  await workbench.dialog.getByLabel('Defines').fill('DEBUG=$10');
  await workbench.button('Save').click();
  await expect(workbench.treeItem('ferrite.json')).toBeVisible();
  expect(JSON.parse(String(sandbox.read('p/ferrite.json')))).toEqual({
    version: 1,
    sources: ['first.a'],
    options: { defines: { DEBUG: 16 } },
  });

  if (test.info().project.name === 'electron') return;
  await workbench.command('New project');
  await workbench.typeLine('mine');
  await expect(workbench.editor).toContainText('celsius');
  expect(sandbox.has('home/projects/mine/ferrite.json')).toBe(true);
});

test('a search looks inside the open disks', async ({ launch, sandbox }) => {
  const workbench = await launch(sandbox.disk('d.dsk', { 'SYS/motd': 'first\nthe needle\n' }));
  await expect(workbench.file('SYS')).toBeVisible();
  await workbench.page.keyboard.press('ControlOrMeta+Shift+F');
  await workbench.typeLine('NEEDLE');
  await workbench.page.getByRole('option', { name: /d.dsk,SYS\/motd:2/ }).click();
  await expect(workbench.page.locator('.cm-activeLine')).toHaveText('the needle');
});

test('a file that changes or goes is noticed, and unsaved text survives a crash', async ({ launch, sandbox }) => {
  const file = sandbox.write('p.a', '* one\r\n');
  const first = await launch(file);
  await expect(first.editor).toContainText('one');
  sandbox.write('p.a', '* two\r\n');
  await expect(first.editor).toContainText('two');
  await first.replaceSource('* mine\n');
  fs.rmSync(file);
  await expect(first.page.getByText('p.a has been removed')).toBeVisible();
  await expect.poll(() => sandbox.has('home/drafts') && fs.readdirSync(sandbox.path('home/drafts')).length).toBe(1);
  await first.crash();

  sandbox.write('p.a', '* two\r\n');
  const second = await launch();
  await expect(second.editor).toContainText('mine');
  await second.page.keyboard.press('ControlOrMeta+S');
  await expect.poll(() => String(sandbox.read('p.a'))).toBe('* mine\r\n');
});

test('an open file follows its renaming inside a disk, and closes with the disk', async ({ launch, sandbox }) => {
  const workbench = await launch(sandbox.disk('d.dsk', { notes: 'text\r' }));
  const { page } = workbench;
  await workbench.file('notes').dblclick();
  await expect(workbench.editor).toContainText('text');
  await page.getByRole('tab', { name: /d\.dsk/ }).click();
  await workbench.file('notes').click();
  await page.keyboard.press('F2');
  await workbench.dialog.waitFor();
  await workbench.typeLine('diary');
  await expect(page.getByRole('tab', { name: 'diary' })).toBeVisible();
  await workbench.command('Eject');
  await expect(page.getByRole('tab', { name: /diary|notes/ })).toHaveCount(0);
  await expect(page.getByText('by something else')).toHaveCount(0);
});

test('lines typed during a pause move the breakpoints and the paused line with their code', async ({
  launch,
  sandbox,
}) => {
  const workbench = await launch(
    sandbox.write('p.c', 'int a;\nmain()\n{\n  a = 1;\n  a = 2;\n  a = 3;\n  a = 4;\n}\n'),
  );
  const { keyboard } = workbench.page;
  await workbench.debugTo('a = 1');
  await keyboard.press('ControlOrMeta+1');
  await keyboard.press('ControlOrMeta+Home');
  await keyboard.insertText('\n');
  await workbench.goToText('a = 3');
  await keyboard.press('F9');
  await expect(workbench.pausedLine).toContainText('a = 1');
  await keyboard.press('F5');
  await expect(workbench.pausedLine).toContainText('a = 3');
  await expect(workbench.variable('a')).toHaveText('2');
});
