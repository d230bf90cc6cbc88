// The same workbench for every spec, in Chromium against `ferrite serve` or in a packaged Electron window.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import os from 'node:os';
import { createInterface } from 'node:readline';
import { _electron, expect, test as base, type Browser, type Locator, type Page } from '@playwright/test';
import { PACKAGED_APP } from '../../scripts/packaging.js';
import { FERRITE, Sandbox } from '../support/command';

type Environment = Record<string, string>;

async function inChromium(browser: Browser, paths: string[], env: Environment) {
  const server = spawn(process.execPath, [FERRITE, 'serve', '--no-open', ...paths], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [line] = await once(createInterface(server.stdout), 'line');
  const context = await browser.newContext({ viewport: { width: 1360, height: 840 } });
  const page = await context.newPage();
  await page.goto(/http:\S+/.exec(line)![0]);
  const ended = once(server, 'exit');
  const close = async (signal?: 'SIGKILL') => {
    await context.close();
    server.kill(signal);
    await ended;
  };
  return { page, close };
}

async function inElectron(paths: string[], env: Environment) {
  const args = ['--no-sandbox', `--user-data-dir=${env.FERRITE_HOME}/chromium`, ...paths];
  const app = await _electron.launch({ executablePath: PACKAGED_APP, args, env, cwd: os.tmpdir() });
  // Playwright's own close() hangs on old Electrons, and quit() would ask about unsaved text.
  const child = app.process();
  const ended = once(child, 'exit');
  const close = async (signal?: 'SIGKILL') => {
    if (signal) child.kill(signal);
    await app
      .evaluate(() => void setTimeout(() => process.mainModule!.require('electron').app.exit()))
      .catch(() => undefined);
    await ended;
  };
  return { page: await app.firstWindow(), close };
}

export class Workbench {
  constructor(
    readonly page: Page,
    /** Ends Ferrite with no warning, as a power cut would. */
    readonly crash: () => Promise<void>,
  ) {}

  get editor() {
    return this.page.locator('.cm-content');
  }

  get terminal() {
    return this.page.getByRole('tabpanel', { name: 'Terminal' }).locator('.xterm-rows');
  }

  get machine() {
    return this.page.getByRole('status', { name: 'Machine' });
  }

  get dialog() {
    return this.page.getByRole('dialog');
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true });
  }

  treeItem(name: string | RegExp) {
    return this.page.getByRole('treeitem').filter({ hasText: name });
  }

  file(name: string) {
    return this.page.getByRole('option').filter({ has: this.page.getByText(name, { exact: true }) });
  }

  async view(name: string) {
    const tab = this.page.getByRole('tab', { name, exact: true });
    const isView = !/^(Terminal|\/)/.test(name);
    if (!isView || (await tab.isVisible())) await tab.click();
    else {
      await this.button('Views').click();
      await this.page.getByRole('menuitem', { name: `Show ${name}`, exact: true }).click();
    }
    return this.page.getByRole('tabpanel', { name, exact: true });
  }

  async command(title: string) {
    await this.button(/All commands/).click();
    await this.page.keyboard.type(title);
    await this.page.keyboard.press('Enter');
  }

  async openExample(title: string) {
    await this.button(new RegExp(title)).click();
    await expect(this.editor).toBeVisible();
  }

  async replaceSource(text: string) {
    await this.editor.click();
    await this.page.keyboard.press('ControlOrMeta+A');
    await this.page.keyboard.insertText(text);
  }

  get debugger() {
    return this.page.getByRole('status', { name: 'Debugger' });
  }

  get pausedLine() {
    return this.page.locator('.cm-paused');
  }

  variable(name: string) {
    return this.page
      .getByRole('region', { name: 'Variables' })
      .getByRole('button', { name: new RegExp(`^${name} `) })
      .locator('.value');
  }

  register(name: string) {
    return this.page.getByRole('region', { name: 'Registers' }).getByRole('button', { name: new RegExp(`^${name} `) });
  }

  /** Selects the first such text in the editor, and leaves the cursor at its start. */
  async goToText(text: string) {
    await this.editor.focus();
    await this.page.keyboard.press('ControlOrMeta+Home');
    await this.page.keyboard.press('ControlOrMeta+F');
    await this.page.getByRole('textbox', { name: 'Find' }).pressSequentially(text);
    for (const key of ['Enter', 'Escape', 'ArrowLeft']) await this.page.keyboard.press(key);
  }

  /** Sets a breakpoint, and starts the debugger. */
  async debugTo(text: string) {
    await this.goToText(text);
    await this.page.keyboard.press('F9');
    await this.button('Debug').click();
    await expect(this.pausedLine).toContainText(text);
  }

  async run(args?: string) {
    if (args !== undefined) await this.page.getByRole('banner').getByLabel('Arguments').fill(args);
    await this.button('Run').click();
  }

  /** Types at the terminal, once that has taken the focus. */
  async answer(line: string) {
    await expect(this.page.getByRole('textbox', { name: 'Terminal input' }).first()).toBeFocused();
    await this.typeLine(line);
  }

  async typeLine(line: string) {
    await this.page.keyboard.type(line);
    await this.page.keyboard.press('Enter');
  }

  /** Drops real files, as the desktop does. */
  async drop(files: string[], target: Locator = this.page.getByRole('banner').first()) {
    const box = (await target.boundingBox())!;
    const session = await this.page.context().newCDPSession(this.page);
    const place = { x: box.x + box.width / 2, y: box.y + box.height / 2 };
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
      await session.send('Input.dispatchDragEvent', {
        type,
        ...place,
        data: { items: [], files, dragOperationsMask: 1 },
      });
    }
  }
}

export const test = base.extend<{ sandbox: Sandbox; launch: (...paths: string[]) => Promise<Workbench> }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  async sandbox({}, use) {
    const sandbox = new Sandbox();
    await use(sandbox);
    sandbox.remove();
  },

  async launch({ sandbox, browser }, use, { project }) {
    const closers: (() => Promise<void>)[] = [];
    const faults: string[] = [];
    await use(async (...paths) => {
      const env = { ...process.env, FERRITE_HOME: sandbox.path('home') } as Environment;
      const { page, close } = await (project.name === 'electron'
        ? inElectron(paths, env)
        : inChromium(browser, paths, env));
      closers.push(close);
      page.on('pageerror', (error) => faults.push(String(error.stack)));
      page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
      await expect(page.getByRole('button', { name: 'Run', exact: true })).toBeVisible();
      return new Workbench(page, () => close('SIGKILL'));
    });
    for (const close of closers) await close();
    expect(faults).toEqual([]);
  },
});

export { expect };
