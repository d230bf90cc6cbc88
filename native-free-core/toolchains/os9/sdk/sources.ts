// The built-in definitions as texts that can be shown: for the editor, and for the DEFS directory of the emulated
// system.
import { hex } from '../../../common/format';
import { SYSTEM_NAMES } from './defs';
import { HEADERS } from './headers';

/** The system's names as `equ` lines. Ferrite's assemblers need no such file, but people and guest programs read it. */
export const DEFS_SOURCE = Object.entries(SYSTEM_NAMES)
  .map(([name, value]) => `${name} equ $${hex(value, 2)}\n`)
  .join('');

/** The headers and the defs, by the names that diagnostics give them, such as `<stdio.h>`. */
export const BUILT_IN_SOURCES: ReadonlyMap<string, string> = new Map(
  [...HEADERS, ['os9defs.a', DEFS_SOURCE]].map(([name, text]) => [`<${name}>`, text]),
);
