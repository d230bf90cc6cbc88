import type { Sandbox } from '../support/command';
import { expect, test, type Workbench } from './workbench';

const MAIN = 'main() { printf("width %d\\n", width()); }\n';

const bannerOf = (app: Workbench) => app.page.getByRole('region', { name: 'Project', exact: true });
const saved = (sandbox: Sandbox) => JSON.parse(String(sandbox.read('tool/ferrite.json')));

function writeFolder(sandbox: Sandbox) {
  sandbox.write('tool/show.c', MAIN);
  sandbox.write('tool/narrow.c', 'width() { return 32; }\n');
  sandbox.write('tool/big.c', '#ifndef COLUMNS\n#define COLUMNS 64\n#endif\nwidth() { return COLUMNS; }\n');
  return sandbox.path('tool');
}

test('a folder with a makefile opens at its main source, runs, and saves what was worked out', async ({
  launch,
  sandbox,
}) => {
  sandbox.write('tool/makefile', 'CFLAGS = -dCOLUMNS=80\rwide: big.r show.r\r');
  const app = await launch(writeFolder(sandbox));
  await expect(app.editor).toContainText('main()');
  await expect(app.page.getByRole('tabpanel', { name: 'Files' })).toContainText(/tool/i);
  await expect(bannerOf(app)).toContainText('From makefile: big.c, show.c · defines COLUMNS');
  await app.button('Save as ferrite.json').click();
  await expect(bannerOf(app)).toBeHidden();
  expect(saved(sandbox)).toEqual({
    version: 1,
    name: 'wide',
    sources: ['big.c', 'show.c'],
    options: { defines: { COLUMNS: 80 } },
  });
  await app.run();
  await expect(app.terminal).toContainText('width 80');
});

test('Run asks which program and which file, and the answers are remembered', async ({ launch, sandbox }) => {
  sandbox.write('tool/other.c', 'main() {}\n');
  const app = await launch(writeFolder(sandbox));
  await expect(app.page.getByRole('region', { name: 'Programs' })).toContainText('other.c, show.c');
  await app.run();
  await app.dialog.getByRole('option', { name: 'show.c' }).click();
  await expect(app.dialog).toContainText('Several files define width');
  await app.dialog.getByRole('option', { name: 'narrow.c' }).click();
  await expect(app.terminal).toContainText('width 32');
  await app.crash();

  const again = await launch(sandbox.path('tool'));
  await again.button('Change narrow.c…').click();
  await again.dialog.getByRole('option', { name: 'big.c' }).click();
  await expect(bannerOf(again)).toContainText('show.c, big.c');
  await again.run();
  await expect(again.terminal).toContainText('width 64');
});

test("the settings form has pickers and pragmas, and only its own target's fields", async ({ launch, sandbox }) => {
  sandbox.write('tool/ferrite.json', '{ "version": 1, "sources": ["show.c"] }');
  sandbox.write('tool/include/x.h', '');
  sandbox.write('tool/um/go.ums', 'halt\n');
  const app = await launch(writeFolder(sandbox));
  await expect(app.editor).toContainText('main()');
  await app.command('Project settings');
  await app.dialog.getByLabel('Pick for Sources').selectOption('big.c');
  await app.dialog.getByLabel('Pick for Include folders').selectOption('include');
  await app.dialog.getByRole('checkbox', { name: '6309' }).check();
  await app.button('Save').click();
  await expect(app.dialog).toBeHidden();
  expect(saved(sandbox)).toEqual({
    version: 1,
    sources: ['show.c', 'big.c'],
    options: { includeFolders: ['include'], pragmas: ['6309'] },
  });

  await app.treeItem('um').click();
  await app.treeItem('go.ums').click();
  await expect(app.editor).toContainText('halt');
  await app.command('Project settings');
  await expect(app.dialog.getByLabel('Sources', { exact: true })).toHaveValue('go.ums');
  await expect(app.dialog).not.toContainText(/Pragmas|Libraries|Defines|Install into|CPU/);
});

test('a source on a disk runs with its neighbours, and its project is saved beside it', async ({ launch, sandbox }) => {
  const app = await launch(sandbox.disk('work.dsk', { 'show.c': MAIN, 'wide.c': 'width() { return 80; }\n' }));
  await app.file('show.c').dblclick();
  await expect(bannerOf(app)).toContainText('show.c, wide.c');
  await app.button('Save as ferrite.json').click();
  await expect(bannerOf(app)).toBeHidden();
  expect(sandbox.run('disk', 'dir', 'work.dsk,')).toContain('ferrite.json');
  await app.run();
  await expect(app.terminal).toContainText('width 80');
});

test('6309 code runs on the 6309 with nothing chosen', async ({ launch, sandbox }) => {
  const code = 'start ldw #42\n tfr w,d\n swi2\n fcb 6\n';
  const app = await launch(
    sandbox.write('w.asm', ` mod len,name,$11,$81,start,256\nname fcs /w/\n${code} emod\nlen equ *\n`),
  );
  await expect(bannerOf(app)).toContainText('CPU 6309');
  await app.run();
  await expect(app.page.getByText('w ended with status 42').first()).toBeVisible();
});
