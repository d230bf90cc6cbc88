// The machine's display, as a device. It wires the video chips to memory and to a monitor.
//
// A CoCo 2 has a VDG, for which the SAM finds the bytes. A CoCo 3's GIME has modes of its own, and can also stand in
// for those two chips, with colours from its palette. The display only reads the machine, and so is no part of a
// snapshot.
import { GimeRegister, Init0, type Gime } from '../../chips/gime/gime';
import { colourBurst, gimeColours, gimeMode, vdgScreenAddress, videoBank } from '../../chips/gime/video';
import { linesPerSamRow, samOffset } from '../../chips/sam/video-address';
import { FALSE_COLOURS, VDG_BORDERS, VDG_COLOURS, type Border } from '../../chips/vdg/colours';
import { isVdgGraphics, vdgBorder, vdgMode } from '../../chips/vdg/vdg';
import { DISPLAY, type DisplayDevice } from '../../common/devices';
import type { Colour } from '../../common/ntsc';
import type { Picture } from '../../common/picture';
import { Raster, type VideoMode } from '../../common/raster';
import type { Board } from './board';
import type { GuestKernel } from './kernel/guest-kernel';
import type { Monitor } from './profile';

/** Level 2 keeps what `montype` has chosen at this physical address, and sets its palettes to suit. */
const MONITOR_TYPE = { address: 0x1009, rgb: 1 };
/** The GIME does not take the border of the VDG's modes from any register. These values suit both monitors. */
const GIME_VDG_BORDERS: Record<Border, number> = { black: 0x00, green: 0x12, buff: 0x3f, orange: 0x26 };
/** The SAM finds bytes in runs of this many. */
const RUN_BYTES = 16;
const SAM_TEXT_MODE = 0;

function showsVdg({ gime }: Board): boolean {
  return !gime || gime.isSet(Init0.vdgVideo);
}

function vdgModeOf({ bus, sam, gime, pia1 }: Board, isComposite: boolean): VideoMode {
  const pins = pia1.b.output;
  const memory = gime ? videoBank(gime, bus.ram) : bus.ram;
  const start = gime ? vdgScreenAddress(gime, sam.screenAddress) : sam.screenAddress;
  // The GIME's text always has rows of 12 lines, so a CoCo 3 lacks the modes with small blocks.
  const samMode = gime && !isVdgGraphics(pins) ? SAM_TEXT_MODE : sam.videoMode;
  const linesPerRow = linesPerSamRow(samMode);
  const offsetOf = (bytesPerLine: number, line: number, column: number): number =>
    gime ? Math.floor(line / linesPerRow) * bytesPerLine + column : samOffset(samMode, bytesPerLine, line, column);
  return vdgMode({
    pins,
    linesPerRow,
    hasSixPartBlocks: !gime,
    hasFalseColours: isComposite && (!gime || colourBurst(gime) !== 'none'),
    fetchLine(line, bytes) {
      for (let column = 0; column < bytes.length; column += RUN_BYTES) {
        const address = start + offsetOf(bytes.length, line, column);
        for (let index = 0; index < RUN_BYTES; index++)
          bytes[column + index] = memory[(address + index) % memory.length];
      }
    },
  });
}

function modeOf(board: Board, isComposite: boolean): VideoMode {
  return board.gime && !showsVdg(board) ? gimeMode(board.gime, board.bus.ram) : vdgModeOf(board, isComposite);
}

function gimePalette(board: Board, gime: Gime, isComposite: boolean): Colour[] {
  const border = showsVdg(board)
    ? GIME_VDG_BORDERS[vdgBorder(board.pia1.b.output)]
    : gime.register(GimeRegister.border);
  const falseColours = colourBurst(gime) === 'inverted' ? [...FALSE_COLOURS].reverse() : FALSE_COLOURS;
  return [...[...gime.palette, border].map(gimeColours(gime, isComposite)), ...falseColours];
}

/** Gives the 16 colours of the active area, the border's, and the two false colours. */
function paletteOf(board: Board, isComposite: boolean): Uint8Array {
  const colours = board.gime
    ? gimePalette(board, board.gime, isComposite)
    : [...VDG_COLOURS, VDG_BORDERS[vdgBorder(board.pia1.b.output)], ...FALSE_COLOURS];
  return Uint8Array.from(colours.flat());
}

/** A CoCo 2 has only a television's signal. A CoCo 3 gets the monitor that its system believes it to have. */
function expectsComposite({ gime, bus }: Board, kernel: GuestKernel): boolean {
  if (!gime) return true;
  return bus.ram[MONITOR_TYPE.address] !== MONITOR_TYPE.rgb && kernel.tables()?.layout.level === 2;
}

export function displayOf(board: Board, kernel: GuestKernel, monitor: Monitor): DisplayDevice {
  const raster = new Raster();
  const picture = (): Picture => {
    const isComposite = monitor === 'auto' ? expectsComposite(board, kernel) : monitor === 'composite';
    return raster.pictureOf(modeOf(board, isComposite), paletteOf(board, isComposite));
  };
  return {
    kind: 'display',
    id: DISPLAY,
    title: 'Screen',
    frames: () => board.frames,
    mode: () => modeOf(board, false).name,
    text: () => modeOf(board, false).text?.read(),
    picture,
  };
}
