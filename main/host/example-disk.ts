// Makes the gallery's disks, so that there are disks to try and to boot before the user has any. All that is on them is
// Ferrite's own: the examples' sources, and the programs that are built from them when a disk is first opened.
import { concatBytes } from '@core/common/bytes';
import { baseName, stemOf, type SourceFiles } from '@core/common/source-files';
import { convertLineEnds } from '@core/common/text';
import type { Program } from '@core/common/toolchain';
import { installBootTrack } from '@core/disks/rbf/boot';
import { newImage } from '@core/disks/rbf/convert';
import { Disk } from '@core/disks/rbf/disk';
import { ImageDriver } from '@core/disks/rbf/driver/image-driver';
import { formatVolume } from '@core/disks/rbf/format';
import { makeDirectory, writeFile } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { joinPath } from '@core/formats/rbf/paths';
import { assembleBootTrack } from '@core/targets/boot-code';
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

const BOOT_TRACK = 'waves/waves.asm';
const BOOT_DISK_TEXTS = ['waves/ReadMe', BOOT_TRACK];

/** Gives the bytes of an example's file. */
type Read = SourceFiles['read'];

export async function exampleImage(read: Read): Promise<Uint8Array> {
  const programs = await Promise.all(PROGRAMS.map((source) => build(source, read)));
  return filledImage('Ferrite examples', (volume) => {
    for (const program of programs) installProgram(volume, COMMANDS_DIRECTORY, program);
    for (const [directory, files] of Object.entries(TEXTS_BY_DIRECTORY)) writeTexts(volume, directory, files, read);
  });
}

export async function bootImage(read: Read): Promise<Uint8Array> {
  const track = await assembleBootTrack(BOOT_TRACK, filesOf(read), now());
  if (!track) throw new Error(`the example ${BOOT_TRACK} does not build`);
  return filledImage('Waves', (volume) => {
    installBootTrack(volume, track, {});
    writeTexts(volume, '/', BOOT_DISK_TEXTS, read);
  });
}

function filledImage(name: string, fill: (volume: Volume) => void): Uint8Array {
  const blank = newImage(formatVolume({ name }, now()), 'raw', true);
  const store = new MemoryStore('the example disk', concatBytes([...blank]));
  new Disk(new ImageDriver(store), now).change('Fill', fill);
  return store.bytes;
}

function writeTexts(volume: Volume, directory: string, files: readonly string[], read: Read): void {
  makeDirectory(volume, directory);
  for (const file of files) writeFile(volume, joinPath(directory, baseName(file)), convertLineEnds(read(file), '\r'));
}

function filesOf(read: Read): SourceFiles {
  return { read, folderOf: () => '.', find: () => undefined };
}

async function build(source: string, read: Read): Promise<Program> {
  const toolchain = await toolchainOfSource(source).load();
  const files = filesOf(read);
  const name = stemOf(source);
  const { program } = toolchain.build({ name, moduleName: name, sources: [source], files, folder: '.', now: now() });
  if (!program) throw new Error(`the example ${source} does not build`);
  return program;
}
