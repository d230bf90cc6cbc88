// A program on its way from a build thread, through the host, to the machine's thread. Its debugging information is
// thousands of small objects, and copying those at each crossing takes as long as an incremental build. So they travel
// as one array of bytes, which is unpacked when it is first wanted. A run that ends well never wants it.
import v8 from 'node:v8';
import type { DebugInfo } from '@core/common/debug-info';
import type { BuiltImage } from '@core/common/program-images';
import type { Program } from '@core/common/toolchain';

export interface PackedProgram extends Omit<Program, 'debug'> {
  packedDebug?: Uint8Array;
}

export function packProgram({ debug, ...program }: Program): PackedProgram {
  return { ...program, packedDebug: debug && v8.serialize(debug) };
}

export function unpackProgram({ packedDebug, ...program }: PackedProgram): Program {
  let unpacked: DebugInfo | undefined;
  return {
    ...program,
    get debug() {
      unpacked ??= packedDebug && (v8.deserialize(packedDebug) as DebugInfo);
      return unpacked;
    },
  };
}

export const packImages = (images: readonly BuiltImage[]): Uint8Array => v8.serialize(images);
export const unpackImages = (packed: Uint8Array): BuiltImage[] => v8.deserialize(packed) as BuiltImage[];
