// What the names of image files say. A name is only a hint of what a user means: an image is judged by its content.
import { extensionOf } from '../../common/source-files';
import { UserError } from '../../common/user-error';
import type { ContainerFormat } from './container';

const CONTAINER_BY_EXTENSION: Record<string, ContainerFormat | undefined> = {
  '.jvc': 'jvc',
  '.vdk': 'vdk',
  '.dmk': 'dmk',
  '.imd': 'imd',
  '.sdf': 'sdf',
};

/** The first four are all used for raw images, and .dsk for any kind. */
export const IMAGE_EXTENSIONS = ['.dsk', '.os9', '.img', '.vhd', ...Object.keys(CONTAINER_BY_EXTENSION)];

/** Formats that Ferrite does not write. Other programs would expect their headers in a file of such a name. */
const FOREIGN_FORMATS: Record<string, string[]> = {
  'a Teledisk image': ['.td0'],
  'an HxC image': ['.hfe', '.mfm'],
  'a flux image': ['.scp', '.mfi', '.ipf', '.dfi', '.a2r', '.woz', '.moof', '.kf', '.ctr'],
  "another emulator's floppy image": [
    ...['.d88', '.d77', '.1dd', '.d64', '.d71', '.d81', '.g64', '.86f', '.fdi', '.nfd', '.psi', '.pri', '.jv3', '.udi'],
    ...['.edsk', '.cqm', '.cqi', '.dim', '.msa', '.stx', '.2mg', '.atr', '.dc42', '.nib'],
  ],
  'a hard disk or CD image with a header': [
    '.chd',
    '.hdi',
    '.vhdx',
    '.vmdk',
    '.vdi',
    '.qcow',
    '.qcow2',
    '.dmg',
    '.iso',
  ],
  'an archive': ['.zip', '.gz', '.tgz', '.bz2', '.xz', '.zst', '.7z', '.rar', '.tar', '.lzh', '.lha', '.arc', '.ar'],
  'a cassette image': ['.cas', '.wav'],
};

/** Whether a file of this name should be offered as a disk, before its content has been seen. */
export function looksLikeImage(name: string): boolean {
  return IMAGE_EXTENSIONS.includes(extensionOf(name));
}

/** Returns the container that a new file of this name should have. Any name that says nothing is taken for raw. */
export function containerForName(name: string): ContainerFormat {
  const extension = extensionOf(name);
  for (const [description, extensions] of Object.entries(FOREIGN_FORMATS)) {
    if (!extensions.includes(extension)) continue;
    const known = ['.dsk', ...Object.keys(CONTAINER_BY_EXTENSION)].join(', ');
    throw new UserError(`${name} is named like ${description}, which Ferrite cannot write. It writes ${known}`);
  }
  return CONTAINER_BY_EXTENSION[extension] ?? 'raw';
}
