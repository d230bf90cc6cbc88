// The window's size and place, which are kept from one start to the next.
import { screen, type BrowserWindow } from 'electron';
import type { WindowBounds } from '../host/last-session';

/** Puts the window where it was, but wholly on a screen: the one that it was on may be gone, or smaller. */
export function restoreBounds(window: BrowserWindow, bounds: WindowBounds | undefined): void {
  if (!bounds) return;
  const area = screen.getDisplayMatching(bounds).workArea;
  const width = Math.min(bounds.width, area.width);
  const height = Math.min(bounds.height, area.height);
  const x = Math.max(area.x, Math.min(bounds.x, area.x + area.width - width));
  const y = Math.max(area.y, Math.min(bounds.y, area.y + area.height - height));
  window.setBounds({ x, y, width, height });
  if (bounds.isMaximised) window.maximize();
}

export function watchBounds(window: BrowserWindow, onChange: (bounds: WindowBounds) => void): void {
  const report = (): void => onChange({ ...window.getNormalBounds(), isMaximised: window.isMaximized() });
  window.on('resize', report).on('move', report).on('maximize', report).on('unmaximize', report);
}
