// Which file names may be written. Reading accepts any, since other tools have written all sorts.
import { Os9Error } from '../os9/errors';

export const NAME_LIMIT = { '6809': 29, '68k': 28 } as const;

/** What keeps OS-9 from taking a name, if anything does. */
export function nameProblem(name: string, limit: number): string | undefined {
  if (name === '') return 'it is empty';
  const bad = /[^A-Za-z0-9_.$-]/u.exec(name);
  if (bad) return bad[0] === ' ' ? 'it contains a space' : `it contains "${bad[0]}"`;
  if (name.startsWith('-')) return 'it starts with "-"';
  if (/^\.+$/.test(name)) return 'it is only dots';
  return name.length > limit ? `it is longer than ${limit} characters` : undefined;
}

/** A near name that every OS-9 takes, and for which `isTaken` is false. */
export function suggestName(name: string, limit: number, isTaken: (name: string) => boolean = () => false): string {
  const plain = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^A-Za-z0-9_.]+/g, '_');
  const safe = nameProblem(name, Infinity) ? plain.replace(/^(?![A-Za-z])/, 'x') : name;
  const extension = /(?<=.)\.[^.]{1,4}$/.exec(safe)?.[0] ?? '';
  const stem = safe.slice(0, safe.length - extension.length);
  for (let copy = 1; ; copy++) {
    const ending = (copy === 1 ? '' : `_${copy}`) + extension;
    const candidate = stem.slice(0, limit - ending.length) + ending;
    if (!isTaken(candidate)) return candidate;
  }
}

export function requireGoodName(name: string, limit: number): void {
  const problem = nameProblem(name, limit);
  if (problem)
    throw new Os9Error(
      'BNam',
      `OS-9 cannot take the name "${name}": ${problem}. "${suggestName(name, limit)}" would do`,
    );
}

/** A name from a disk, made harmless as one element of a host path. */
export function hostName(name: string, windows: boolean): string {
  const safe = name.replace(windows ? /[/\\:*?"<>|\p{Cc}]|[. ]$/gu : /[/\\\p{Cc}]/gu, '_');
  const reserved = /^\.{0,2}$/.test(safe) || (windows && /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(safe));
  return reserved ? `_${safe}` : safe;
}
