// The times that a user feels, taken inside the page.
import type { Page } from '@playwright/test';
import { expect, test } from '../e2e/workbench';
import { times } from '../support/text';
import { EDITED, editedProject, HEADER, withNumber } from './edited-project';

const DEBOUNCE = 250;
const median = (values: number[]) => Math.round(values.sort((a, b) => a - b)[values.length >> 1]);

/** From a key to the page's changing so that the selector's text matches, or no longer does. */
async function timeKey(page: Page, key: string, selector: string, pattern: string, appears = true) {
  const result = page.evaluate(
    ([selector, pattern, appears]) =>
      new Promise<number>((resolve) => {
        let start = 0;
        addEventListener('keydown', () => (start = performance.now()), { capture: true, once: true });
        const matches = () => new RegExp(pattern).test(document.querySelector(selector)?.textContent ?? '');
        new MutationObserver(() => start > 0 && matches() === appears && resolve(performance.now() - start)).observe(
          document.body,
          { subtree: true, childList: true, characterData: true },
        );
      }),
    [selector, pattern, appears] as const,
  );
  await page.waitForTimeout(1500);
  await page.keyboard.press(key);
  return result;
}

const SOURCES = {
  'big.a': `* top\n psect b,$11,$81,0,100,l0\n${times(1250, (n) => `l${n} lda #1\n ldx 2,s\n bne l${n}\n rts\n`)} endsect\n`,
  'big.c': `int top;\n${times(1000, (n) => `f${n}(a, b) char *b; {\n int i;\n for (i = 0; i < a; i++)\n  b[i] += ${n};\n}\n`)}main() {}\n`,
  'big.ums': `.temps r5, r6, r7\n${times(2500, (n) => `l${n}: r1 := m[r0][r2 + 1]\nif (r1 <s ${n % 100}) goto l${n}\n`)}`,
  'big.sir': ` +0\n${times(2500, (n) => `L${n} 4 +1\n 8 L${n}\n`)}`,
};

for (const [file, source] of Object.entries(SOURCES)) {
  test(`markers in ${file}`, async ({ launch, sandbox }) => {
    const { page, editor } = await launch(sandbox.write(file, source));
    await editor.focus();
    const spans = [];
    for (let round = 0; round < 5; round++) {
      spans.push(await timeKey(page, '?', '.cm-lintRange-error', '.'));
      spans.push(await timeKey(page, 'Backspace', 'footer .problems', 'problem', false));
    }
    console.log(
      `  from a key to the markers, 5,000 lines of ${file}: ${median(spans) - DEBOUNCE} ms beyond the debounce`,
    );
  });
}

for (const [title, first] of Object.entries({
  'Read a line': 'name',
  Temperatures: 'hello',
  Calculator: 'Type',
  'Squares on tape': '001',
  Backwards: 'TYPE',
})) {
  test(`first output of ${title}`, async ({ launch }) => {
    const workbench = await launch();
    await workbench.openExample(title);
    console.log(
      `  from the first Run to output, ${title}: ${Math.round(await timeKey(workbench.page, 'F5', '.xterm-rows', first))} ms`,
    );
  });
}

test('a key in a project of 27 files', async ({ launch, sandbox }) => {
  const { files } = editedProject();
  for (const [name, text] of Object.entries(files)) sandbox.write(`project/${name}`, text);
  sandbox.write(`alone/${HEADER}`, files[HEADER]);
  const alone = sandbox.write(
    `alone/${EDITED}`,
    `${files[EDITED]}main() {}\nchecksum() {}\nunlist() {}\nchar *spell() {}\n`,
  );
  for (const [where, file] of Object.entries({ 'among 27': sandbox.path(`project/${EDITED}`), alone })) {
    const { page, editor } = await launch(file);
    await expect(page.getByRole('contentinfo')).toContainText('bytes', { timeout: 60_000 });
    await editor.focus();
    await page.keyboard.press('ControlOrMeta+End');
    const spans = [];
    for (let round = 0; round < 7; round++) {
      spans.push(await timeKey(page, '?', '.cm-lintRange-error', '.'));
      await page.keyboard.press('Backspace');
    }
    console.log(
      `  from a key to the markers, in a C file ${where}: ${median(spans) - DEBOUNCE} ms beyond the debounce`,
    );
  }
});

test('Run in a project of 27 files', async ({ launch, sandbox }) => {
  const { files } = editedProject();
  for (const [name, text] of Object.entries(files)) sandbox.write(`project/${name}`, text);
  const workbench = await launch(sandbox.path('project'));
  const { page } = workbench;
  let edits = 0;

  // The file is changed behind the editor, so that no build in a pause does the work before Run is pressed. The time
  // ends when the page shows the new program's size, which is after the program has started.
  async function timeRun(name: string) {
    edits++;
    sandbox.write(`project/${name}`, withNumber(files[name], edits) + `static char pad${edits}[${edits}] = { 1 };\n`);
    const before = await page.locator('footer .size').textContent();
    const shown = `^(?!${/.*bytes/.exec(before!)![0]}).*bytes`;
    const span = await timeKey(page, 'F5', 'footer .size', shown);
    await expect(workbench.machine).toContainText('ran for');
    return span;
  }

  await expect(page.getByRole('contentinfo')).toContainText('bytes', { timeout: 60_000 });
  const [full, changed]: number[][] = [[], []];
  for (let round = 0; round < 7; round++) {
    full.push(await timeRun(HEADER));
    changed.push(await timeRun(EDITED));
  }
  const ratio = (median(changed) / median(full)).toFixed(2);
  console.log(
    `  Run after a one-line change: ${median(changed)} ms; with a full build: ${median(full)}; ratio ${ratio}`,
  );
});

test('endless output', async ({ launch, sandbox }) => {
  const workbench = await launch(sandbox.write('yes.c', 'main() { for (;;) puts("yes, and yes again"); }'));
  const { page } = workbench;
  await expect(workbench.editor).toBeVisible();
  await workbench.run();
  const session = await page.context().newCDPSession(page);
  const heap = async () => {
    await page.waitForTimeout(8000);
    await session.send('HeapProfiler.collectGarbage');
    return ((await session.send('Runtime.getHeapUsage')).usedSize / 1e6).toFixed(1);
  };
  console.log(
    `  the page's heap while a guest prints without end: ${await heap()} MB after 8 s, ${await heap()} MB after 16 s`,
  );
  await page.keyboard.down('Shift');
  console.log(
    `  from Stop to its effect then: ${Math.round(await timeKey(page, 'F5', '[aria-label="Machine"]', 'ran for'))} ms`,
  );
});
