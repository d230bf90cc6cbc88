// The main screens, for the accessibility check and for the pictures.
import fs from 'node:fs';
import { ROOT, type Sandbox } from '../support/command';
import { expect, type Workbench } from './workbench';

type Scene = (workbench: Workbench, sandbox: Sandbox) => Promise<unknown>;

function workDisk(sandbox: Sandbox) {
  const example = (name: string) => fs.readFileSync(`${ROOT}/examples/${name}`, 'utf8');
  const files = {
    startup: 'echo Welcome to OS-9\nlink shell\n',
    'SRC/list.a': example('list/list.a'),
    'SRC/queens.c': example('c-queens/queens.c'),
    'SRC/hello.asm': example('hello/hello.asm'),
  };
  const image = sandbox.disk('work.dsk', files);
  for (const source of ['queens.c', 'hello.asm'])
    sandbox.run('build', '--install', 'work.dsk,CMDS', `work.dsk,SRC/${source}`);
  return image;
}

export const SCENES: Record<string, Scene> = {
  welcome: (workbench) => expect(workbench.button(/List a file/)).toBeVisible(),

  async workbench(workbench, sandbox) {
    await workbench.openExample('List a file');
    await workbench.drop([workDisk(sandbox)]);
    await expect(workbench.treeItem('startup')).toBeVisible();
    await workbench.run('/d1/startup');
    await expect(workbench.terminal).toContainText('list ended');
    await workbench.view('Map');
  },

  async disk(workbench, sandbox) {
    await workbench.drop([workDisk(sandbox)]);
    await workbench.file('CMDS').dblclick();
    await workbench.file('queens').click();
    await expect(workbench.button('Run it')).toBeVisible();
    await workbench.view('Drives');
  },

  async sectors(workbench, sandbox) {
    await workbench.drop([workDisk(sandbox)]);
    await workbench.file('startup').waitFor();
    await workbench.command('Open shell on this disk');
    await expect(await workbench.view('System')).toContainText(/shell/i);
    await workbench.command('Sector editor');
    await expect(workbench.page.getByRole('main').getByText('DD_NAM')).toBeVisible();
  },

  async shell(workbench, sandbox) {
    await workbench.drop([workDisk(sandbox)]);
    await workbench.button('Open shell on this disk').click();
    await expect(workbench.terminal).toContainText('OS9:');
    await workbench.answer('dir -e; queens');
    await expect(workbench.terminal).toContainText('92 solutions');
  },

  async booted(workbench) {
    await workbench.button(/A disk that boots/).click();
    await workbench.button('Boot').click();
    await expect(workbench.machine).toContainText('running');
    await expect(workbench.button('Full screen')).toBeVisible();
  },

  async format(workbench) {
    await workbench.command('New disk');
    await expect(workbench.dialog).toContainText('Container');
  },

  async repair(workbench, sandbox) {
    workDisk(sandbox);
    await workbench.drop([sandbox.write('work.dsk', sandbox.read('work.dsk').fill(0, 257, 258))]);
    await workbench.button('Details…').click();
    await workbench.dialog.getByRole('button', { name: 'Repair' }).click();
    await expect(workbench.dialog).toContainText('mark them as used');
  },

  async hover(workbench) {
    await workbench.openExample('Read a line');
    await workbench.goToText('I$ReadLn');
    await workbench.page.keyboard.press('ControlOrMeta+K');
    await expect(workbench.page.locator('.topic')).toBeVisible();
  },

  async debugger(workbench) {
    await workbench.openExample('Eight queens');
    await workbench.debugTo('show();');
    await workbench.page.keyboard.press('F10');
    await expect(workbench.terminal).toContainText('Q');
    await workbench.variable('board').click();
  },

  async memory(workbench) {
    await workbench.openExample('Prime numbers');
    await workbench.button('Debug').click();
    await expect(workbench.debugger).toBeVisible();
    await workbench.page.keyboard.press('F10');
    await expect((await workbench.view('Memory')).getByRole('grid')).toContainText('00');
  },

  async profile(workbench) {
    await workbench.openExample('Eight queens');
    await workbench.command('Run with a profile');
    await expect(workbench.page.getByRole('tabpanel', { name: 'Profile' })).toContainText('safe');
    await workbench.goToText('distance ==');
  },

  async um(workbench) {
    await workbench.openExample('Calculator');
    await workbench.run();
    await expect(workbench.machine).toContainText('waiting');
    await workbench.answer('6 7 *');
    await expect(workbench.terminal).toContainText('42');
  },

  async elliott(workbench) {
    await workbench.openExample('Squares on tape');
    await workbench.run();
    await expect(workbench.page.getByRole('img', { name: 'The punched tape' })).toBeVisible();
  },

  async lowl(workbench) {
    await workbench.openExample('Backwards');
    await expect(await workbench.view('Output')).toContainText('ZMESS');
    await workbench.goToText('LENGTH');
    await workbench.page.keyboard.press('Shift+F12');
    await expect(workbench.page.getByRole('listbox', { name: 'Places' })).toBeVisible();
  },

  async settings(workbench) {
    await workbench.openExample('Bottles of beer');
    await expect(await workbench.view('Output')).toContainText('40320');
    await workbench.command('Project settings');
    await expect(workbench.dialog).toContainText('Sources');
  },

  async help(workbench) {
    await workbench.page.keyboard.press('F1');
    await expect(workbench.page.getByRole('article')).toContainText('Ferrite');
  },
};
