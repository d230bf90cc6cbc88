// C programs that reach a device, and their traces as text: "r0 r1 w0 w1" is its first word read and then written.
import { TRACE_SWITCH, type Access } from './bus-trace';

export const DEVICE = 0x7000;
const DEVICE_BYTES = 0x100;
export const SWITCH = `*(volatile char *)${TRACE_SWITCH} = 1;`;
export const DECLARATIONS = `
  typedef volatile char reg;
  typedef char pair[2];
  struct port { char status, data; int count; char list[2]; };
  struct mixed { char plain; volatile char flag; };
  struct fields { unsigned high : 4, middle : 8; int low : 4; unsigned whole : 16; };
  struct nameless { volatile struct { char inner; }; };
  int x, zero; long wide; double real; struct port copy; struct mixed small;
  nothing() {}`;

export const isOfDevice = ({ address }: Access) => address >= DEVICE && address < DEVICE + DEVICE_BYTES;
export const written = (trace: Access[]) =>
  trace
    .filter(isOfDevice)
    .map(({ kind, address }) => kind + (address - DEVICE).toString(16))
    .join(' ');

/** The statements reach the device as `p`, which points to `type`: first a parameter, then a cast constant. */
export function sourcesFor(type: string, statements: string) {
  const main = `main() { ${SWITCH} f(${DEVICE}); ${SWITCH} }`;
  return [
    `${DECLARATIONS}\nf(p) ${type} *p; { ${statements} nothing(); }\n${main}`,
    `${DECLARATIONS}\n#define p ((${type} *)${DEVICE})\nvoid f() { ${statements} }\n${main}`,
  ];
}

export const each = (kind: string, length: number, start = 0) =>
  Array.from({ length }, (_, index) => kind + (start + index).toString(16)).join(' ');
