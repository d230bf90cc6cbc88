// A boot track that fills memory with a pattern, and the settings of the video chips under which it has been shown to
// MAME 0.251, as a CoCo 3 with an RGB monitor and as a CoCo 2B. test/fixtures/coco-screens.json has MAME's answers.
// docs/coco-video.md lists the settings in which Ferrite differs, and those are left out.
import { createHash } from 'node:crypto';

/** Fills $4000-$DFFF with bytes that do not repeat at any stride that a screen has. */
export const PATTERN_TRACK = ` orcc #$50
 lds #$2600
 sta $FFDF
 ldx #$4000
 ldu #1
fill tfr u,d
 aslb
 rola
 bcc same
 eora #$10
 eorb #$21
same addd #$3779
 tfr d,u
 sta ,x+
 cmpx #$E000
 bne fill`;
export const PATTERN_FRAMES = 130;

export type Write = [address: number, value: number];
export interface VideoCase {
  name: string;
  machine: 'coco3' | 'coco2';
  writes: Write[];
  /** The width of a text cell in dots. Only the last dot of each is compared, since no font has ink there. */
  cellDots?: number;
}

const hex = (value: number) => value.toString(16).toUpperCase().padStart(2, '0');
const range = (count: number) => Array.from({ length: count }, (_, index) => index);
/** Sixteen different colours, of which none is the border's. */
const PALETTE = range(16).map((index): Write => [0xffb0 + index, (index * 7 + 5) % 64]);
const BORDER = 0x39;

/** The registers from $FF98 to $FF9F. The screen is at the pattern unless they say otherwise. */
export function gimeWrites({ mode = 0x80, resolution = 0, bank = 0, scroll = 0, address = 0x74000, offset = 0 }) {
  const values = [mode, resolution, BORDER, bank, scroll, address >> 11, (address >> 3) & 0xff, offset];
  return [[0xff90, 0x4c], ...values.map((value, index) => [0xff98 + index, value]), ...PALETTE] as Write[];
}

export function vdgWrites(pins: number, samMode: number, address = 0x4000): Write[] {
  const bits = samMode | ((address / 512) << 3);
  return [[0xff22, pins], ...range(10).map((bit): Write => [0xffc0 + 2 * bit + ((bits >> bit) & 1), 0])];
}

function gimeCase(registers: Parameters<typeof gimeWrites>[0]): VideoCase {
  const { mode = 0x80, resolution = 0 } = registers;
  const name = Object.entries(registers).map(([key, value]) => `${key} $${hex(value)}`);
  const textDots = resolution & 0x10 ? 8 : 16;
  const cellDots = mode & 0x80 ? undefined : textDots;
  return { name: `GIME ${name.join(', ')}`, machine: 'coco3', writes: gimeWrites(registers), cellDots };
}

function vdgCase(machine: VideoCase['machine'], pins: number, samMode: number, address = 0x70000): VideoCase {
  const gime: Write[] = [...gimeWrites({ mode: 0, scroll: 0x0f, address }), [0xff90, 0xcc]];
  return {
    name: `${machine} VDG $${hex(pins)}, SAM ${samMode}${address === 0x70000 ? '' : `, address $${hex(address)}`}`,
    machine,
    writes: [...(machine === 'coco3' ? gime : []), ...vdgWrites(pins, samMode)],
    cellDots: pins & 0x80 ? undefined : 16,
  };
}

/** The SAM's mode that goes with each of the VDG's graphics modes. */
const SAM_MODES = [1, 1, 2, 3, 4, 5, 6, 6];

function vdgCases(machine: VideoCase['machine']): VideoCase[] {
  const settings = [
    ...range(16).map((index) => [index << 3, 0]),
    ...range(16).map((index) => [0x80 | (index << 3), SAM_MODES[index >> 1]]),
    ...[0x00, 0xd0, 0xe0].flatMap((pins) => range(8).map((samMode) => [pins, samMode])),
  ];
  const differs = ([pins, samMode]: number[]) =>
    machine === 'coco3' ? pins >= 0x80 && samMode === 1 : pins === 0xd0 && samMode % 2 === 0;
  return settings.filter((setting) => !differs(setting)).map(([pins, samMode]) => vdgCase(machine, pins, samMode));
}

const ALL = [
  ...range(32)
    .filter((resolution) => resolution !== 0x18 && resolution !== 0x1c)
    .map((resolution) => gimeCase({ resolution })),
  ...[0x3e, 0x7e].map((resolution) => gimeCase({ resolution })),
  ...range(8).map((lines) => gimeCase({ mode: 0x80 | lines, resolution: 0x15 })),
  ...[...range(32), 0x35, 0x75].map((resolution) => gimeCase({ mode: 3, resolution })),
  ...range(7).map((mode) => gimeCase({ mode, resolution: 0x15 })),
  ...[0x03, 0x7f, 0x80, 0x85, 0xf0].flatMap((offset) => [
    gimeCase({ mode: 0x82, resolution: 0x1e, offset }),
    gimeCase({ mode: 3, resolution: 0x15, offset }),
  ]),
  gimeCase({ resolution: 0x15, address: 0x74a38 }),
  gimeCase({ resolution: 0x15, bank: 1 }),
  ...vdgCases('coco3'),
  ...[0x70108, 0x71e00].map((address) => vdgCase('coco3', 0xe0, 6, address)),
  ...vdgCases('coco2'),
];
export const VIDEO_CASES = [...new Map(ALL.map((each) => [each.name, each])).values()];

/** MAME's picture lacks the last of 640 dots. */
const DOTS_SHOWN = 639;

/** Sums up the colours of an active area, which `colourAt` gives by name. */
export function digestOf(
  { cellDots = 1 }: VideoCase,
  { width, height }: { width: number; height: number },
  colourAt: (x: number, y: number) => string,
) {
  const dots = range(Math.min(width, DOTS_SHOWN)).filter((x) => (x + 1) % cellDots === 0);
  const hash = createHash('sha1');
  for (const y of range(height)) hash.update(dots.map((x) => colourAt(x, y)).join());
  return hash.digest('hex').slice(0, 12);
}
