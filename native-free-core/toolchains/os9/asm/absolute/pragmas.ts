// lwasm's pragmas: those that Ferrite obeys, and what it says of the others.

/** As NitrOS-9 sets them. */
export const DEFAULT_PRAGMAS = {
  pcaspcr: true,
  symbolcase: false,
  condundefzero: true,
  forwardrefmax: false,
  index0tonone: true,
  dollarlocal: false,
  shadow: false,
  cescapes: false,
  list: true,
  listcode: true,
  '6309': true,
};

export type Pragmas = typeof DEFAULT_PRAGMAS;

const SYNONYMS = new Map([
  ['symbolnocase', 'nosymbolcase'],
  ['nosymbolnocase', 'symbolcase'],
  ['dollarnotlocal', 'nodollarlocal'],
  ['nodollarnotlocal', 'dollarlocal'],
  ['6809', 'no6309'],
  ['oldsource', 'nonewsource'],
  ['nooldsource', 'newsource'],
]);

/** These concern lwasm's object files, and do nothing in its other formats. */
const FOR_OBJECT_FILES = /^((no)?(undefextern|export|importundefexport))$/;
/** Ferrite lacks all that follow, so it can obey only a wish to have them off. */
const FOR_LISTINGS = /^(c|cc|cd|ct|expandcond)$/;
const FOR_WARNINGS = /^operandsizewarning$/;
const FOR_CODE = /^(autobranchlength|newsource|nooutput|m80ext|qrts|emuext|testmode|6800compat|6[38]09conv)$/;

/** `listing`, `warning` and `code` stand for a pragma that Ferrite lacks, by what it would change. */
export type PragmaOutcome = 'obeyed' | 'listing' | 'warning' | 'code' | 'unknown';

function usualSpelling(written: string): string {
  const name = written.toLowerCase();
  return SYNONYMS.get(name) ?? name;
}

/** The setting that a pragma turns on or off, if Ferrite has it. */
export function settingOf(written: string): keyof Pragmas | undefined {
  const setting = usualSpelling(written).replace(/^no/, '');
  return Object.hasOwn(DEFAULT_PRAGMAS, setting) ? (setting as keyof Pragmas) : undefined;
}

function lackOf(name: string): PragmaOutcome | undefined {
  if (FOR_LISTINGS.test(name)) return 'listing';
  if (FOR_WARNINGS.test(name)) return 'warning';
  return FOR_CODE.test(name) ? 'code' : undefined;
}

export function applyPragma(pragmas: Pragmas, written: string): PragmaOutcome {
  const name = usualSpelling(written);
  const setting = settingOf(name);
  if (setting) pragmas[setting] = setting === name;
  const opposite = name.startsWith('no') ? name.slice('no'.length) : `no${name}`;
  if (setting || FOR_OBJECT_FILES.test(name) || lackOf(opposite)) return 'obeyed';
  return lackOf(name) ?? 'unknown';
}

/** What to tell the user of a pragma. One that shapes only a listing loses nothing unless there is a listing. */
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
