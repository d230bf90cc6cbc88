// The C headers that come with Ferrite, such as stdio.h. The bundler embeds them from include/, so no file is read.
import { baseName } from '../../../common/source-files';

const TEXT_BY_PATH = import.meta.glob<string>('./include/*.h', { query: '?raw', import: 'default', eager: true });

/** The text of each header, by its file name. */
export const HEADERS: ReadonlyMap<string, string> = new Map(
  Object.entries(TEXT_BY_PATH).map(([path, text]) => [baseName(path), text]),
);

/** Case does not matter in the name, as it does not on an OS-9 disk. */
export function headerText(name: string): string | undefined {
  return HEADERS.get(name.toLowerCase());
}
