// The entry point of the desktop app. It is a thin shell round the host: it makes one window, connects that to the
// host, and passes on the files that the user opens from outside. A second start hands its files to the first, and
// ends.
import path from 'node:path';
import { app, Menu } from 'electron';
import { z } from 'zod';
import { Host } from '../host/host';
import { dataFolder } from '../host/settings';
import { createDesktop } from './desktop';
import { connectWindow } from './page-ipc';
import { createWindow, PAGE_URL, registerScheme } from './window';
import { restoreBounds, watchBounds } from './window-bounds';

const pathList = z.array(z.string()).catch([]);

/** The paths to open at the start. macOS may add to them before the app is ready. */
const initialPaths = pathsInArguments();

/** This is replaced once there is a window to open paths in. */
let open = (paths: string[]): void => {
  initialPaths.push(...paths);
};

function pathsInArguments(): string[] {
  const operands = process.argv.slice(1).filter((arg) => !arg.startsWith('-'));
  // When the app is not packaged, the first operand is its own folder.
  return operands.slice(app.isPackaged ? 0 : 1).map((arg) => path.resolve(arg));
}

function start(): void {
  // The page says what the menus hold, once it has loaded.
  Menu.setApplicationMenu(null);
  const window = createWindow(__dirname, () => host.dropDrafts());
  const host: Host = new Host({
    dataFolder: dataFolder(),
    bundleFolder: __dirname,
    desktop: createDesktop(window, (id) => host.runCommand(id)),
  });
  connectWindow(host, window, (paths) => open(pathList.parse(paths)));
  open = (paths) => {
    if (window.isMinimized()) window.restore();
    window.focus();
    void host.openPaths(paths);
  };
  restoreBounds(window, host.lastSession.values.window);
  watchBounds(window, (bounds) => host.lastSession.note({ window: bounds }));
  void host.opener.begin(initialPaths);
  void window.loadURL(PAGE_URL);

  app.on('window-all-closed', () => app.quit());
  // Quitting waits for the host, which may have a write to finish.
  app.once('will-quit', (event) => {
    event.preventDefault();
    void host.close().finally(() => app.exit());
  });
}

app.setPath('userData', path.join(dataFolder(), 'window'));
if (app.requestSingleInstanceLock(initialPaths)) {
  registerScheme();
  app.on('open-file', (event, file) => {
    event.preventDefault();
    open([file]);
  });
  app.on('second-instance', (_event, _argv, _folder, paths) => open(pathList.parse(paths)));
  void app.whenReady().then(start);
} else {
  app.quit();
}
