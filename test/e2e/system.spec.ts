import path from 'node:path';
import { ROOT } from '../support/command';
import { expect, test, type Workbench } from './workbench';

test('a shell has its terminals, and its writes appear and can be undone', async ({ launch, sandbox }) => {
  const app = await launch(sandbox.disk('work.dsk', { startup: 'x\n' }));
  await app.file('startup').waitFor();
  await app.button('Open shell on this disk').click();
  await expect(app.terminal).toContainText('OS9:');
  await app.answer('copy startup twin; echo second >/t1; echo paper >/p');
  await expect(app.treeItem('twin')).toBeVisible();
  await expect(await app.view('Terminal: /t1')).toContainText('second');
  await expect(await app.view('Terminal: Printer /p')).toContainText('paper');
  await expect(await app.view('System')).toContainText(/shell.*waiting for input/);
  await app.button('Stop').click();
  await app.view('/d1 work.dsk');
  await expect(app.file('twin')).toBeVisible();
  await app.button('Undo').click();
  await expect(app.file('twin')).toBeHidden();
});

test('a program on a disk shows its header, and runs on a double click', async ({ launch, sandbox }) => {
  const image = sandbox.disk('work.dsk');
  sandbox.run('build', '--install', 'work.dsk,/', path.join(ROOT, 'examples/hello/hello.asm'));
  const app = await launch(image);
  await app.file('hello').click();
  await expect(app.page.getByText(/CRC .* is good/)).toBeVisible();
  await app.view('System calls');
  await app.page.getByLabel('Record').check();
  await app.file('hello').dblclick();
  await expect(app.page.getByRole('document', { name: 'System calls' })).toContainText('I$WritLn path=1 "Hello');
  await expect(app.terminal).toContainText('Hello');
});

const cpuControl = (app: Workbench) =>
  app.page.getByRole('contentinfo').getByRole('combobox', { name: 'CPU', exact: true });

/**
 * The two instructions, ldw #42 and tfr w,d, are written as data, so that the build cannot tell that they need a 6309.
 */
const FOR_6309 = `F$Exit   equ   6
         mod   size,name,$11,$81,start,256
name     fcs   /wide/
start    fcb   $10,$86,0,42
         fcb   $1f,$60
         nop
         os9   F$Exit
         emod
size     equ   *
`;

test('the CPU control lets a 6309 program run, and the debugger then shows its registers', async ({
  launch,
  sandbox,
}) => {
  const app = await launch(sandbox.write('wide.asm', FOR_6309));
  await expect(app.editor).toBeVisible();
  await app.run();
  await expect(app.page.getByText(/choose 6309/).first()).toBeVisible();
  await cpuControl(app).selectOption('6309');
  await app.run();
  await expect(app.page.getByText('wide ended with status 42')).toBeVisible();
  await app.debugTo('nop');
  await expect(app.register('W')).toContainText('002A');
});

test("a project's own CPU takes the place of the control", async ({ launch, sandbox }) => {
  sandbox.write('wide/ferrite.json', '{ "version": 1, "sources": ["wide.asm"] }');
  const app = await launch(sandbox.write('wide/wide.asm', FOR_6309));
  await expect(cpuControl(app)).toBeVisible();
  await app.command('Project settings');
  await app.dialog.getByLabel('CPU').selectOption('6309');
  await app.dialog.getByRole('button', { name: 'Save' }).click();
  await expect(cpuControl(app)).toBeHidden();
  expect(JSON.parse(String(sandbox.read('wide/ferrite.json'))).machine).toEqual({ cpu: '6309' });
  await app.run();
  await expect(app.page.getByText('wide ended with status 42')).toBeVisible();
});
