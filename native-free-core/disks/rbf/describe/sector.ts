// Says what a sector is used for and, if it holds one of RBF's structures, names its fields. The workbench's sector
// viewer and `disk reveal` show this.
import { fieldBytes, readField, type Field } from '../../../common/bytes';
import { formatAttributes, isDirectory } from '../../../formats/os9/attributes';
import { formatDate } from '../../../formats/os9/dates';
import { readName } from '../../../formats/os9/names';
import { decodeOptions, OPTION_FIELDS, type OptionName } from '../../../formats/rbf/descriptor';
import { DIR_FD, DIR_NM, ENTRY_SIZE } from '../../../formats/rbf/directory';
import { decodeFileDescriptor, FD, FD_SEG, sectorsIn, SEGMENT_SIZE } from '../../../formats/rbf/file-descriptor';
import { DD_DAT, DD_NAM, DD_OPT, LSN0, readIdentification } from '../../../formats/rbf/identification';
import type { CheckReport } from '../check/check';
import { overlaps, type SurveyedFile } from '../check/survey';
import { readSectors } from '../raw-access';
import type { Volume } from '../volume/volume';
import { descriptorFields, identificationField, LSN0_NAMES } from './drive-table';

export interface SectorField {
  offset: number;
  size: number;
  name: string;
  text: string;
  meaning: string;
  /** The sector that the field points at, if it is a pointer. */
  leadsTo?: number;
}

export interface SectorDescription {
  lsn: number;
  /** What the sector is, such as "The file descriptor of /CMDS". */
  role: string;
  bytes: Uint8Array;
  fields: SectorField[];
}

interface Explanation {
  role: string;
  fields?: SectorField[];
}

/** The report of a check says who owns the sector. One report serves any number of sectors. */
export function describeSector(volume: Volume, report: CheckReport, lsn: number): SectorDescription {
  const bytes = readSectors(volume, lsn, 1);
  const { role, fields = [] } = explain(volume, report, lsn, bytes);
  fields.sort((left, right) => left.offset - right.offset);
  return { lsn, role, bytes, fields };
}

function explain(volume: Volume, report: CheckReport, lsn: number, bytes: Uint8Array): Explanation {
  if (lsn === 0) return { role: 'The identification sector', fields: identificationFields(volume, bytes) };
  const claim = report.survey.claims.find((other) => overlaps(other, { lsn, sectors: 1 }));
  if (!claim) return { role: roleOfUnclaimed(volume, report, lsn) };
  if (!claim.owner) return { role: roleInBitmap(volume, lsn) };
  return explainInFile(claim.owner, lsn, bytes);
}

function roleOfUnclaimed({ bitmap, id }: Volume, { findings }: CheckReport, lsn: number): string {
  const finding = findings.find(({ extent }) => extent && overlaps(extent, { lsn, sectors: 1 }));
  if (finding) return `No file's: ${finding.message}`;
  return bitmap.isUsed(Math.floor(lsn / id.DD_BIT)) ? 'The unused rest of a cluster' : 'Free';
}

function roleInBitmap({ bitmap, id }: Volume, lsn: number): string {
  const clustersPerSector = id.sectorSize * 8;
  const first = (lsn - id.bitmapLsn) * clustersPerSector;
  const last = Math.min(first + clustersPerSector, bitmap.clusters) - 1;
  return `The allocation map, for clusters ${first}-${last}`;
}

/** Explains a sector that a file owns: its descriptor, a part of its content, or room that it has not used. */
function explainInFile({ file, node }: SurveyedFile, lsn: number, bytes: Uint8Array): Explanation {
  if (lsn === file.lsn)
    return { role: `The file descriptor of ${node.path}`, fields: fileDescriptorFields(bytes, lsn) };
  const index = file.segments.findIndex((segment) => overlaps(segment, { lsn, sectors: 1 }));
  const sectorInFile = sectorsIn(file.segments.slice(0, index)) + lsn - file.segments[index].lsn;
  const start = sectorInFile * bytes.length;
  const usedBytes = Math.min(bytes.length, file.size - start);
  if (usedBytes <= 0) return { role: `Reserved for ${node.path}, beyond its end` };
  const range = `${start}-${start + usedBytes - 1} of ${node.path}`;
  if (!isDirectory(file)) return { role: `Bytes ${range}` };
  return { role: `Directory entries: bytes ${range}`, fields: entryFields(bytes.subarray(0, usedBytes)) };
}

function fieldAt([offset, size]: Field, name: string, text: string, meaning: string, leadsTo?: number): SectorField {
  return { offset, size, name, text, meaning, leadsTo };
}

const dateText = (bytes: Uint8Array): string => formatDate(bytes) || 'no valid date';

/** A pointer of 0 leads nowhere. */
const targetOf = (pointer: number): number | undefined => (pointer === 0 ? undefined : pointer);

function identificationFields({ sectorSize, system }: Volume, bytes: Uint8Array): SectorField[] {
  const id = readIdentification(bytes, sectorSize);
  const fields = [
    fieldAt(DD_DAT, 'DD_DAT', dateText(id.formatted), 'When the volume was formatted'),
    fieldAt(DD_NAM, 'DD_NAM', id.name, "The volume's name; bit 7 marks its last character"),
  ];
  for (const name of LSN0_NAMES) {
    const { text, meaning, value } = identificationField(id, name);
    const isPointer = name === 'DD_DIR' || name === 'DD_BT';
    fields.push(fieldAt(LSN0[name], name, text, meaning, isPointer ? targetOf(value) : undefined));
  }
  const [optionsOffset] = DD_OPT;
  for (const { name, text, meaning } of descriptorFields({ system, options: decodeOptions(id.options, system) })) {
    const place = OPTION_FIELDS[name as OptionName][system];
    if (!place) continue;
    const [offset, size] = place;
    fields.push(
      fieldAt([optionsOffset + offset, size], name, text, `In DD_OPT, the formatting drive's options. ${meaning}`),
    );
  }
  return fields;
}

function fileDescriptorFields(bytes: Uint8Array, lsn: number): SectorField[] {
  const { attributes, owner, links, size, segments } = decodeFileDescriptor(bytes, lsn);
  const attributesMeaning = 'Attributes: directory, single user, then public and owner execute, write and read';
  const fields = [
    fieldAt(FD.FD_ATT, 'FD_ATT', formatAttributes(attributes), attributesMeaning),
    fieldAt(FD.FD_OWN, 'FD_OWN', String(owner), 'Owner; 0 is the super user'),
    fieldAt(FD.FD_DAT, 'FD_DAT', dateText(fieldBytes(bytes, FD.FD_DAT)), 'When it was last changed'),
    fieldAt(FD.FD_LNK, 'FD_LNK', String(links), 'How many directory entries lead to it'),
    fieldAt(FD.FD_SIZ, 'FD_SIZ', String(size), 'Its length in bytes'),
    fieldAt(FD.FD_Creat, 'FD_Creat', dateText(fieldBytes(bytes, FD.FD_Creat)), 'When it was made'),
  ];
  for (const [index, segment] of segments.entries()) {
    const place: Field = [FD_SEG + index * SEGMENT_SIZE, SEGMENT_SIZE];
    const text = `${segment.sectors} from sector ${segment.lsn}`;
    const meaning = 'A segment: its first sector, then how many it has';
    fields.push(fieldAt(place, `FD_SEG ${index + 1}`, text, meaning, segment.lsn));
  }
  return fields;
}

function entryFields(bytes: Uint8Array): SectorField[] {
  const [, nameSize] = DIR_NM;
  const [pointerOffset, pointerSize] = DIR_FD;
  const nameMeaning = 'A name; bit 7 marks its last character, and a first byte of 0 a free entry';
  const pointerMeaning = "The sector of that file's descriptor";
  const fields: SectorField[] = [];
  for (let base = 0; base + ENTRY_SIZE <= bytes.length; base += ENTRY_SIZE) {
    const name = readName(bytes, base, nameSize) || '(free)';
    const pointer = readField(bytes, DIR_FD, base);
    fields.push(
      fieldAt([base, nameSize], 'DIR_NM', name, nameMeaning),
      fieldAt([base + pointerOffset, pointerSize], 'DIR_FD', String(pointer), pointerMeaning, targetOf(pointer)),
    );
  }
  return fields;
}
