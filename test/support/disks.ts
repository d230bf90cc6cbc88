import { isDirectory } from '@core/os9/formats/attributes';
import { checkVolume } from '@core/rbf/check/check';
import { describeFinding, SEVERITY } from '@core/rbf/check/findings';
import type { ContainerFormat } from '@core/rbf/containers/container';
import { newImage } from '@core/rbf/convert';
import { Disk } from '@core/rbf/disk';
import { ImageDriver } from '@core/rbf/driver/image-driver';
import { formatVolume } from '@core/rbf/format';
import type { FormatOptions } from '@core/rbf/format-options';
import type { ImageStore } from '@core/rbf/storage/image-store';
import { MemoryStore } from '@core/rbf/storage/memory-store';
import { parentPath } from '@core/rbf/volume/paths';
import { contentOf, locate, makeDirectory, rootOf, writeFile } from '@core/rbf/volume/tree';
import { walk } from '@core/rbf/volume/walk';
import { bytesOf, NOW, textOf } from './files';

export const blankImage = (options: FormatOptions = {}, container: ContainerFormat = 'raw', fullLength = true) =>
  new Uint8Array(Buffer.concat([...newImage(formatVolume(options, NOW), container, fullLength)]));

export const diskOn = (store: ImageStore, offset?: number) => new Disk(new ImageDriver(store, offset), () => NOW);

export function open(image: Uint8Array, offset?: number) {
  const store = new MemoryStore('test.dsk', image.slice());
  return Object.assign(diskOn(store, offset), { store });
}

export function put(disk: Disk, files: Record<string, string | Uint8Array>) {
  disk.change('put', (volume) => {
    for (const [path, content] of Object.entries(files)) {
      makeDirectory(volume, parentPath(path));
      writeFile(volume, path, bytesOf(content), { replace: true });
    }
  });
}

export function diskWith(files: Record<string, string | Uint8Array>, options: FormatOptions = {}) {
  const disk = open(blankImage(options));
  put(disk, files);
  return disk;
}

/** Every path below the root with its content, which for a directory is null. */
export function treeOf({ volume }: Disk) {
  const steps = [...walk(volume, rootOf(volume))].slice(1);
  return Object.fromEntries(
    steps.map(({ node, file }) => [node.path, file && isDirectory(file) ? null : textOf(contentOf(volume, node))]),
  );
}

export const fileAt = ({ volume }: Disk, path: string) => volume.descriptor(locate(volume, path).entry.id);

export const faultsOf = ({ volume }: Disk) =>
  checkVolume(volume)
    .findings.filter(({ kind }) => SEVERITY[kind] !== 'note')
    .map(describeFinding);
