// Assembles a boot track. It is a plain image of memory, whereas a toolchain builds only programs for a system to load.
import type { SourceFiles } from '../common/source-files';

/** Gives nothing if the source has errors. */
export async function assembleBootTrack(
  source: string,
  files: SourceFiles,
  now: Date,
): Promise<Uint8Array | undefined> {
  const { assembleAbsolute } = await import('../toolchains/os9/asm/absolute/absolute');
  return assembleAbsolute({ sources: [source], files, folder: '.', now, format: 'raw' }).output;
}
