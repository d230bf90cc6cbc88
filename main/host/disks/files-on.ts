import { MAX_SEARCHED_BYTES } from '@core/common/search';
import { isDirectory } from '@core/formats/os9/attributes';
import { rootOf } from '@core/disks/rbf/volume/tree';
import { walk } from '@core/disks/rbf/volume/walk';
import { joinImagePath } from '../../platform/files';
import type { OpenDrive } from './drives';

/** Each file that is small enough to search, as `image,path`, with the means to read it. */
export function* filesOn(drives: readonly OpenDrive[]): Generator<[file: string, read: () => Uint8Array]> {
  for (const {
    image,
    disk: { volume },
  } of drives.filter(({ problem }) => problem === undefined)) {
    for (const { node, file } of walk(volume, rootOf(volume)))
      if (file && !isDirectory(file) && file.size <= MAX_SEARCHED_BYTES)
        yield [joinImagePath(image, node.path), () => volume.read(file)];
  }
}
