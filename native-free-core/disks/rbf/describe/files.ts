// Describes files for listings: as plain data for the workbench's tables and for JSON, and as the rows of `dir -e`.
import { hex } from '../../../common/format';
import { UserError } from '../../../common/user-error';
import { formatAttributes, isDirectory } from '../../../formats/os9/attributes';
import { formatDate } from '../../../formats/os9/dates';
import type { Extent } from '../../../formats/rbf/file-descriptor';
import type { TreeNode } from '../volume/tree';
import type { Volume } from '../volume/volume';

export interface FileInfo {
  name: string;
  path: string;
  directory: boolean;
  size: number;
  attributes: number;
  owner: number;
  /** An impossible date, of which real disks have many, is an empty string. */
  modified: string;
  created: string;
  links: number;
  /** The sector of the file's descriptor. */
  sector: number;
  segments: Extent[];
  /** Why the descriptor cannot be read, if it cannot. The fields that come from it are then zero or empty. */
  problem?: string;
}

/** A file whose descriptor cannot be read is still described, so that one bad entry does not spoil a listing. */
export function fileInfo(volume: Volume, { path, entry }: TreeNode): FileInfo {
  const named = { name: entry.name, path, sector: entry.id };
  try {
    const file = volume.descriptor(entry.id);
    const { size, attributes, owner, links, segments } = file;
    return {
      ...named,
      directory: isDirectory(file),
      size,
      attributes,
      owner,
      modified: formatDate(file.modified),
      created: formatDate(file.created),
      links,
      segments,
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return {
      ...named,
      directory: false,
      size: 0,
      attributes: 0,
      owner: 0,
      modified: '',
      created: '',
      links: 0,
      segments: [],
      problem: error.message,
    };
  }
}

const MAX_BYTE = 0xff;
const MAX_OWNER = 0xffff;

/** An owner is shown as GROUP.USER, the two bytes of its number. */
export function formatOwner(owner: number): string {
  return `${owner >> 8}.${owner & MAX_BYTE}`;
}

/** Reads an owner written as GROUP.USER or as one number. Returns undefined for anything else. */
export function parseOwner(text: string): number | undefined {
  const match = /^(\d+)(?:\.(\d+))?$/.exec(text.trim());
  if (!match) return undefined;
  const first = Number(match[1]);
  if (!text.includes('.')) return first <= MAX_OWNER ? first : undefined;
  const user = Number(match[2]);
  return first <= MAX_BYTE && user <= MAX_BYTE ? (first << 8) | user : undefined;
}

export const LONG_HEADING = [
  ' Owner    Last modified    Attributes Sector Bytecount Name',
  '-------   ---------------  ---------- ------ --------- ----',
];

/** Returns a row of `dir -e`, in the columns of `LONG_HEADING`. */
export function longRow(
  file: Pick<FileInfo, 'owner' | 'modified' | 'attributes' | 'sector' | 'size' | 'name' | 'problem'>,
): string {
  const [group, user] = formatOwner(file.owner).split('.');
  const owner = `${group.padStart(3)}.${user.padEnd(3)}`;
  const date = file.modified === '' ? '????/??/?? ????' : file.modified.replaceAll('-', '/').replace(':', '');
  const sector = hex(file.sector, 1).padStart(7);
  const size = String(file.size).padStart(9);
  const remark = file.problem ? ` (${file.problem})` : '';
  return `${owner}   ${date}   ${formatAttributes(file.attributes)} ${sector} ${size} ${file.name}${remark}`;
}
