// What the host can do only in Electron: the system's file dialogs, its trash, drags out of the window, and native
// menus.
import path from 'node:path';
import { app, dialog, Menu, nativeImage, shell, type BrowserWindow } from 'electron';
import { IMAGE_EXTENSIONS } from '@core/disks/containers/extensions';
import type { Desktop } from '../host/host';
import { buildMenu } from './menu';

const DRAG_ICON_SIZE = 24;
/** macOS refuses a drag without an icon, so there is a plain square. These are its blue, green, red and opacity. */
const DRAG_ICON_COLOUR = [0x2b, 0x6a, 0xd9, 0xff];

export function createDesktop(window: BrowserWindow, runCommand: (id: string) => void): Desktop {
  let lastFolder = app.getPath('home');
  return {
    trash: (file) => shell.trashItem(file),
    async chooseToOpen(kind) {
      const { filePaths } = await dialog.showOpenDialog(window, {
        defaultPath: lastFolder,
        properties: kind === 'folder' ? ['openDirectory'] : ['openFile', 'multiSelections'],
        filters: [
          { name: 'All files', extensions: ['*'] },
          { name: 'Disk images', extensions: IMAGE_EXTENSIONS.map((extension) => extension.slice(1)) },
        ],
      });
      if (filePaths.length > 0) lastFolder = path.dirname(filePaths[0]);
      return filePaths;
    },

    async chooseToSave(fileName) {
      const { canceled, filePath } = await dialog.showSaveDialog(window, {
        defaultPath: path.join(lastFolder, fileName),
        properties: ['showOverwriteConfirmation'],
      });
      return canceled ? undefined : filePath;
    },

    startDrag(files) {
      const pixels = Buffer.alloc(4 * DRAG_ICON_SIZE ** 2, Buffer.from(DRAG_ICON_COLOUR));
      window.webContents.startDrag({
        file: files[0],
        files,
        icon: nativeImage.createFromBitmap(pixels, { width: DRAG_ICON_SIZE, height: DRAG_ICON_SIZE }),
      });
    },

    paste: () => window.webContents.paste(),
    setMenu: (items) => Menu.setApplicationMenu(buildMenu(items, runCommand)),
  };
}
