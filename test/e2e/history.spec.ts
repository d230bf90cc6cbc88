import type { Page } from '@playwright/test';
import { expect, test, type Workbench } from './workbench';

const SQUARES = `#include <stdio.h>
show(n) int n; {
    printf("<%d>", n * n);
}
main() {
    int i;
    printf("Squares: ");
    for (i = 2; i < 60; i++) show(i);
    puts(" done");
    exit(0);
}
`;

const COUNTER =
  ' use os9defs\n psect c,$11,$81,0,100,go\n vsect\ntotal rmb 2\n endsect\ngo ldd #5\n std total,u\n ldb #42\n clrb\n os9 F$Exit\n endsect\n';

const timelineOf = (page: Page) => page.getByRole('slider', { name: 'Timeline' });

async function debugToEnd(workbench: Workbench) {
  await workbench.button('Debug').click();
  await workbench.button('Continue').click();
  await expect(workbench.debugger).toContainText('Ended with status');
}

/** Finds the middle of the first character of a text in the terminal. */
function pointOf({ terminal }: Workbench, text: string) {
  return terminal.evaluate((rows, wanted) => {
    const nodes = document.createTreeWalker(rows, NodeFilter.SHOW_TEXT);
    while (nodes.nextNode()) {
      const index = nodes.currentNode.textContent!.indexOf(wanted);
      if (index < 0) continue;
      const range = new Range();
      range.setStart(nodes.currentNode, index);
      range.setEnd(nodes.currentNode, index + 1);
      const { x, y, width, height } = range.getBoundingClientRect();
      return { x: x + width / 2, y: y + height / 2 };
    }
    throw new Error(`the terminal does not show ${wanted}`);
  }, text);
}

async function clickOutput(workbench: Workbench, text: string) {
  await expect(workbench.terminal).toContainText(text);
  const { x, y } = await pointOf(workbench, text);
  await workbench.page.mouse.click(x, y);
}

/** The gutter's entry beside the line at which the program is paused. */
async function factsOfPausedLine({ page, pausedLine }: Workbench) {
  const { y } = (await pausedLine.boundingBox())!;
  return page
    .locator('.cm-facts .cm-gutterElement')
    .evaluateAll(
      (cells, top) => cells.find((cell) => Math.abs(cell.getBoundingClientRect().y - top) < 4)?.textContent ?? '',
      y,
    );
}

test('a program rests at its end with its files stored once, and Run is at hand', async ({ launch, sandbox }) => {
  const source =
    '#include <stdio.h>\nmain() {\n    FILE *log = fopen("/d1/log", "a");\n    putc(\'+\', log);\n    fclose(log);\n    exit(3);\n}\n';
  const workbench = await launch(sandbox.write('p.c', source), sandbox.disk('d.dsk', { log: 'x' }));
  const log = () => sandbox.run('disk', 'list', 'd.dsk,log').trim();
  await debugToEnd(workbench);
  await expect(workbench.terminal).toContainText('p ended with status 3');
  await expect(workbench.pausedLine).toContainText('exit(3)');
  expect(log()).toBe('x+');

  await workbench.page.keyboard.press('F7');
  await expect(workbench.terminal).not.toContainText('ended');
  await workbench.page.keyboard.press('Shift+F7');
  await expect(workbench.debugger).toContainText('At the start');
  await workbench.button('Continue').click();
  await expect(workbench.debugger).toContainText('Ended with status 3');
  expect(log()).toBe('x+');

  await workbench.button('Run').click();
  await expect(timelineOf(workbench.page)).toBeHidden();
  await expect.poll(log).toBe('x++');
});

test('a click on output goes to its call, and selecting text does not', async ({ launch, sandbox }) => {
  const workbench = await launch(sandbox.write('p.c', SQUARES));
  const { page } = workbench;
  await debugToEnd(workbench);
  await expect(workbench.terminal).toContainText('p ended');
  const { x, y } = await pointOf(workbench, 'Squares');
  await page.mouse.dblclick(x, y);
  await page.mouse.click(x, y + 2, { delay: 600 });
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 90, y, { steps: 3 });
  await page.mouse.up();
  await page.waitForTimeout(800);
  await expect(workbench.debugger).toContainText('Ended');

  // The first click only takes the selection away.
  await clickOutput(workbench, '<2500');
  await page.waitForTimeout(800);
  await expect(workbench.debugger).toContainText('Ended');
  await clickOutput(workbench, '<2500');
  await expect(workbench.pausedLine).toContainText('printf("<%d>"');
  await expect(workbench.variable('n')).toHaveText('50');
  await expect(workbench.terminal).not.toContainText('2500');

  await timelineOf(page).press('End');
  await clickOutput(workbench, 'Squares');
  await expect(workbench.pausedLine).toContainText('printf("Squares: ")');
});

for (const [file, source, line] of [
  ['p.ums', 'r1 := 65\noutput r1\nr2 := 66\noutput r2\nr3 := 0\nhalt\n', 'output r2'],
  ['p.sir', ' 4 +65\n 15 6144\n 4 +66\nB 15 6144\n 8 ;+0\n%\n', 'B 15 6144'],
]) {
  test(`the timeline seeks by key, click and drag, and output leads back: ${file}`, async ({ launch, sandbox }) => {
    const workbench = await launch(sandbox.write(file, source));
    const { page } = workbench;
    const timeline = timelineOf(page);
    await debugToEnd(workbench);
    await timeline.press('Home');
    await expect(workbench.debugger).toContainText('After 0 instructions');
    await expect(workbench.terminal).not.toContainText('A');
    await timeline.press('PageDown');
    await expect(workbench.debugger).toContainText('After 2 instructions');
    await expect(workbench.terminal).toContainText('A');
    await timeline.press('ArrowLeft');
    await expect(timeline).toHaveAttribute('aria-valuenow', '1');

    const { x, y, width } = (await timeline.boundingBox())!;
    await page.mouse.move(x + 0.6 * width, y + 15);
    await page.mouse.down();
    await expect(workbench.debugger).toContainText(/After [23] instructions/);
    await page.mouse.move(x + width + 20, y + 15, { steps: 8 });
    await page.mouse.up();
    await expect(workbench.debugger).toContainText('Ended with status 0');
    await clickOutput(workbench, 'B');
    await expect(workbench.pausedLine).toHaveText(line);
  });
}

test('the gutter and Listing have the address in PC, and follow an edit', async ({ launch, sandbox }) => {
  const workbench = await launch(sandbox.write('c.a', COUNTER));
  const { page } = workbench;
  const banner = page.getByRole('status', { name: 'Changed source' });
  await workbench.debugTo('ldb #42');
  const pc = (await workbench.register('PC').innerText()).split('$')[1];
  const facts = new RegExp(`^${pc}C62A`);
  await expect.poll(() => factsOfPausedLine(workbench)).toMatch(facts);
  await expect(page.getByRole('region', { name: 'Instructions' }).locator('.current')).toContainText(pc);

  await workbench.goToText('std total');
  await page.keyboard.insertText('nop\n nop\n ');
  await expect(banner).toBeVisible();
  await expect(workbench.pausedLine).toContainText('ldb #42');
  await expect.poll(() => factsOfPausedLine(workbench)).toMatch(facts);
  await workbench.goToText('ldb #42');
  await expect((await workbench.view('Listing')).locator('[data-tied]')).toContainText(new RegExp(`${pc}.*ldb #42`));

  await banner.getByRole('button', { name: 'Restart' }).click();
  await expect(banner).toBeHidden();
  const moved = (parseInt(pc, 16) + 2).toString(16).toUpperCase();
  await expect.poll(() => factsOfPausedLine(workbench)).toMatch(new RegExp(`^${moved}C62A`));

  // A change by another program is followed too, and a changed line has no bytes to show.
  await workbench.editor.press('ControlOrMeta+S');
  await expect.poll(() => String(sandbox.read('c.a'))).toContain('nop');
  sandbox.write('c.a', `* top\n${String(sandbox.read('c.a')).replace('#42', '#43')}`);
  await expect(workbench.pausedLine).toContainText('ldb #43');
  await expect.poll(() => factsOfPausedLine(workbench)).toBe('');
});

test('a plain run is repeated with its input, and stores nothing more', async ({ launch, sandbox }) => {
  const source = `#include <stdio.h>
main() {
    int n; FILE *log;
    scanf("%d", &n);
    printf("twice is %d\\n", n + n + 1);
    log = fopen("log", "a"); putc('+', log); fclose(log);
}
`;
  const workbench = await launch(sandbox.write('p.c', source));
  await workbench.run();
  await workbench.answer('21');
  await expect(workbench.terminal).toContainText('twice is 43');
  await workbench.button('Go back from here').click();
  await expect(workbench.debugger).toContainText('Ended with status');
  await clickOutput(workbench, '43');
  await expect(workbench.pausedLine).toContainText('twice is');
  await expect(workbench.variable('n')).toHaveText('21');
  await expect(workbench.page.getByText('did not print')).toBeHidden();
  await workbench.button('Stop').click();
  await expect(workbench.button('Run')).toBeEnabled();
  expect(String(sandbox.read('log'))).toBe('+');
});

test('a repeat that goes another way says so', async ({ launch, sandbox }) => {
  const source = 'main() {\n    puts(open("seen", 1) < 0 ? "first" : "again");\n    creat("seen", 3);\n}\n';
  const workbench = await launch(sandbox.write('p.c', source));
  await workbench.run();
  await workbench.button('Go back from here').click();
  await expect(workbench.page.getByText('did not print')).toBeVisible();
});
