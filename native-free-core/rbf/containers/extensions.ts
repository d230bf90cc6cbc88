import { extensionOf } from '../../common/source-files';

/** Only a hint of what a user means: what an image is, is judged by its content. */
export const IMAGE_EXTENSIONS = ['.dsk', '.os9', '.img', '.vhd', '.jvc', '.vdk', '.dmk', '.imd', '.sdf'];

export function looksLikeImage(name: string): boolean {
  return IMAGE_EXTENSIONS.includes(extensionOf(name));
}
