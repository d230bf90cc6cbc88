// What a check of a volume can find, how grave each kind is, and how a finding is put into words.
import type { Extent } from '../../../formats/rbf/file-descriptor';
import type { Volume } from '../volume/volume';

/**
 * - `unsafe`: damage that a write could make worse, so writes are refused.
 * - `damage`: something is wrong, but it is safe to write round it.
 * - `warning`: the volume is legal, but some systems would have trouble with it.
 * - `note`: nothing is wrong.
 */
export type Severity = 'unsafe' | 'damage' | 'warning' | 'note';

/** The kinds are in the order of repair: each can be trusted only when those before it are gone. */
export const SEVERITY = {
  'bad-descriptor': 'unsafe',
  loop: 'unsafe',
  'segment-range': 'unsafe',
  size: 'unsafe',
  unmarked: 'unsafe',
  missing: 'unsafe',
  unreadable: 'unsafe',
  'claimed-twice': 'unsafe',
  'link-count': 'unsafe',
  'directory-size': 'damage',
  'dot-entry': 'damage',
  'duplicate-name': 'damage',
  'bad-sector': 'damage',
  crossing: 'warning',
  'boot-pointer': 'warning',
  'directory-bit': 'damage',
  orphan: 'damage',
  unowned: 'damage',
  'boot-area': 'note',
  'reserved-area': 'note',
} as const satisfies Record<string, Severity>;

export type FindingKind = keyof typeof SEVERITY;

export interface Fix {
  /** What the fix does, worded as an instruction for the plan that the user is shown. */
  description: string;
  apply(volume: Volume): void;
}

export interface Finding {
  kind: FindingKind;
  message: string;
  /** The file that the message is about, if it is about one. */
  path?: string;
  /** The sectors concerned. */
  extent?: Extent;
  /** There is no fix when nothing can be done. */
  fix?: Fix;
}

export function isDamage({ kind }: Pick<Finding, 'kind'>): boolean {
  return SEVERITY[kind] === 'unsafe' || SEVERITY[kind] === 'damage';
}

export function describeFinding({ path, message }: Finding): string {
  return path === undefined ? message : `${path}: ${message}`;
}

export function describeExtent({ lsn, sectors }: Extent): string {
  return sectors === 1 ? `sector ${lsn}` : `sectors ${lsn}-${lsn + sectors - 1}`;
}
