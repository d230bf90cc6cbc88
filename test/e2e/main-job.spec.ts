import { expect, test } from './workbench';

const STARTUP = 'echo Welcome to OS-9\nsetime </term\n';
const program = (body: string) => ` psect test,$11,$81,1,200,start\nstart ${body}\n endsect\n`;

test('an example opens with highlighting', async ({ launch }) => {
  const app = await launch();
  await app.openExample('List a file');
  await expect(app.treeItem('print.a')).toBeVisible();
  const colourOf = (text: string) =>
    app.editor
      .getByText(text, { exact: true })
      .first()
      .evaluate((element) => getComputedStyle(element).color);
  const colours = await Promise.all(['* list: prints text files.', 'psect', '256'].map(colourOf));
  expect(new Set(colours).size).toBe(3);
});

test('a dropped image is read by a program, and the views show the build and the drive', async ({
  launch,
  sandbox,
}) => {
  const image = sandbox.disk('work.dsk', { startup: STARTUP, 'SYS/motd': 'hello\n' }, '-nMy disk');
  const app = await launch();
  await app.openExample('List a file');
  await app.drop([image]);
  await expect(app.treeItem('/d1')).toBeVisible();
  await expect(app.treeItem('startup')).toBeVisible();

  await app.run('/d1/startup');
  await expect(app.terminal).toContainText('echo Welcome to OS-9');
  await expect(app.terminal).toContainText('setime </term');
  await expect(await app.view('Map')).toContainText('print');
  await expect(await app.view('Symbols')).toContainText('complain');
  const drives = await app.view('Drives');
  await expect(drives).toContainText('DD_TOT');
  await expect(drives).toContainText('My disk');
});

test('a program reads a line from the terminal', async ({ launch }) => {
  const app = await launch();
  await app.openExample('Read a line');
  await app.page.keyboard.press('F5');
  await expect(app.machine).toContainText('waiting for input');
  await app.typeLine('Ada');
  await expect(app.terminal).toContainText('Hello, Ada');
});

test('Stop ends an endless loop, and the next program runs', async ({ launch }) => {
  const app = await launch();
  await app.openExample('Read a line');
  await app.replaceSource(program('bra start'));
  await app.run();
  await expect(app.machine).toContainText('is running');
  await app.button('Stop').click();
  await expect(app.machine).toContainText('ran for');
  await app.replaceSource(program('ldb #7\n os9 6'));
  await app.run();
  await expect(app.terminal).toContainText('status 7');
});

test('a mistake is marked, listed, and reached with a click', async ({ launch }) => {
  const app = await launch();
  await app.openExample('Read a line');
  await app.replaceSource(program('nop\n lbx #1\n nop'));
  await expect(app.page.locator('.cm-lintRange-error')).toHaveText('lbx');
  await app.button('1 problem').click();
  await app.page.getByRole('option', { name: /bad mnemonic/i }).click();
  await expect(app.page.getByText('Line 3, column 2')).toBeVisible();
  await expect(app.editor).toBeFocused();
});

test('a false image, a missing file and an illegal opcode are explained', async ({ launch, sandbox }) => {
  const app = await launch();
  await app.openExample('List a file');
  await app.drop([sandbox.write('photo.dsk', new Uint8Array(5000).fill(0x89))]);
  await expect(app.page.getByRole('alert')).toContainText(/photo\.dsk.*not an OS-9 disk image/);
  await app.run('nothing.txt');
  await expect(app.terminal).toContainText('216');
  await app.replaceSource(program('nop\n fcb 1'));
  await app.run();
  await expect(app.terminal).toContainText(/illegal (opcode|instruction) \$01/i);
});

test('the listing follows the source and the source the listing', async ({ launch }) => {
  const app = await launch();
  await app.openExample('List a file');
  const listing = await app.view('Listing');
  await app.editor.getByText('no arguments at all?').click();
  await expect(listing.getByRole('option', { selected: true })).toContainText('810D');
  await listing
    .getByRole('option', { name: /bne +open/ })
    .first()
    .click();
  await expect(app.page.locator('.cm-activeLine')).toHaveText(/bne +open/);
});
