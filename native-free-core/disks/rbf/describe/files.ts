// Directory entries as plain data, for tables and for JSON.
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
  /** Empty for an impossible date. */
  modified: string;
  created: string;
  links: number;
  /** Of its descriptor. */
  sector: number;
  segments: Extent[];
  /** Why its descriptor cannot be read, if it cannot. */
  problem?: string;
}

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

/** As group and user, the two bytes of the number. */
export function formatOwner(owner: number): string {
  return `${owner >> 8}.${owner & 0xff}`;
}

export function parseOwner(text: string): number | undefined {
  const parts = /^(?:(\d+)\.)?(\d+)$/.exec(text.trim());
  if (!parts) return undefined;
  const [group, user] = [Number(parts[1] ?? 0), Number(parts[2])];
  return group <= 0xff && user <= (text.includes('.') ? 0xff : 0xffff) ? group * 256 + user : undefined;
}

export const LONG_HEADING = [
  ' Owner    Last modified    Attributes Sector Bytecount Name',
  '-------   ---------------  ---------- ------ --------- ----',
];

/** A line of `dir -e`. */
export function longRow(
  file: Pick<FileInfo, 'owner' | 'modified' | 'attributes' | 'sector' | 'size' | 'name' | 'problem'>,
): string {
  const [group, user] = formatOwner(file.owner).split('.');
  const date = file.modified.replaceAll('-', '/').replace(':', '') || '????/??/?? ????';
  const place = `${hex(file.sector, 1).padStart(7)} ${String(file.size).padStart(9)}`;
  return `${group.padStart(3)}.${user.padEnd(3)}   ${date}   ${formatAttributes(file.attributes)} ${place} ${file.name}${file.problem ? ` (${file.problem})` : ''}`;
}
