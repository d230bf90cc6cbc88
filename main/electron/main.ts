import path from 'node:path';
import { app, dialog, ipcMain, Menu, type BrowserWindow, type IpcMainEvent } from 'electron';
import { z } from 'zod';
import { Host } from '../host/host';
import { dataFolder } from '../host/settings';
import { decodeMessage, encodeMessage } from '../host/wire';
import { Channel } from './channels';
import { createDesktop } from './desktop';
import { createWindow, PAGE_URL, registerScheme } from './window';

const LEAST_MILLISECONDS_BETWEEN_RELOADS = 10_000;

const pathList = z.array(z.string()).catch([]);
/** Unpackaged, the first argument is the app's own folder. */
const named = process.argv
  .slice(1)
  .filter((arg) => !arg.startsWith('-'))
  .slice(app.isPackaged ? 0 : 1)
  .map((arg) => path.resolve(arg));

let open = (paths: string[]): void => void named.push(...paths);

function connect(host: Host, window: BrowserWindow): void {
  const { webContents } = window;
  const isOurs = (event: IpcMainEvent): boolean => event.sender === webContents && event.senderFrame?.url === PAGE_URL;
  let listener: ((message: Uint8Array) => void) | undefined;
  let disconnect: (() => void) | undefined;
  ipcMain.on(Channel.message, (event, message: unknown) => {
    if (isOurs(event) && message instanceof Uint8Array) listener?.(message);
  });
  ipcMain.on(Channel.open, (event, paths: unknown) => {
    if (isOurs(event)) open(pathList.parse(paths));
  });
  // A page that is loaded again starts with a connection of its own.
  webContents.on('did-start-loading', () => {
    disconnect?.();
    disconnect = host.connect<Uint8Array>({
      post: (message) => void (window.isDestroyed() || webContents.send(Channel.message, message)),
      listen(wanted) {
        listener = wanted;
      },
      encode: encodeMessage,
      decode: decodeMessage,
    });
  });
  let reloaded = -Infinity;
  webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason !== 'launch-failed' && Date.now() - reloaded > LEAST_MILLISECONDS_BETWEEN_RELOADS) {
      reloaded = Date.now();
      return webContents.reload();
    }
    dialog.showErrorBox(
      'Ferrite has to close',
      `Its window failed (${reason}). Unsaved text comes back at the next start.`,
    );
    window.destroy();
  });
}

function start(): void {
  Menu.setApplicationMenu(null);
  const window = createWindow(__dirname, () => host.dropDrafts());
  const host: Host = new Host({
    dataFolder: dataFolder(),
    bundleFolder: __dirname,
    desktop: createDesktop(window, (id) => host.runCommand(id)),
  });
  connect(host, window);
  open = (paths) => {
    if (window.isMinimized()) window.restore();
    window.focus();
    void host.openPaths(paths);
  };
  open(named);
  void window.loadURL(PAGE_URL);
  app.on('window-all-closed', () => app.quit());
  app.once('will-quit', (event) => {
    event.preventDefault();
    void host.close().finally(() => app.exit());
  });
}

app.setPath('userData', path.join(dataFolder(), 'window'));
if (app.requestSingleInstanceLock(named)) {
  registerScheme();
  // macOS may send this before the app is ready.
  app.on('open-file', (event, file) => {
    event.preventDefault();
    open([file]);
  });
  app.on('second-instance', (_event, _argv, _folder, paths) => open(pathList.parse(paths)));
  void app.whenReady().then(start);
} else app.quit();
