import { asPacked, basic09Code, basic09Source, moduleSource, recordOf, runBCode } from '../support/basic09-code';
import type { Sandbox } from '../support/command';
import { expect, test } from './workbench';

function assembled(sandbox: Sandbox, name: string, code: string) {
  sandbox.run('build', '-o', `${name}.bin`, sandbox.write(`${name}/${name}.asm`, moduleSource(name, code)));
  return sandbox.read(`${name}.bin`);
}

const packed = (sandbox: Sandbox, name: string) => asPacked(assembled(sandbox, name, ' rts'));

function systemDisk(sandbox: Sandbox, name: string, commands: Record<string, Uint8Array>) {
  const image = sandbox.disk(name, { 'DOCS/motd': 'Message of the day\n', 'CMDS/notes': 'text\n' });
  for (const [command, bytes] of Object.entries(commands))
    sandbox.run('disk', 'copy', sandbox.write(`built/${command}`, bytes), `${name},CMDS/${command}`);
  const bytes = sandbox.read(name);
  // Sector 0 names a boot file at this offset.
  if (name === 'system.dsk') bytes.writeUIntBE(11, 0x15, 3);
  sandbox.write(name, bytes);
  return image;
}

test('a source asks for a disk, and then has its error on its line until that is edited', async ({
  launch,
  sandbox,
}) => {
  const image = systemDisk(sandbox, 'system.dsk', {
    basic09: assembled(sandbox, 'Basic09', basic09Code(recordOf('subscript.b09'))),
  });
  const app = await launch(sandbox.write('work/subscript.b09', 'PROCEDURE subscript\n'));
  await app.replaceSource(basic09Source('subscript.b09'));
  await app.run();
  await expect(app.page.getByRole('alert')).toContainText('no open disk has Basic09');
  await expect(app.button('Open a disk…')).toBeVisible();
  await app.button('Dismiss').click();

  await app.drop([image]);
  await app.button('Make it the system disk').click();
  await expect(app.treeItem('/dd system.dsk')).toBeVisible();
  await app.run();
  await expect(app.terminal).toContainText('subscript.b09:9: subscript out of range (error 55)');
  await expect(app.terminal).toContainText('before');
  await expect(app.terminal).not.toContainText('BASIC09');

  await app.page.getByRole('tab', { name: /subscript\.b09/ }).click();
  const marked = app.page.locator('.cm-line', { has: app.page.locator('.cm-lintRange-error') });
  await expect(marked).toContainText('a(i+5)=2');
  await app.goToText('RUN fill');
  await app.typeLine('');
  await expect(await app.view('Problems')).toContainText(/subscript\.b09:10/);
  await app.goToText('+5');
  await app.page.keyboard.press('Delete');
  await expect(marked).toHaveCount(0);

  await app.button('Debug').click();
  await expect(app.page.getByRole('alert')).toContainText('put PAUSE in the source');
});

test('a packed procedure runs under the RunB of another disk, from the host or from a disk', async ({
  launch,
  sandbox,
}) => {
  const system = systemDisk(sandbox, 'system.dsk', { runb: assembled(sandbox, 'RunB', runBCode()) });
  const games = systemDisk(sandbox, 'games.dsk', { maze: packed(sandbox, 'OnDisk') });
  const app = await launch(system, games, sandbox.write('work/quiz', packed(sandbox, 'OnHost')));
  await expect(app.editor).toBeVisible();
  await app.run();
  await expect(app.terminal).toContainText('OnHost');

  await app.view('/d2 games.dsk');
  await app.file('CMDS').dblclick();
  const debug = app.page.getByRole('menuitem', { name: 'Debug this program' });
  for (const [name, isProgram] of [
    ['maze', true],
    ['notes', false],
  ] as const) {
    await app.file(name).click({ button: 'right' });
    await expect(debug).toBeEnabled({ enabled: isProgram });
    await app.page.keyboard.press('Escape');
  }
  await app.file('maze').dblclick();
  await expect(app.terminal).toContainText('OnDisk');
});

test('a bootable disk is offered as /dd, and is still that after a restart', async ({ launch, sandbox }) => {
  const image = systemDisk(sandbox, 'system.dsk', {});
  const bytes = sandbox.read('system.dsk');
  const app = await launch(image);
  await app.button('Make it the system disk').click();
  await expect(app.button('System disk /dd')).toHaveAttribute('aria-pressed', 'true');
  await expect(app.button('Make it the system disk')).toBeHidden();
  await expect
    .poll(() => sandbox.has('home/last-session.json') && String(sandbox.read('home/last-session.json')))
    .toContain('"isSystem": true');
  await app.crash();

  const again = await launch();
  await expect(again.treeItem('/dd system.dsk')).toBeVisible();
  await again.command("Open Ferrite's shell");
  await again.answer('list /dd/docs/motd');
  await expect(again.terminal).toContainText('Message of the day');
  await again.treeItem('/dd system.dsk').click();
  await again.button('System disk /dd').click();
  await expect(again.treeItem('/dd system.dsk')).toBeHidden();
  expect(sandbox.read('system.dsk').equals(bytes)).toBe(true);
});

test('the example disk is made at its first use, and its programs run', async ({ launch, sandbox }) => {
  const app = await launch();
  await app.button(/Example disk/).click();
  await app.file('CMDS').dblclick();
  await app.file('sieve').dblclick();
  await expect(app.terminal).toContainText('97');
  expect(sandbox.try(['disk', 'dcheck', 'home/examples/disk/example.dsk']).status).toBe(0);
});
