/** The pragmas of lwasm that change what is assembled, as NitrOS-9 sets them. */
export const DEFAULT_PRAGMAS = {
  pcaspcr: true,
  symbolcase: false,
  condundefzero: true,
  forwardrefmax: false,
  index0tonone: true,
  dollarlocal: false,
  '6309': true,
};

export type Pragmas = typeof DEFAULT_PRAGMAS;

const SYNONYMS: Record<string, string | undefined> = {
  symbolnocase: 'nosymbolcase',
  nosymbolnocase: 'symbolcase',
  dollarnotlocal: 'nodollarlocal',
  nodollarnotlocal: 'dollarlocal',
  '6809': 'no6309',
};
/** These concern only listings and lwasm's own object files. */
const HARMLESS = /^(no)?(undefextern|export|importundefexport|list|cc?|cd|ct|operandsizewarning|expandcond|shadow)$/;

/** Returns false for a pragma that Ferrite does not have. */
export function applyPragma(pragmas: Pragmas, written: string): boolean {
  const name = SYNONYMS[written.toLowerCase()] ?? written.toLowerCase();
  const bare = name.replace(/^no/, '');
  if (Object.hasOwn(pragmas, bare)) pragmas[bare as keyof Pragmas] = bare === name;
  return Object.hasOwn(pragmas, bare) || HARMLESS.test(name);
}
