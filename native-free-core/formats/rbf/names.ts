// The rules for the names of files on an RBF disk. They apply only to writing: reading accepts any name, since other
// tools have written all sorts, and for the same reason a name from a disk cannot be trusted as a name on the host.
import { Os9Error } from '../os9/errors';

export const NAME_LIMIT = { '6809': 29, '68k': 28 } as const;

/** Says what keeps OS-9 from taking a name, if anything does. */
export function nameProblem(name: string, limit: number): string | undefined {
  if (name === '') return 'it is empty';
  const badCharacter = /[^A-Za-z0-9_.$-]/u.exec(name)?.[0];
  if (badCharacter === ' ') return 'it contains a space';
  if (badCharacter !== undefined) return `it contains "${badCharacter}"`;
  if (name.startsWith('-')) return 'it starts with "-"';
  if (/^\.+$/.test(name)) return 'it is only dots';
  if (name.length > limit) return `it is longer than ${limit} characters`;
  return undefined;
}

/** Returns a similar name that OS-9 takes, and for which `isTaken` is false. A short extension is kept. */
export function suggestName(name: string, limit: number, isTaken: (name: string) => boolean = () => false): string {
  const legal = nameProblem(name, Infinity) ? withSafeCharacters(name) : name;
  const extension = /(?<=.)\.[^.]{1,4}$/.exec(legal)?.[0] ?? '';
  const stem = legal.slice(0, legal.length - extension.length);
  const endingIn = (suffix: string): string => stem.slice(0, limit - suffix.length) + suffix;
  let candidate = endingIn(extension);
  for (let copy = 2; isTaken(candidate); copy++) candidate = endingIn(`_${copy}${extension}`);
  return candidate;
}

/** Every version of OS-9 takes a letter followed by letters, digits, `_` and `.`. */
function withSafeCharacters(name: string): string {
  const withoutAccents = name.normalize('NFKD').replace(/\p{M}/gu, '');
  const plain = withoutAccents.replace(/[^A-Za-z0-9_.]+/g, '_');
  return /^[A-Za-z]/.test(plain) ? plain : `x${plain}`;
}

export function requireGoodName(name: string, limit: number): void {
  const problem = nameProblem(name, limit);
  if (!problem) return;
  const suggestion = suggestName(name, limit);
  throw new Os9Error('BNam', `OS-9 cannot take the name "${name}": ${problem}. "${suggestion}" would do`);
}

const UNSAFE_ON_POSIX = /[/\\\p{Cc}]/gu;
/** Windows also drops a final dot or space. */
const UNSAFE_ON_WINDOWS = /[/\\:*?"<>|\p{Cc}]|[. ]$/gu;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** Makes a name from a disk harmless as one element of a host path. */
export function hostName(name: string, windows: boolean): string {
  const safe = name.replace(windows ? UNSAFE_ON_WINDOWS : UNSAFE_ON_POSIX, '_');
  const isReserved = ['', '.', '..'].includes(safe) || (windows && WINDOWS_DEVICE.test(safe));
  return isReserved ? `_${safe}` : safe;
}
