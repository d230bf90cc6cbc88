import { hex } from '../../../common/format';
import { SYSTEM_NAMES } from './defs';
import { HEADERS } from './headers';

/** Ferrite's own assemblers know these names without a file. This is for guests, and for people to read. */
export const DEFS_SOURCE = Object.entries(SYSTEM_NAMES)
  .map(([name, value]) => `${name} equ $${hex(value, 2)}\n`)
  .join('');

/** By the names that diagnostics give them. */
export const BUILT_IN_SOURCES: ReadonlyMap<string, string> = new Map(
  [...HEADERS, ['os9defs.a', DEFS_SOURCE]].map(([name, text]) => [`<${name}>`, text]),
);
