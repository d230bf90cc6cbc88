// Electron's preload script, which is the sandboxed page's only bridge to the host. The page finds it as
// `window.ferrite`.
import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { Channel } from '@main/electron/channels';
import type { Bridge } from '@main/host/api';

/** Electron before 29 has no `webUtils`, and gives the path with the file. */
function pathOf(file: File): string {
  const utilities = webUtils as typeof webUtils | undefined;
  if (utilities) return utilities.getPathForFile(file);
  // The path is read through the real getter, which refuses an object that the page has made up.
  return String(Reflect.get(File.prototype, 'path', file) ?? '');
}

const bridge: Bridge = {
  post: (message) => ipcRenderer.send(Channel.message, message),
  listen(listener) {
    ipcRenderer.on(Channel.message, (_event, message: Uint8Array) => listener(message));
  },
  openDropped(files) {
    const paths = files.map(pathOf);
    if (paths.length === 0 || paths.includes('')) return false;
    ipcRenderer.send(Channel.open, paths);
    return true;
  },
};

contextBridge.exposeInMainWorld('ferrite', bridge);
