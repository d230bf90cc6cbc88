// Says what a sector is, and names its fields.
import { fieldBytes, readField, type Field } from '../../../common/bytes';
import { formatAttributes, isDirectory } from '../../../formats/os9/attributes';
import { formatDate } from '../../../formats/os9/dates';
import { readName } from '../../../formats/os9/names';
import type { CheckReport } from '../check/check';
import { overlaps } from '../check/survey';
import { readSectors } from '../raw-access';
import { DIR_FD, DIR_NM, ENTRY_SIZE } from '../../../formats/rbf/directory';
import { decodeFileDescriptor, FD, FD_SEG, sectorsIn, SEGMENT_SIZE } from '../../../formats/rbf/file-descriptor';
import { DD_DAT, DD_NAM, DD_OPT, LSN0, readIdentification } from '../../../formats/rbf/identification';
import type { Volume } from '../volume/volume';
import { descriptorFields, identificationField } from './drive-table';
import { decodeOptions, OPTION_FIELDS, type OptionName } from '../../../formats/rbf/descriptor';

export interface SectorField {
  offset: number;
  size: number;
  name: string;
  text: string;
  meaning: string;
  /** The sector that it points at. */
  leadsTo?: number;
}

export interface SectorDescription {
  lsn: number;
  role: string;
  bytes: Uint8Array;
  fields: SectorField[];
}

const at = ([offset, size]: Field, name: string, text: string, meaning: string, leadsTo?: number): SectorField => ({
  offset,
  size,
  name,
  text,
  meaning,
  leadsTo,
});
const dateText = (bytes: Uint8Array): string => formatDate(bytes) || 'no valid date';

export function describeSector(volume: Volume, { survey, findings }: CheckReport, lsn: number): SectorDescription {
  const bytes = readSectors(volume, lsn, 1);
  const { id, sectorSize } = volume;
  const sector = { lsn, sectors: 1 };
  const described = (role: string, fields: SectorField[] = []): SectorDescription => ({
    lsn,
    role,
    bytes,
    fields: fields.sort((left, right) => left.offset - right.offset),
  });
  if (lsn === 0) return described('The identification sector', identificationFields(volume, bytes));

  const claim = survey.claims.find((claim) => overlaps(claim, sector));
  if (!claim) {
    const finding = findings.find(({ extent }) => extent && overlaps(extent, sector));
    return described(
      finding
        ? `No file's: ${finding.message}`
        : volume.bitmap.isUsed(Math.floor(lsn / id.DD_BIT))
          ? 'The unused rest of a cluster'
          : 'Free',
    );
  }
  if (!claim.owner) {
    const first = (lsn - id.bitmapLsn) * sectorSize * 8;
    return described(
      `The allocation map, for clusters ${first}-${Math.min(first + sectorSize * 8, volume.bitmap.clusters) - 1}`,
    );
  }
  const { file, node } = claim.owner;
  if (lsn === file.lsn) return described(`The file descriptor of ${node.path}`, descriptorSectorFields(bytes, lsn));
  const segment = file.segments.findIndex((segment) => overlaps(segment, sector));
  const start = (sectorsIn(file.segments.slice(0, segment)) + lsn - file.segments[segment].lsn) * sectorSize;
  const used = Math.min(sectorSize, file.size - start);
  if (used <= 0) return described(`Reserved for ${node.path}, beyond its end`);
  const range = `ytes ${start}-${start + used - 1} of ${node.path}`;
  return isDirectory(file)
    ? described(`Directory entries: b${range}`, entryFields(bytes.subarray(0, used)))
    : described(`B${range}`);
}

function identificationFields({ sectorSize, system }: Volume, bytes: Uint8Array): SectorField[] {
  const id = readIdentification(bytes, sectorSize);
  const options = descriptorFields({ system, options: decodeOptions(id.options, system) }).map(
    ({ name, text, meaning }) => {
      const [offset, size] = OPTION_FIELDS[name as OptionName][system] ?? [0, 0];
      return at([DD_OPT[0] + offset, size], name, text, `In DD_OPT, the formatting drive's options. ${meaning}`);
    },
  );
  return [
    ...(Object.keys(LSN0) as (keyof typeof LSN0)[]).map((name) => {
      const { text, meaning, value } = identificationField(id, name);
      return at(
        LSN0[name],
        name,
        text,
        meaning,
        (name === 'DD_DIR' || name === 'DD_BT') && value > 0 ? value : undefined,
      );
    }),
    at(DD_DAT, 'DD_DAT', dateText(id.formatted), 'When the volume was formatted'),
    at(DD_NAM, 'DD_NAM', id.name, "The volume's name; bit 7 marks its last character"),
    ...options,
  ];
}

function descriptorSectorFields(bytes: Uint8Array, lsn: number): SectorField[] {
  const { attributes, owner, links, size, segments } = decodeFileDescriptor(bytes, lsn);
  return [
    at(
      FD.FD_ATT,
      'FD_ATT',
      formatAttributes(attributes),
      'Attributes: directory, single user, then public and owner execute, write and read',
    ),
    at(FD.FD_OWN, 'FD_OWN', String(owner), 'Owner; 0 is the super user'),
    at(FD.FD_DAT, 'FD_DAT', dateText(fieldBytes(bytes, FD.FD_DAT)), 'When it was last changed'),
    at(FD.FD_LNK, 'FD_LNK', String(links), 'How many directory entries lead to it'),
    at(FD.FD_SIZ, 'FD_SIZ', String(size), 'Its length in bytes'),
    at(FD.FD_Creat, 'FD_Creat', dateText(fieldBytes(bytes, FD.FD_Creat)), 'When it was made'),
    ...segments.map((segment, index) =>
      at(
        [FD_SEG + index * SEGMENT_SIZE, SEGMENT_SIZE],
        `FD_SEG ${index + 1}`,
        `${segment.sectors} from sector ${segment.lsn}`,
        'A segment: its first sector, then how many it has',
        segment.lsn,
      ),
    ),
  ];
}

function entryFields(bytes: Uint8Array): SectorField[] {
  return Array.from({ length: Math.floor(bytes.length / ENTRY_SIZE) }, (_, index) => index * ENTRY_SIZE).flatMap(
    (base) => {
      const target = readField(bytes, DIR_FD, base);
      return [
        at(
          [base, DIR_NM[1]],
          'DIR_NM',
          readName(bytes, base, DIR_NM[1]) || '(free)',
          'A name; bit 7 marks its last character, and a first byte of 0 a free entry',
        ),
        at(
          [base + DIR_FD[0], DIR_FD[1]],
          'DIR_FD',
          String(target),
          "The sector of that file's descriptor",
          target || undefined,
        ),
      ];
    },
  );
}
