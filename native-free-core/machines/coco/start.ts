// Puts a board into the state in which Disk BASIC's DOS command leaves it, with a boot track loaded and about to run.
import { GimeRegister } from '../../chips/gime/gime';
import { VECTORS, type Board } from './board';

const LOAD_ADDRESS = 0x2600;
/** BASIC leaves the interrupts unmasked. Its handlers are not here, so they are masked until the track has its own. */
const REGISTERS = {
  a: 0x4f,
  b: 0x53,
  x: 0x00ea,
  y: 0xc1f1,
  u: 0x02e0,
  s: 0x7f34,
  cc: 0xd4,
  dp: 0,
  pc: LOAD_ADDRESS + 2,
};
const LBRA = 0x16;
const LBRA_BYTES = 3;

/** Each entry is an address, and the bytes to write from there on. */
type Writes = [address: number, ...values: number[]][];

/** For each port of the PIAs: its direction, its data and its control. */
const PIA_PORTS = [
  { address: 0xff00, direction: 0x00, data: 0x00, control: 0x34 },
  { address: 0xff02, direction: 0xff, data: 0xff, control: 0x35 },
  { address: 0xff20, direction: 0xfe, data: 0x02, control: 0x34 },
  { address: 0xff22, direction: 0xf8, data: 0x00, control: 0x37 },
];
/** This bit of the SAM puts the screen at $0400. */
const SAM_WRITES: Writes = [[0xffc9, 0]];
const GIME_WRITES: Writes = [
  [0xffa0, 0x38, 0x39, 0x3a, 0x3b, 0x3c, 0x3d, 0x3e, 0x3f, 0x38, 0x30, 0x31, 0x32, 0x33, 0x3d, 0x35, 0x3f],
  [0xffb0, 0x12, 0x24, 0x0b, 0x07, 0x3f, 0x1f, 0x09, 0x26, 0x00, 0x12, 0x00, 0x3f, 0x00, 0x12, 0x00, 0x26],
  [GimeRegister.init0, 0xcc],
  [GimeRegister.verticalScroll, 0x0f, 0xe0],
];

function write({ bus }: Board, writes: Writes): void {
  for (const [address, ...values] of writes) values.forEach((value, index) => bus.write(address + index, value));
}

/** A CoCo 3's vectors lead to branches in RAM, which BASIC points at the CoCo 2's handlers. Level 1 relies on them. */
function vectorBranches(): Writes {
  return VECTORS.coco3.slice(1, -1).map((address, index) => {
    const offset = (VECTORS.coco2[index + 1] - address - LBRA_BYTES) & 0xffff;
    return [address, LBRA, offset >> 8, offset & 0xff];
  });
}

export function startBoot(board: Board, track: Uint8Array): void {
  for (const { address, direction, data, control } of PIA_PORTS)
    write(board, [
      [address + 1, 0],
      [address, direction, control],
      [address, data],
    ]);
  write(board, SAM_WRITES);
  if (board.gime) write(board, [...GIME_WRITES, ...vectorBranches()]);
  write(board, [[LOAD_ADDRESS, ...track]]);
  Object.assign(board.mpu.cpu, REGISTERS);
}
