// Works out what has changed on a display since it was last looked at, so that only that is sent to the page.
import type { DisplayDevice } from '@core/common/devices';
import type { ScreenUpdate } from './api';

export class ScreenDifferences {
  private text: string | undefined | null = null;

  /** Returns nothing if nothing has changed. */
  of(display: DisplayDevice): ScreenUpdate | undefined {
    const rows = display.text();
    const text = rows?.join('\n');
    if (text === this.text) return undefined;
    this.text = text;
    const active = { x: 0, y: 0, width: 4, height: 3 };
    return {
      format: { ...active, aspectRatio: 4 / 3, active, palette: new Uint8Array(3) },
      bands: [],
      text: rows ?? null,
    };
  }
}
