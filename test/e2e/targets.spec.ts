import { EXAMPLE_OUTPUTS } from '../support/examples';
import { expect, test } from './workbench';

for (const title of ['Temperatures', 'Calculator', 'Squares on tape', 'Backwards']) {
  test(`the example runs: ${title}`, async ({ launch }) => {
    const { typed, output } = EXAMPLE_OUTPUTS[title];
    const workbench = await launch();
    await workbench.openExample(title);
    await workbench.run();
    if (typed) await expect(workbench.machine).toContainText('waiting for input');
    if (typed) await workbench.answer(typed);
    await expect(workbench.terminal).toContainText(output);
  });
}

test('a finished program for the Universal Machine is dropped and run', async ({ launch, sandbox }) => {
  sandbox.run('umasm', '-o', 'hi.um', sandbox.write('hi.ums', 'output "Hi there" using r7\nhalt'));
  const workbench = await launch();
  await workbench.drop([sandbox.path('hi.um')]);
  await expect(workbench.editor).toContainText('output r7');
  await workbench.run();
  await expect(workbench.terminal).toContainText('Hi there');
});

test('a tape is dropped and loaded, and the panel enters it and feeds its reader', async ({ launch, sandbox }) => {
  sandbox.run(
    'sir',
    '-o',
    'copy.bin',
    sandbox.write('copy.sir', '8 ;+0\nCOPY 4 +0 15 2048 15 6144 1 -20 7 ;+0 8 COPY'),
  );
  const workbench = await launch();
  await workbench.drop([sandbox.path('copy.bin')]);
  await expect(workbench.editor).toContainText('76');
  await workbench.run();
  await expect(workbench.terminal).toContainText('copy.bin stopped at 32');
  const chooser = workbench.page.waitForEvent('filechooser');
  await workbench.button('Load tape…').click();
  await (await chooser).setFiles(sandbox.write('in.txt', 'from the reader'));
  await expect(workbench.page.getByText('in.txt, row 0 of 16')).toBeVisible();
  await workbench.page.getByLabel('Address to jump to').fill('33');
  await workbench.button('Jump').click();
  await expect(workbench.terminal).toContainText('from the reader');
  await expect(workbench.page.getByRole('img', { name: 'S is 37' })).toBeVisible();
});

test("the GPM's output follows its input", async ({ launch, sandbox }) => {
  const workbench = await launch(sandbox.write('m.gpm', 'old'));
  await workbench.replaceSource('$BAR,*,6,7;');
  await expect(await workbench.view('Output')).toHaveText('42');
});

test('a guest that prints without end leaves the window able to stop it', async ({ launch, sandbox }) => {
  const workbench = await launch(sandbox.write('y.ums', '.temps r6, r7\nagain: output "<b>yes</b>\\n"\ngoto again'));
  await expect(workbench.editor).toBeVisible();
  await workbench.run();
  await expect(workbench.terminal).toContainText('<b>yes</b>');
  await workbench.button('Stop').click();
  await expect(workbench.terminal).toContainText('y was stopped');
});
