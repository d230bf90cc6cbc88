// The pieces from which the calls' schemas are made. The type `Schemas` makes a call without a schema, or a schema that
// disagrees with its call, a compile error.
import { z } from 'zod';
import { CONTAINER_FORMATS } from '@core/disks/rbf/convert';

export type Schemas<Api> = {
  [Name in keyof Api]: Api[Name] extends (...args: infer Args) => unknown ? z.ZodType<Args> : never;
};

export const text = z.string();
/** A name is any short string that a file system could be given, such as a path or an expression. */
export const name = z
  .string()
  .max(4096)
  .regex(/^[^\0]*$/);
export const names = z.array(name);
export const flag = z.boolean();
export const count = z.int().min(0);
export const byte = count.max(0xff);
export const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array);
export const container = z.enum(CONTAINER_FORMATS);
/** An element is one step of a path, which cannot lead out of its folder. */
export const element = z
  .string()
  .min(1)
  .max(255)
  .regex(/^(?!\.\.?$)[^/\0]+$/, 'a name cannot hold a slash');
export const uploads = z.array(
  z.object({ names: z.array(element).min(1), bytes: bytes.optional(), modified: z.number().optional() }),
);
export const unsaved = z.record(name, text);
export const buildOrder = z.object({
  entry: name,
  unsaved,
  isProgram: flag.optional(),
  listed: names.optional(),
  boot: name.optional(),
});
export const mode = z.enum(['run', 'debug', 'profile', 'repeat']).optional();
export const place = { file: name, line: count };

export const formatOptions = z
  .object({
    name: text,
    system: z.enum(['6809', '68k']),
    cylinders: count,
    sides: count,
    sectorsPerTrack: count,
    trackZeroSectors: count,
    totalSectors: count,
    sectorSize: count,
    clusterSize: count,
    singleDensity: flag,
    doubleTrackDensity: flag,
    allocationSize: count,
    interleave: count,
    dragon: flag,
  })
  .partial();
