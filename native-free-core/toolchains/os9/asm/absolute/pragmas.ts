// lwasm's pragmas, which are switches for details of its language: those that Ferrite obeys, and what Ferrite says of
// the others. A pragma is turned on by its name and off by `no` and its name, on the command line or in a source.

/** The pragmas that Ferrite obeys, as NitrOS-9's makefiles set them. Each comment tells what being on means. */
export const DEFAULT_PRAGMAS = {
  /** `label,pc` means `label,pcr`. */
  pcaspcr: true,
  /** The case of a name matters. */
  symbolcase: false,
  /** An undefined name in a condition counts as 0. */
  condundefzero: true,
  /** An operand that uses a name from a later line gets the widest form. */
  forwardrefmax: false,
  /** An offset that comes to 0 is left out, unless it is written as a plain `0`. */
  index0tonone: true,
  /** A name with a `$` in it is local, like one with an `@`. */
  dollarlocal: false,
  /** A macro hides the instruction or directive of the same name. */
  shadow: false,
  /** Strings have C's backslash escapes. */
  cescapes: false,
  /** Lines that emit no bytes are listed. */
  list: true,
  /** Lines are listed at all. */
  listcode: true,
  /** The 6309's instructions are allowed. */
  '6309': true,
};

export type Pragmas = typeof DEFAULT_PRAGMAS;

/** What came of a pragma. `listing`, `warning` and `code` mean that Ferrite lacks it, and say what it would change. */
export type PragmaOutcome = 'obeyed' | 'listing' | 'warning' | 'code' | 'unknown';

const SYNONYMS = new Map([
  ['symbolnocase', 'nosymbolcase'],
  ['nosymbolnocase', 'symbolcase'],
  ['dollarnotlocal', 'nodollarlocal'],
  ['nodollarnotlocal', 'dollarlocal'],
  ['6809', 'no6309'],
  ['oldsource', 'nonewsource'],
  ['nooldsource', 'newsource'],
]);

/** These pragmas concern lwasm's object files, and do nothing in the formats that Ferrite writes. */
const FOR_OBJECT_FILES = /^((no)?(undefextern|export|importundefexport))$/;
// Ferrite lacks the pragmas of the next three lists, so it can obey only a wish to have them off.
const FOR_LISTINGS = /^(c|cc|cd|ct|expandcond)$/;
const FOR_WARNINGS = /^operandsizewarning$/;
const FOR_CODE = /^(autobranchlength|newsource|nooutput|m80ext|qrts|emuext|testmode|6800compat|6[38]09conv)$/;

/** Changes `pragmas` as the written name asks, if Ferrite can. */
export function applyPragma(pragmas: Pragmas, written: string): PragmaOutcome {
  const name = usualSpelling(written);
  const setting = settingOf(name);
  if (setting) {
    pragmas[setting] = !name.startsWith('no');
    return 'obeyed';
  }
  const opposite = name.startsWith('no') ? name.slice('no'.length) : `no${name}`;
  if (FOR_OBJECT_FILES.test(name) || effectIfMissing(opposite)) return 'obeyed';
  return effectIfMissing(name) ?? 'unknown';
}

/** The setting that a pragma turns on or off, if Ferrite has that setting. */
export function settingOf(written: string): keyof Pragmas | undefined {
  const setting = usualSpelling(written).replace(/^no/, '');
  return Object.hasOwn(DEFAULT_PRAGMAS, setting) ? (setting as keyof Pragmas) : undefined;
}

/** What to tell the user of a pragma, if anything. A pragma that only shapes a listing is not missed without one. */
export function pragmaProblem(written: string, outcome: PragmaOutcome, isListed: boolean): string | undefined {
  if (outcome === 'obeyed' || (outcome === 'listing' && !isListed)) return undefined;
  if (outcome === 'unknown') return `there is no pragma "${written}"`;
  const effect = outcome === 'code' ? ", so the bytes may differ from lwasm's" : '';
  return `Ferrite lacks the pragma "${written}"${effect}`;
}

/** Where a pragma is demanded, one that is unknown or would change the code is an error. */
export function isRefused(outcome: PragmaOutcome): boolean {
  return outcome === 'unknown' || outcome === 'code';
}

function usualSpelling(written: string): string {
  const name = written.toLowerCase();
  return SYNONYMS.get(name) ?? name;
}

/** What a pragma would change, if lwasm has it and Ferrite does not. */
function effectIfMissing(name: string): PragmaOutcome | undefined {
  if (FOR_LISTINGS.test(name)) return 'listing';
  if (FOR_WARNINGS.test(name)) return 'warning';
  return FOR_CODE.test(name) ? 'code' : undefined;
}
