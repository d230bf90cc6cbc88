// Lists the files on the open disks, for the workbench's Search and for going to a file by its name.
import { MAX_SEARCHED_BYTES } from '@core/common/search';
import { isDirectory } from '@core/formats/os9/attributes';
import { rootOf } from '@core/disks/rbf/volume/tree';
import { walk } from '@core/disks/rbf/volume/walk';
import { joinImagePath } from '../../platform/files';
import type { OpenDrive } from './drives';

/** Yields each file that is small enough to search, as `image,path`, with a function that reads it. */
export function* filesOn(drives: readonly OpenDrive[]): Generator<[file: string, read: () => Uint8Array]> {
  for (const { image, disk, problem } of drives) {
    if (problem !== undefined) continue;
    const { volume } = disk;
    for (const { node, file } of walk(volume, rootOf(volume))) {
      if (file && !isDirectory(file) && file.size <= MAX_SEARCHED_BYTES)
        yield [joinImagePath(image, node.path), () => volume.read(file)];
    }
  }
}
