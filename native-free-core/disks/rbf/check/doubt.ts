// A sound disk whose sectors are stored in an order that Ferrite does not know looks badly damaged, and a repair would
// make it so. Real damage mostly wipes sectors or spoils a few; a wrong order puts other data in place of many descriptors.
import { count } from '../../../common/format';
import { isBlank } from '../../storage/filler';
import type { Volume } from '../volume/volume';
import type { CheckReport } from './check';
import type { FindingKind } from './findings';

const NONSENSE: FindingKind[] = ['bad-descriptor', 'segment-range', 'size'];
const MIN_DOUBTFUL_FILES = 3;
const MIN_DOUBTFUL_SHARE = 1 / 3;

/** Says why the volume should not be repaired as it has been read, if there is a reason. */
export function doubtAbout(volume: Volume, { findings, survey }: CheckReport): string | undefined {
  const faulty = new Set(findings.filter(({ kind }) => NONSENSE.includes(kind)).map(({ path }) => path));
  const files = [...survey.files.values()].filter(({ node }) => node.parent);
  const doubtful = files.filter(({ node, file }) => faulty.has(node.path) && !isBlank(volume.sectors.sector(file.lsn)));
  if (doubtful.length < MIN_DOUBTFUL_FILES || doubtful.length < MIN_DOUBTFUL_SHARE * files.length) return undefined;
  return (
    `${doubtful.length} of its ${count(files.length, 'file')} have descriptors that make no sense. ` +
    'The image may be sound, and store its sectors in an order that Ferrite does not know'
  );
}
