// Makes the gallery's example disk, so that there is a disk to try before the user has one. All that is on it is
// Ferrite's own: the examples' sources, and the programs that are built from them when the disk is first opened.
import { concatBytes } from '@core/common/bytes';
import { baseName, stemOf, type SourceFiles } from '@core/common/source-files';
import { convertLineEnds } from '@core/common/text';
import type { Program } from '@core/common/toolchain';
import { newImage } from '@core/disks/rbf/convert';
import { Disk } from '@core/disks/rbf/disk';
import { ImageDriver } from '@core/disks/rbf/driver/image-driver';
import { formatVolume } from '@core/disks/rbf/format';
import { makeDirectory, writeFile } from '@core/disks/rbf/volume/tree';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { joinPath } from '@core/formats/rbf/paths';
import { toolchainOfSource } from '@core/targets/targets';
import { now } from '../platform/time';
import { installProgram } from '../session/install';
import { COMMANDS_DIRECTORY } from '../session/mounts';

/** Each of these paths starts in examples/. */
const PROGRAMS = ['hello/hello.asm', 'greet/greet.a', 'sieve/sieve.a'];
const TEXTS_BY_DIRECTORY = {
  '/': ['disk/startup', 'disk/ReadMe'],
  '/SRC': [...PROGRAMS, 'c-queens/queens.c', 'disk/guess.b09'],
};

/** `read` gives the bytes of an example's file. */
export async function exampleImage(read: SourceFiles['read']): Promise<Uint8Array> {
  const programs = await Promise.all(PROGRAMS.map((source) => build(source, read)));
  const blank = newImage(formatVolume({ name: 'Ferrite examples' }, now()), 'raw', true);
  const store = new MemoryStore('the example disk', concatBytes([...blank]));
  new Disk(new ImageDriver(store), now).change('Fill', (volume) => {
    for (const program of programs) installProgram(volume, COMMANDS_DIRECTORY, program);
    for (const [directory, files] of Object.entries(TEXTS_BY_DIRECTORY)) {
      makeDirectory(volume, directory);
      for (const file of files)
        writeFile(volume, joinPath(directory, baseName(file)), convertLineEnds(read(file), '\r'));
    }
  });
  return store.bytes;
}

async function build(source: string, read: SourceFiles['read']): Promise<Program> {
  const toolchain = await toolchainOfSource(source).load();
  const files: SourceFiles = { read, folderOf: () => '.', find: () => undefined };
  const name = stemOf(source);
  const { program } = toolchain.build({ name, moduleName: name, sources: [source], files, folder: '.', now: now() });
  if (!program) throw new Error(`the example ${source} does not build`);
  return program;
}
