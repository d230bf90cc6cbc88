// The times that a user feels, taken inside the page.
import type { Page } from '@playwright/test';
import { BINARY_PROTOCOL } from '../../main/host/wire';
import { expect, test } from '../e2e/workbench';
import { times } from '../support/text';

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
      spans.push(await timeKey(page, 'Backspace', '[role="tab"] .count', '.', false));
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

// A Color Computer's largest picture, 640 by 225, at four bytes a pixel. A disk image of that size stands in for it.
const FRAME_BYTES = 640 * 225 * 4;

/** Asks for the image again and again on a socket of the page's own, and unpacks each answer as the page would. */
function framesPerSecond(page: Page, isBinary: boolean) {
  return page.evaluate(
    async ([protocols, frameBytes]) => {
      const socket = new WebSocket(new URL('socket', location.href).href.replace(/^http/, 'ws'), protocols);
      socket.binaryType = 'arraybuffer';
      await new Promise((resolve) => socket.addEventListener('open', resolve));
      const json = JSON.stringify({ t: 'q', i: 'frame', m: 'exportImage', a: ['d1', null] });
      const request =
        protocols.length > 0 ? Uint8Array.of(0, 0, 0, json.length, ...new TextEncoder().encode(json)) : json;
      /** The host also sends events, which have no bytes. */
      const unpack = (data: ArrayBuffer | string) => {
        if (typeof data !== 'string') return new Uint8Array(data).slice(4 + new DataView(data).getUint32(0));
        const text = atob(JSON.parse(data).r?.bytes.$bytes ?? '');
        const bytes = new Uint8Array(text.length);
        for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
        return bytes;
      };
      const start = performance.now();
      let frames = 0;
      while (performance.now() - start < 3000) {
        socket.send(request);
        await new Promise<void>((resolve) => {
          socket.onmessage = ({ data }) => unpack(data).length === frameBytes && resolve();
        });
        frames++;
      }
      return Math.round((1000 * frames) / (performance.now() - start));
    },
    [isBinary ? [BINARY_PROTOCOL] : [], FRAME_BYTES] as [string[], number],
  );
}

test('frames through the channel', async ({ launch, sandbox }) => {
  sandbox.run('disk', 'format', '-e', `-l${FRAME_BYTES / 256}`, 'frame.dsk');
  const { page } = await launch(sandbox.path('frame.dsk'));
  await expect(page.getByText('frame.dsk').first()).toBeVisible();
  const binary = await framesPerSecond(page, true);
  const text = await framesPerSecond(page, false);
  console.log(
    `  frames of ${FRAME_BYTES} bytes a second: ${binary}; as base 64 text: ${text}; ratio ${(binary / text).toFixed(1)}`,
  );
});
