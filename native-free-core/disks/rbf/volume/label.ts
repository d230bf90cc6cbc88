import { concatBytes } from '../../../common/bytes';
import { UserError } from '../../../common/user-error';
import { nameBytes } from '../../../formats/os9/names';
import { DD_NAM } from '../../../formats/rbf/identification';
import type { Volume } from './volume';

export function volumeNameBytes(name: string): Uint8Array {
  if (!/^[ -~]+$/.test(name) || name.length > DD_NAM[1]) {
    throw new UserError(`"${name}" cannot be a volume name: it takes 1 to ${DD_NAM[1]} plain ASCII characters`);
  }
  return concatBytes([nameBytes(name), new Uint8Array(DD_NAM[1] - name.length)]);
}

export function setVolumeName(volume: Volume, name: string): void {
  volume.editIdentification((sector) => sector.set(volumeNameBytes(name), DD_NAM[0]));
}
