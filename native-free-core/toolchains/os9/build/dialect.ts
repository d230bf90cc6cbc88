import { extensionOf } from '../../../common/source-files';

/** By what the source says; by its extension only if it says neither `psect` nor `mod`. */
export function dialectOf(text: string, path: string): 'relocating' | 'absolute' {
  const opening = /^(?![ \t]*[*;])(?:[^\s:]*:[ \t]*|\S*[ \t]+)(psect|mod)(?=\s|$)/im.exec(text)?.[1].toLowerCase();
  return (opening ? opening === 'mod' : extensionOf(path) === '.asm') ? 'absolute' : 'relocating';
}
