// What a booted machine costs in the window: the frames that reach the page, and the CPU time of Ferrite and the
// browser.
import fs from 'node:fs';
import type { Page } from '@playwright/test';
import { bootableImage, screenOf } from '../e2e/booting';
import { expect, test } from '../e2e/workbench';
import { TYPEWRITER } from '../support/typewriter';

const SECONDS = 8;
/** Linux counts CPU time in hundredths of a second. */
const TICKS_PER_SECOND = 100;

/**
 * A game at its worst, on a CoCo 3 at 1.79 MHz: it never waits, writes to a screen of 320 by 192 in 16 colours all the
 * time, and scrolls that in each frame, so that every row changes.
 */
const SCROLLER = `
 orcc #$50
 lds #$3000
 sta $FFD9
 lda #$4C
 sta $FF90
 ldd #$801E
 std $FF98
 clr $FF9C
 ldu #$E800
restart ldx #$4000
fill stb ,x+
 addb #7
 tst $FF03
 bpl same
 lda $FF02
 leau 1,u
 cmpu #$E880
 blo scroll
 ldu #$E800
scroll stu $FF9D
same cmpx #$C000
 blo fill
 incb
 bra restart`;

/** The CPU seconds so far of the processes that this one has started, by whether they are Node's or the browser's. */
function cpuSeconds() {
  const all = fs.readdirSync('/proc').flatMap((pid) => {
    try {
      const [name, rest] = fs.readFileSync(`/proc/${Number(pid)}/stat`, 'utf8').split(') ');
      const fields = rest.split(' ').map(Number);
      const isFerrite = fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('ferrite.cjs');
      return {
        pid: parseInt(name),
        parent: fields[1],
        isFerrite,
        seconds: (fields[11] + fields[12]) / TICKS_PER_SECOND,
      };
    } catch {
      return [];
    }
  });
  const below = (pid: number): typeof all =>
    all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...below(child.pid)]);
  const sum = (isFerrite: boolean) =>
    below(process.pid).reduce((total, each) => total + (each.isFerrite === isFerrite ? each.seconds : 0), 0);
  return { ferrite: sum(true), browser: sum(false) };
}

/** Counts the updates that the page draws. Each is drawn in one task, whatever its number of bands. */
function countFrames(page: Page) {
  return page.evaluate(async (seconds) => {
    const { prototype } = CanvasRenderingContext2D;
    const { putImageData } = prototype;
    let [frames, isCounted] = [0, false];
    prototype.putImageData = function (...args: unknown[]) {
      if (!isCounted) frames++;
      isCounted = true;
      queueMicrotask(() => (isCounted = false));
      Reflect.apply(putImageData, this, args);
    };
    const start = performance.now();
    await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
    prototype.putImageData = putImageData;
    return (frames * 1000) / (performance.now() - start);
  }, SECONDS);
}

async function measure(what: string, page: Page) {
  await page.waitForTimeout(4000);
  const [before, start] = [cpuSeconds(), performance.now()];
  const frames = await countFrames(page);
  const [after, seconds] = [cpuSeconds(), (performance.now() - start) / 1000];
  const share = (part: keyof typeof before) => `${((100 * (after[part] - before[part])) / seconds).toFixed(1)}%`;
  console.log(
    `  ${what}: ${frames.toFixed(1)} frames a second; of a core, ${share('ferrite')} in Ferrite and ${share('browser')} in the browser`,
  );
}

for (const [what, source, isDebugged] of [
  ['every row changing, with history on', SCROLLER, true],
  ['an idle guest', TYPEWRITER, false],
  ['an idle guest, with history on', TYPEWRITER, true],
] as const) {
  test(what, async ({ launch, sandbox }) => {
    test.skip(process.platform !== 'linux', 'CPU time is read from /proc');
    const app = await launch(bootableImage(sandbox, 'bench.dsk', source));
    await app.button('Other ways to boot').click();
    await app.page.getByRole('menuitem', { name: 'Settings for booting…' }).click();
    await app.dialog.getByLabel('Machine').selectOption('coco3');
    await app.button('Save').click();
    if (isDebugged) await app.command('Boot with the debugger');
    else await app.button('Boot').click();
    await expect(screenOf(app.page).canvas).toBeVisible();
    await expect(app.machine).toHaveText('bench.dsk is running');
    await measure(what, app.page);
  });
}
