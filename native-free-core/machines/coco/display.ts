// The machine's display, as a device: its mode, and the text of a text screen.
import { GimeRegister, Init0, type Gime } from '../../chips/gime/gime';
import { DISPLAY, type DisplayDevice } from '../../common/devices';
import type { Picture } from '../../common/picture';
import type { Board } from './board';

const VDG_CHARACTERS = '@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_ !"#$%&\'()*+,-./0123456789:;<=>?';
const GRAPHICS = 0x80;

function vdgText({ bus, sam, gime, pia1 }: Board): string[] | undefined {
  if (pia1.b.output & GRAPHICS) return undefined;
  const start = sam.screenAddress + (gime ? (gime.register(GimeRegister.screenHigh) & 0xe0) * 0x800 : 0);
  const characterOf = (code: number): string => {
    if (code & GRAPHICS) return ' ';
    return code & 0x40 ? VDG_CHARACTERS[code & 0x3f] : VDG_CHARACTERS[code].toLowerCase();
  };
  return Array.from({ length: 16 }, (_, row) =>
    Array.from(bus.ram.subarray(start + row * 32, start + row * 32 + 32), characterOf).join(''),
  );
}

function gimeText({ bus }: Board, gime: Gime): string[] | undefined {
  if (gime.register(GimeRegister.videoMode) & GRAPHICS) return undefined;
  const resolution = gime.register(GimeRegister.resolution);
  const columns = [32, 40, 64, 80][((resolution >> 3) & 2) | ((resolution >> 2) & 1)];
  const cellBytes = 1 + (resolution & 1);
  const start = ((gime.register(GimeRegister.screenHigh) << 8) | gime.register(GimeRegister.screenLow)) * 8;
  const rows = resolution & 0x20 ? 25 : 24;
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: columns }, (_, column) => {
      const code = bus.ram[(start + (row * columns + column) * cellBytes) % bus.ram.length] & 0x7f;
      return code < 0x20 ? ' ' : String.fromCharCode(code).replace('`', '^').replace('\x7f', '_');
    }).join(''),
  );
}

export function displayOf(board: Board): DisplayDevice {
  const { gime } = board;
  const text = (): string[] | undefined =>
    gime && !gime.isSet(Init0.vdgVideo) ? gimeText(board, gime) : vdgText(board);
  const mode = (): string => {
    const rows = text();
    if (rows) return `${rows[0].length}x${rows.length} text`;
    if (!gime || gime.isSet(Init0.vdgVideo)) return '256x192x2';
    const resolution = gime.register(GimeRegister.resolution);
    const bits = 1 << Math.min(2, resolution & 3);
    const width = ([16, 20, 32, 40, 64, 80, 128, 160][(resolution >> 2) & 7] * 8) / bits;
    return `${width}x${[192, 200, 200, 225][(resolution >> 5) & 3]}x${1 << bits}`;
  };
  const active = { x: 58, y: 25, width: 640, height: 192 };
  const blank: Picture = {
    width: 756,
    height: 243,
    aspectRatio: 4 / 3,
    pixels: new Uint8Array(756 * 243),
    palette: new Uint8Array(3),
    active,
    textArea: active,
  };
  const picture = (): Picture => blank;
  return { kind: 'display', id: DISPLAY, title: 'Screen', frames: () => board.frames, mode, text, picture };
}
