import type { Sandbox } from '../support/command';
import { expect, test, type Workbench } from './workbench';

const MAIN = `#include "count.h"
main()
{
    int sum;
    sum = total + next();
#ifdef TRACE
    printf("%d", total);
#endif
    return sum;
}
`;

function project(sandbox: Sandbox): string {
  sandbox.write('p/ferrite.json', '{ "version": 1, "sources": ["main.c", "count.c"] }');
  sandbox.write('p/count.h', 'extern int total;\n');
  sandbox.write('p/count.c', 'int total;   /* so far */\nnext()\n{\n    long total;\n    return total = 1;\n}\n');
  sandbox.write('p/spare.c', 'spare() { total = 0; }\n');
  return sandbox.write('p/main.c', MAIN);
}

const placesIn = ({ page }: Workbench) => page.getByRole('listbox', { name: 'Places' }).getByRole('option');

test('definitions, references and hovers go by scope', async ({ launch, sandbox }) => {
  const workbench = await launch(project(sandbox));
  const { page } = workbench;
  await workbench.goToText('total');
  await page.keyboard.press('F12');
  await expect(page.locator('.cm-activeLine')).toContainText('so far');
  await page.keyboard.press('Shift+F12');
  await expect(placesIn(workbench)).toHaveText([
    /definition.*count.c:1/,
    /declaration.*count.h:1/,
    /main.c:5/,
    /not built.*main.c:7/,
  ]);

  await workbench.goToText('total = 1');
  await page.keyboard.press('ControlOrMeta+K');
  await expect(page.locator('.topic')).toHaveText(/long total.*Local variable of next, on line 4/);
});

test('a rename is refused with a reason, and then changes every file, unsaved and undoably', async ({
  launch,
  sandbox,
}) => {
  const workbench = await launch(project(sandbox));
  const { page } = workbench;
  await workbench.goToText('total');
  await page.keyboard.press('F2');
  await workbench.dialog.waitFor();
  await workbench.typeLine('sum');
  await expect(workbench.dialog.getByRole('alert')).toContainText('confused with the local variable sum, on line 4');
  await workbench.dialog.getByLabel('New name').fill('so_far');
  await page.keyboard.press('Enter');

  await expect(workbench.editor).toContainText('sum = so_far + next();');
  await expect(page.getByText('Renamed total to so_far: 3 places in 3 files.')).toBeVisible();
  await expect(placesIn(workbench)).toHaveText([/not built.*main.c:7/, /not in this program.*spare.c:1/]);
  expect(String(sandbox.read('p/main.c'))).toBe(MAIN);

  await workbench.button('Undo the rename').click();
  await expect(workbench.editor).toContainText('sum = total + next();');
  await page.getByRole('tab', { name: 'count.c' }).click();
  await expect(workbench.editor).toContainText('int total;');
  await workbench.editor.focus();
  await page.keyboard.press('ControlOrMeta+Z');
  await page.keyboard.press('ControlOrMeta+Shift+S');
  await expect
    .poll(() => String(sandbox.read('p/count.c')))
    .toBe('int so_far;  /* so far */\nnext()\n{\n    long total;\n    return total = 1;\n}\n');
  expect(String(sandbox.read('p/count.h'))).toBe('extern int total;\n');
});

test('a label is renamed inside a disk image', async ({ launch, sandbox }) => {
  const source = ' psect p,$11,$81,0,100,go\ngo       bra   go\n endsect\n';
  const workbench = await launch(sandbox.disk('d.dsk', { 'p.a': source }));
  await workbench.file('p.a').dblclick();
  await workbench.goToText('go');
  await workbench.page.keyboard.press('F2');
  await workbench.dialog.waitFor();
  await workbench.typeLine('again');
  await expect(workbench.page.getByText('Renamed go to again: 3 places in 1 file.')).toBeVisible();
  expect(await workbench.page.locator('.cm-line').nth(1).textContent()).toBe('again    bra   again');
});

test('the right-click menu cuts, pastes, finds a definition and works the debugger', async ({ launch, sandbox }) => {
  const workbench = await launch(
    sandbox.write('p.c', 'int count;\nmain()\n{\ncount = 1;\ncount = 2;\ncount = 3;\n}\n'),
  );
  const { page } = workbench;
  // A browser asks its user. The app needs no such permission.
  if (test.info().project.name !== 'electron')
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  const line = (number: number) => page.locator('.cm-line').nth(number - 1);
  async function choose(number: number, item: string, x = 20): Promise<void> {
    await line(number).click({ button: 'right', position: { x, y: 8 } });
    await page.getByRole('menuitem', { name: item, exact: true }).click();
  }

  await line(4).dblclick({ position: { x: 20, y: 8 } });
  await choose(4, 'Cut');
  await expect(line(4)).toHaveText(' = 1;');
  await choose(4, 'Paste', 5);
  await expect(line(4)).toHaveText('count = 1;');
  await expect(workbench.editor).toBeFocused();

  await choose(5, 'Go to definition');
  await expect(page.locator('.cm-activeLine')).toHaveText('int count;');
  await choose(4, 'Set or clear a breakpoint');
  await workbench.button('Debug').click();
  await expect(workbench.pausedLine).toContainText('count = 1');
  await choose(6, 'Run to here');
  await expect(workbench.pausedLine).toContainText('count = 3');

  await page.locator('.cm-breakpoints .cm-gutterElement').nth(4).click({ button: 'right' });
  await expect(workbench.dialog).toContainText('Stop if');
  await expect(page.getByRole('menu')).toHaveCount(0);
});

test('an error is marked after its line, and leaves the gutters to breakpoints', async ({ launch, sandbox }) => {
  const workbench = await launch(sandbox.write('p.c', 'main()\n{\n    nothing++;\n}\n'));
  const { page } = workbench;
  await expect(page.locator('.cm-problem-error')).toHaveAttribute('data-problem', 'undeclared variable: nothing');
  await expect(page.locator('.cm-lint-marker')).toHaveCount(0);
  await workbench.replaceSource('main() {}\n');
  await expect(page.locator('.cm-problem')).toHaveCount(0);
});
