// Listing for C: colour bands, the change in bytes and cycles, whose code is shown, and the sign of a build under way.
import type { Locator } from '@playwright/test';
import type { Sandbox } from '../support/command';
import { times } from '../support/text';
import { expect, test, type Workbench } from './workbench';

const FILES = {
  'main.c': '#include "sizes.h"\nint total;\nmain()\n{\n    total = 291;\n    total += scaled(total);\n}\n',
  'scaled.c': '#include "sizes.h"\n\nscaled(n)\n{\n#asm\n nop\n#endasm\n    return n + STEP;\n}\n',
  'sizes.h': '#define STEP 1110\n',
};

function project(sandbox: Sandbox, files: Record<string, string> = FILES) {
  for (const [name, text] of Object.entries(files)) sandbox.write(`p/${name}`, text);
  const sources = Object.keys(files).filter((name) => name.endsWith('.c'));
  sandbox.write('p/ferrite.json', JSON.stringify({ version: 1, sources }));
  return sandbox.path('p');
}

const bandOf = (row: Locator) => row.evaluate((element) => getComputedStyle(element).getPropertyValue('--band'));
const sourceLine = ({ editor }: Workbench, text: string) => editor.locator('.cm-line', { hasText: text });

test('a line and its instructions share a colour, and the pointer on either picks out both', async ({
  launch,
  sandbox,
}) => {
  const app = await launch(project(sandbox));
  const listing = await app.view('Listing');
  const [assignment, call] = [sourceLine(app, 'total = 291'), sourceLine(app, 'scaled(total)')];
  const [load, branch] = [/ldd +#291/, /lbsr +scaled/].map((text) => listing.getByRole('option', { name: text }));
  await expect(assignment).toHaveClass(/cm-band/);
  expect([await bandOf(load), await bandOf(branch)]).toEqual([await bandOf(assignment), await bandOf(call)]);
  expect(await bandOf(load)).not.toBe(await bandOf(branch));
  await expect(sourceLine(app, 'int total')).not.toHaveClass(/cm-band/);

  await assignment.hover();
  await expect(load).toHaveAttribute('data-pointed');
  await expect(branch).not.toHaveAttribute('data-pointed');
  await branch.hover();
  await expect(app.editor.locator('.cm-band-pointed')).toHaveText(/scaled\(total\)/);

  // The bands move with the text, and outlast a mistake.
  await app.goToText('int total');
  await app.page.keyboard.insertText('?\n\n');
  await expect(listing).toContainText('once the errors in Problems are mended');
  await expect(assignment).toHaveClass(/cm-band/);

  await app.button('Colour bands').click();
  await expect(app.editor.locator('.cm-band')).toHaveCount(0);
  await app.button('Colour bands').click();
  await expect(assignment).toHaveClass(/cm-band/);
  await app.view('Symbols');
  await expect(app.editor.locator('.cm-band')).toHaveCount(0);
});

test('the listing is that of the file that it names', async ({ launch, sandbox }) => {
  const app = await launch(project(sandbox));
  const listing = await app.view('Listing');
  await expect(listing).toContainText('#291');
  await expect(listing).not.toContainText('#1110');
  await app.treeItem('scaled.c').click();
  await expect(listing).toContainText('#1110');
  await expect(listing).toContainText('scaled.c');
  await expect(listing).not.toContainText('#291');
  await app.treeItem('sizes.h').click();
  await expect(listing).toContainText('The program has no code from sizes.h');
});

test('an edit shows its change in bytes and cycles, which stays through a Run', async ({ launch, sandbox }) => {
  const app = await launch(project(sandbox));
  await app.treeItem('scaled.c').click();
  const listing = await app.view('Listing');
  const changes = (name: string) => listing.getByRole('row', { name }).locator('.change');
  await expect(changes('scaled')).toHaveText(['', '']);
  await expect(listing).toContainText('static sum');

  // The data sheet gives MUL 1 byte and 11 cycles.
  await app.goToText(' nop');
  await app.page.keyboard.insertText(' mul\n');
  await expect(changes('scaled')).toHaveText(['+1', '+11']);
  await expect(changes('Whole program')).toHaveText(['+1', '+11']);
  await expect(app.page.getByRole('contentinfo')).toContainText(/bytes \+1/);
  await app.run();
  await expect(app.machine).toContainText('ran for');
  await expect(changes('Whole program')).toHaveText(['+1', '+11']);

  await app.editor.focus();
  await app.page.keyboard.press('ControlOrMeta+Z');
  await expect(changes('scaled')).toHaveText(['−1', '−11']);
});

test('a long build says how far it has got', async ({ launch, sandbox }) => {
  const body = (file: number) => times(25, (n) => `f${file}_${n}(a) { while (a < ${n}) a += a / 3; return a; }\n`);
  const sources = Object.fromEntries(Array.from({ length: 59 }, (_, file) => [`f${file}.c`, body(file)]));
  const app = await launch(project(sandbox, { 'main.c': 'main() {}\n', ...sources }));
  const statusBar = app.page.getByRole('contentinfo');
  await app.page.waitForFunction(() => /Building \d+ of 60/.test(document.body.textContent));
  await expect(statusBar).toContainText(/main: [\d,]+ bytes/, { timeout: 60_000 });
  await expect(statusBar).not.toContainText('Building');
});
