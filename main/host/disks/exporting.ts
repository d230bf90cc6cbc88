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

/** Each of the paths with all that is in it, under its own name. */
export function selectedItems(volume: Volume, paths: readonly string[]): Item[] {
  return paths.flatMap((path) => {
    const node = locate(volume, path);
    const items = diskItems(volume, node, (problem) => {
      throw new UserError(problem);
    });
    return items.map((item) => ({ ...item, names: [node.entry.name || stemOf(volume.driver.name), ...item.names] }));
  });
}

function requireModest(bytes: number): void {
  if (bytes > MAX_TRANSFER_BYTES)
    throw new UserError(
      `That is ${byteSize(bytes)}, and the window handles ${byteSize(MAX_TRANSFER_BYTES)} at a time. Use "ferrite disk" for more.`,
    );
}

export function exportFiles({ disk }: OpenDrive, paths: readonly string[], convert: boolean, tick: Tick): Download {
  const items = selectedItems(disk.refresh(), paths);
  requireModest(items.reduce((sum, { size }) => sum + size, 0));
  const safePath = ({ names }: Item): string => names.map((name) => hostName(name, true)).join('/');
  const content = (item: Item): Uint8Array => {
    const bytes = item.read().slice();
    return convert && isText(bytes) ? convertLineEnds(bytes, os.EOL as LineEnd) : bytes;
  };
  if (items.length === 1 && !items[0].directory) return { name: safePath(items[0]), bytes: content(items[0]) };
  const entries = items.map((item, index) => {
    tick(index, items.length);
    return item.directory
      ? ([`${safePath(item)}/`, new Uint8Array(0)] as const)
      : ([safePath(item), content(item)] as const);
  });
  return {
    name: `${paths.length === 1 ? safePath(items[0]) : stemOf(disk.name)}.zip`,
    bytes: zipSync(Object.fromEntries(entries)),
  };
}

export function exportImage({ disk }: OpenDrive, format: ContainerFormat | null): Download {
  disk.flush();
  const { id, driver } = disk.refresh();
  if (!(driver instanceof ImageDriver)) throw new UserError(`${disk.name} is no image.`);
  if (format === null) {
    // The store is read, and not the host's file, since that may hold a half-made change which the store hides.
    requireModest(driver.store.size);
    return { name: disk.name, bytes: driver.store.read(0, driver.store.size) };
  }
  requireModest(id.DD_TOT * id.sectorSize);
  const name = `${stemOf(disk.name)}.${format === 'raw' ? 'dsk' : format}`;
  const bytes = concatBytes([...inContainer(driver.container, id, format)]);
  return { name, bytes, losses: conversionLosses(driver, id, 'The copy') };
}
