// Makes what the user saves from a disk in the workbench: one file, a zip of several, or a copy of the whole image.
// The result goes to the page as a single message, so its size is limited.
import os from 'node:os';
import { zipSync } from 'fflate';
import { concatBytes } from '@core/common/bytes';
import { byteSize } from '@core/common/format';
import { stemOf } from '@core/common/source-files';
import { convertLineEnds, type LineEnd } from '@core/common/text';
import { UserError } from '@core/common/user-error';
import { isText } from '@core/targets/files';
import type { ContainerFormat } from '@core/disks/containers/container';
import { conversionLosses, inContainer } from '@core/disks/rbf/convert';
import { ImageDriver } from '@core/disks/rbf/driver/image-driver';
import { hostName } from '@core/formats/rbf/names';
import { locate } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { diskItems, type Item } from '../../platform/transfer';
import type { Download } from '../api';
import type { OpenDrive } from './drives';
import type { Tick } from './jobs';

export const MAX_TRANSFER_BYTES = 256 * 1024 * 1024;

/** Lists each of the paths, and all that is in it, for copying. The root has no name, so it takes the image's. */
export function selectedItems(volume: Volume, paths: readonly string[]): Item[] {
  return paths.flatMap((path) => {
    const node = locate(volume, path);
    const items = diskItems(volume, node, (problem) => {
      throw new UserError(problem);
    });
    return items.map((item) => ({ ...item, names: [node.entry.name || stemOf(volume.driver.name), ...item.names] }));
  });
}

function requireTransferable(bytes: number): void {
  if (bytes > MAX_TRANSFER_BYTES)
    throw new UserError(
      `That is ${byteSize(bytes)}, and the window handles ${byteSize(MAX_TRANSFER_BYTES)} at a time. Use "ferrite disk" for more.`,
    );
}

/** Returns a single file as itself, and anything more as a zip. `convert` gives text files the host's line ends. */
export function exportFiles({ disk }: OpenDrive, paths: readonly string[], convert: boolean, tick: Tick): Download {
  const items = selectedItems(disk.preview(), paths);
  requireTransferable(items.reduce((sum, { size }) => sum + size, 0));
  const safePath = ({ names }: Item): string => names.map((name) => hostName(name, true)).join('/');
  const content = (item: Item): Uint8Array => {
    const bytes = item.read().slice();
    return convert && isText(bytes) ? convertLineEnds(bytes, os.EOL as LineEnd) : bytes;
  };
  if (items.length === 1 && !items[0].directory) return { name: safePath(items[0]), bytes: content(items[0]) };
  const entries: [path: string, bytes: Uint8Array][] = [];
  for (const [index, item] of items.entries()) {
    tick(index, items.length);
    if (item.directory) entries.push([`${safePath(item)}/`, new Uint8Array(0)]);
    else entries.push([safePath(item), content(item)]);
  }
  const stem = paths.length === 1 ? safePath(items[0]) : stemOf(disk.name);
  return { name: `${stem}.zip`, bytes: zipSync(Object.fromEntries(entries)) };
}

/** Returns a copy of the image in another container format, or byte for byte if `format` is null. */
export function exportImage({ disk }: OpenDrive, format: ContainerFormat | null): Download {
  disk.flush();
  const { id, driver } = disk.refresh();
  if (!(driver instanceof ImageDriver)) throw new UserError(`${disk.name} is no image.`);
  if (format === null) {
    // The store is read, and not the host's file, since that may hold a half-made change which the store hides.
    requireTransferable(driver.store.size);
    return { name: disk.name, bytes: driver.store.read(0, driver.store.size) };
  }
  requireTransferable(id.DD_TOT * id.sectorSize);
  const name = `${stemOf(disk.name)}.${format === 'raw' ? 'dsk' : format}`;
  const bytes = concatBytes([...inContainer(driver.container, id, format)]);
  return { name, bytes, losses: conversionLosses(driver, id, 'The copy') };
}
