// A volume's name, which is kept in sector 0 (DD_NAM). Unlike a file's name, it may have spaces and punctuation.
import { concatBytes } from '../../../common/bytes';
import { UserError } from '../../../common/user-error';
import { nameBytes } from '../../../formats/os9/names';
import { DD_NAM } from '../../../formats/rbf/identification';
import type { Volume } from './volume';

const [NAME_OFFSET, MAX_NAME_LENGTH] = DD_NAM;

/** Returns the whole field, padded with zeros, or throws if the name does not suit it. */
export function volumeNameBytes(name: string): Uint8Array {
  if (!/^[ -~]+$/.test(name) || name.length > MAX_NAME_LENGTH)
    throw new UserError(`"${name}" cannot be a volume name: it takes 1 to ${MAX_NAME_LENGTH} plain ASCII characters`);
  return concatBytes([nameBytes(name), new Uint8Array(MAX_NAME_LENGTH - name.length)]);
}

export function setVolumeName(volume: Volume, name: string): void {
  volume.editIdentification((sector) => sector.set(volumeNameBytes(name), NAME_OFFSET));
}
