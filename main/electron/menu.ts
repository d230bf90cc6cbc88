import { Menu, type MenuItemConstructorOptions } from 'electron';
import type { MenuItem } from '../host/api';

/** The native menus, from the page's list of commands. The page handles the keys itself. */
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
    // Elsewhere these keys work without a menu, and one that took them would keep Ctrl-C from the terminal.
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
        // F11 is the debugger's.
        { role: 'togglefullscreen', accelerator: mac ? 'Control+Command+F' : 'Control+Shift+F11' },
      ],
    },
    { role: 'help', submenu: entries('Help') },
  ]);
}
