// The icon for a file, by what its name says that it is.
import { baseName } from '@core/common/source-files';
import { languageOf } from '@core/targets/languages';

const BY_NAME: [pattern: RegExp, icon: string][] = [
  [/^(ferrite\.json|(gnu)?makefile|compile|.*\.(mak|mk))$/i, 'gear'],
  [/\.(r|l|o|um|umz|bin|rom)$/i, 'file-binary'],
  [/\.(zip|gz|ar|lzh|tar)$/i, 'file-zip'],
  [/\.(png|gif|jpe?g|svg|vef|cm3|mge)$/i, 'file-media'],
  [/^read.?me|\.(txt|doc|md|hlp|hp|man)$/i, 'file-text'],
];

export function iconOfFile(path: string): string {
  const name = baseName(path);
  const known = BY_NAME.find(([pattern]) => pattern.test(name));
  if (known) return known[1];
  return languageOf(name, '') ? 'file-code' : 'file';
}
