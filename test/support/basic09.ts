// Stand-ins for Basic09 and RunB, as modules. basic09-code.ts has their code.
import { asPacked, basic09Code, moduleSource, recordOf, runBCode } from './basic09-code';
import { programOf } from './guest';

export { basic09Source, recordOf } from './basic09-code';

export const moduleOf = (...parts: Parameters<typeof moduleSource>) =>
  programOf({ 'module.asm': moduleSource(...parts) }, parts[0]).bytes;

export const packedModule = (name: string, storage = 32) => asPacked(moduleOf(name, ' rts', '$21', storage));
export const standInRunB = (then?: string) => moduleOf('RunB', runBCode(then));
export const scriptedBasic09 = (entries: string[], opening?: string) =>
  moduleOf('Basic09', basic09Code(entries, opening));

/** A Basic09 that does just what the real one did with one of the sources in test/fixtures/basic09. */
export const standInBasic09 = (source: string, edition?: string) => scriptedBasic09(recordOf(source, edition));
