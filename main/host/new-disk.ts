// Writes the image for the workbench's New Disk. Where that replaces a file, nothing but a single volume may be lost
// with it.
import path from 'node:path';
import { UserError } from '@core/common/user-error';
import type { ContainerFormat } from '@core/disks/containers/container';
import { containerForName } from '@core/disks/containers/extensions';
import type { formatVolume } from '@core/disks/rbf/format';
import { realPathOf } from '../platform/host-files';
import { contentsOfImage, formatImage } from '../platform/whole-images';
import type { Drive } from './api';

/** The image of a larger disk is left short and grows as it is used, since writing all of it would take long. */
const MAX_FULL_LENGTH_BYTES = 16 * 1024 * 1024;

export interface NewDisk {
  volume: ReturnType<typeof formatVolume>;
  container: ContainerFormat;
}

/** If the file exists, the user must already have agreed to replace it. */
export function writeNewDisk(file: string, { volume, container }: NewDisk, openDrives: readonly Drive[]): void {
  const name = path.basename(file);
  if (openDrives.some(({ image }) => image === realPathOf(file)))
    throw new UserError(`${name} is open. Eject it first, or choose another name.`);

  const oldParts = contentsOfImage(file);
  if (oldParts.length > 1) throw new UserError(`${name} holds ${oldParts.join(', and ')}. Choose another name.`);

  const named = containerForName(name);
  if (named !== 'raw' && named !== container)
    throw new UserError(
      `${name} is named like a ${named.toUpperCase()} image. Choose that container, or another name.`,
    );

  formatImage(file, { volume, container, fullLength: volume.size <= MAX_FULL_LENGTH_BYTES, force: true });
}
