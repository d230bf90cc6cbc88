import { extensionOf } from '@core/common/source-files';
import { looksLikeLowl } from '@core/toolchains/elliott/lowl/statements';
import { assembly } from './assembly';
import { c } from './c';
import { gpm, lowl, sir } from './elliott';
import type { Language } from './language';
import { umasm } from './umasm';

const BY_EXTENSION: Record<string, Language | undefined> = {
  '.a': assembly,
  '.as': assembly,
  '.asm': assembly,
  '.s': assembly,
  '.d': assembly,
  '.c': c,
  '.h': c,
  '.ums': umasm,
  '.um': umasm,
  '.umz': umasm,
  '.sir': sir,
  '.gpm': gpm,
  '.lwl': lowl,
  '.lowl': lowl,
};

/** Sources on OS-9 disks often have no extension, and the Elliott archive has one for everything. */
export function languageOf(path: string, text: string): Language | undefined {
  const extension = extensionOf(path.replace(/>$/, ''));
  if (extension === '.900') return looksLikeLowl(text) ? lowl : /^\s*\$DEF,/m.test(text) ? gpm : sir;
  return BY_EXTENSION[extension] ?? (/^\S*[ \t]+(psect|mod[ \t]+\S+,)/im.test(text) ? assembly : undefined);
}
