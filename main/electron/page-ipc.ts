// Connects the window's page to the host, over Electron's IPC. Messages from anything but that page are ignored.
import { ipcMain, type BrowserWindow, type IpcMainEvent } from 'electron';
import type { Host } from '../host/host';
import { decodeMessage, encodeMessage } from '../host/wire';
import { Channel } from './channels';
import { PAGE_URL } from './window';

/** `onDrop` is given the preload's list of dropped files, which has not been checked. */
export function connectWindow(host: Host, window: BrowserWindow, onDrop: (paths: unknown) => void): void {
  const { webContents } = window;
  const isFromPage = (event: IpcMainEvent): boolean =>
    event.sender === webContents && event.senderFrame?.url === PAGE_URL;
  let listener: ((message: Uint8Array) => void) | undefined;
  let disconnect: (() => void) | undefined;

  ipcMain.on(Channel.message, (event, message: unknown) => {
    if (isFromPage(event) && message instanceof Uint8Array) listener?.(message);
  });
  ipcMain.on(Channel.open, (event, paths: unknown) => {
    if (isFromPage(event)) onDrop(paths);
  });

  // A page that is loaded again starts with a connection of its own.
  webContents.on('did-start-loading', () => {
    disconnect?.();
    disconnect = host.connect<Uint8Array>({
      post(message) {
        if (!window.isDestroyed()) webContents.send(Channel.message, message);
      },
      listen(wanted) {
        listener = wanted;
      },
      encode: encodeMessage,
      decode: decodeMessage,
    });
  });
}
