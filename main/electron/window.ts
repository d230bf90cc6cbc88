import path from 'node:path';
import { BrowserWindow, dialog, nativeTheme, protocol, session } from 'electron';
import { pageFile } from '../host/page-files';

const SCHEME = 'app';
export const PAGE_URL = `${SCHEME}://ferrite/`;

/** Must be called before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

/** A window that can show the workbench and nothing else. */
export function createWindow(bundleFolder: string, onDiscard: () => void): BrowserWindow {
  protocol.handle(SCHEME, ({ url }) => {
    const file = url.startsWith(PAGE_URL) ? pageFile(bundleFolder, new URL(url).pathname.slice(1)) : undefined;
    return file
      ? new Response(new Uint8Array(file.body), { headers: file.headers })
      : new Response(null, { status: 404 });
  });
  session.defaultSession.setPermissionRequestHandler((_contents, permission, answer) =>
    answer(permission === 'clipboard-sanitized-write'),
  );
  session.defaultSession.setSpellCheckerLanguages([]);

  const window = new BrowserWindow({
    title: 'Ferrite',
    width: 1360,
    height: 860,
    minWidth: 900,
    minHeight: 560,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#16181d' : '#ffffff',
    webPreferences: {
      preload: path.join(bundleFolder, '..', 'preload', 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
      backgroundThrottling: false,
    },
  });
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  window.webContents.on('will-navigate', (event) => event.preventDefault());
  window.webContents.on('will-prevent-unload', (event) => {
    const [stay, keep, discard] = ['Go on editing', 'Keep them for next time', 'Discard them'];
    const buttons = [stay, keep, discard];
    const choice = dialog.showMessageBoxSync(window, {
      type: 'warning',
      message: 'Some files have unsaved changes.',
      buttons,
      cancelId: 0,
    });
    if (buttons[choice] === discard) onDiscard();
    if (buttons[choice] !== stay) event.preventDefault();
  });
  return window;
}
