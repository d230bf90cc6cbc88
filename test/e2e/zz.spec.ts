import { SCENES } from './scenes';
import { test } from './workbench';
for (const name of (process.env.S ?? 'workbench').split(','))
  test(name, async ({ launch, sandbox }) => {
    test.setTimeout(Number(process.env.T ?? 30000)); const w = await launch();
    w.page.setDefaultTimeout(8000); w.page.on('pageerror', (e) => console.log(e.stack)); w.page.on('console', (m) => console.log(m.text()));
    await w.page.setViewportSize({ width: 1024, height: 640 });
    try { await SCENES[name](w, sandbox); } finally {
    await w.page.waitForTimeout(500);
    await w.page.screenshot({ path: `/tmp/shots/${name}-s.png` });
    await w.page.setViewportSize({ width: 1920, height: 1080 });
    await w.page.emulateMedia({ colorScheme: 'dark' });
    await w.page.waitForTimeout(700);
    await w.page.screenshot({ path: `/tmp/shots/${name}-l.png` }); }
  });
