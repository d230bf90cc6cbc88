// The app's window, which can show the workbench and nothing else. Its page is sandboxed, is served from a scheme of
// our own, cannot navigate or open other windows, and has only the few permissions that are listed here.
import path from 'node:path';
import { BrowserWindow, dialog, nativeTheme, protocol, session } from 'electron';
import { pageFile } from '../host/page-files';
import { offerSerialPorts } from './serial-ports';

const SCHEME = 'app';
export const PAGE_URL = `${SCHEME}://ferrite/`;

const REQUESTED_PERMISSIONS = ['clipboard-sanitized-write', 'fullscreen'];
/** Chromium never asks for these last two, but only checks them: before a paste, and before it offers serial ports. */
const CHECKED_PERMISSIONS = [...REQUESTED_PERMISSIONS, 'clipboard-read', 'serial'];

/** A page that crashes again sooner than this would only go on crashing. */
const MIN_MILLISECONDS_BETWEEN_RELOADS = 10_000;

/** This must be called before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

/** `onDiscard` is called if the user closes the window and chooses to lose the unsaved changes. */
export function createWindow(bundleFolder: string, onDiscard: () => void): BrowserWindow {
  servePage(bundleFolder);
  session.defaultSession.setPermissionRequestHandler((_contents, permission, answer) =>
    answer(REQUESTED_PERMISSIONS.includes(permission)),
  );
  session.defaultSession.setPermissionCheckHandler((_contents, permission) => CHECKED_PERMISSIONS.includes(permission));
  // With no languages, Chromium downloads no dictionaries.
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
  offerSerialPorts(window);
  askBeforeLosingChanges(window, onDiscard);
  reloadAfterCrash(window);
  return window;
}

function servePage(bundleFolder: string): void {
  protocol.handle(SCHEME, ({ url }) => {
    const file = url.startsWith(PAGE_URL) ? pageFile(bundleFolder, new URL(url).pathname.slice(1)) : undefined;
    if (!file) return new Response(null, { status: 404 });
    return new Response(new Uint8Array(file.body), { headers: file.headers });
  });
}

/** The page objects to being unloaded while it has unsaved changes. Preventing the event overrules that objection. */
function askBeforeLosingChanges(window: BrowserWindow, onDiscard: () => void): void {
  const Answer = { stay: 'Go on editing', keep: 'Keep them for next time', discard: 'Discard them' };
  const buttons = [Answer.stay, Answer.keep, Answer.discard];
  window.webContents.on('will-prevent-unload', (event) => {
    const choice = dialog.showMessageBoxSync(window, {
      type: 'warning',
      message: 'Some files have unsaved changes.',
      buttons,
      cancelId: 0,
    });
    if (buttons[choice] === Answer.discard) onDiscard();
    if (buttons[choice] !== Answer.stay) event.preventDefault();
  });
}

/** The host keeps the disks and the unsaved text, so a page that is loaded again has lost nothing. */
function reloadAfterCrash(window: BrowserWindow): void {
  let lastReload = -Infinity;
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason !== 'launch-failed' && Date.now() - lastReload > MIN_MILLISECONDS_BETWEEN_RELOADS) {
      lastReload = Date.now();
      window.webContents.reload();
      return;
    }
    dialog.showErrorBox(
      'Ferrite has to close',
      `Its window failed (${reason}). Unsaved text comes back at the next start.`,
    );
    window.destroy();
  });
}
