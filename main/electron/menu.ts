// Makes the native menus from the page's list of commands. The menus only show the shortcuts: the page handles the keys
// itself.
import { Menu, type MenuItemConstructorOptions } from 'electron';
import type { MenuItem } from '../host/api';

export function buildMenu(items: readonly MenuItem[], run: (id: string) => void): Menu {
  const mac = process.platform === 'darwin';
  const entries = (menu: string): MenuItemConstructorOptions[] =>
    items
      .filter((item) => item.menu === menu)
      .map(({ id, title, shortcut, enabled }) => ({
        label: title,
        enabled,
        accelerator: shortcut?.replace('Mod', 'CommandOrControl'),
        registerAccelerator: false,
        click: () => run(id),
      }));
  const separator = { type: 'separator' } as const;
  return Menu.buildFromTemplate([
    ...(mac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        ...entries('File'),
        separator,
        { role: mac ? 'close' : 'quit', accelerator: mac ? 'Command+Shift+W' : 'Control+Shift+Q' },
      ],
    },
    // Only macOS needs a menu for cut, copy and paste. Elsewhere such a menu would keep Ctrl-C from the terminal.
    ...(mac ? [{ role: 'editMenu' } as const] : []),
    { label: '&Go', submenu: entries('Go') },
    { label: '&Run', submenu: entries('Run') },
    { label: 'De&bug', submenu: entries('Debug') },
    { label: '&Disk', submenu: entries('Disk') },
    {
      label: '&View',
      submenu: [
        ...entries('View'),
        separator,
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'resetZoom' },
        // The usual key, F11, steps into a call in the debugger.
        { role: 'togglefullscreen', accelerator: mac ? 'Control+Command+F' : 'Control+Shift+F11' },
      ],
    },
    { role: 'help', submenu: entries('Help') },
  ]);
}
