// Decides whether a volume that looks damaged may only have been read in the wrong way. A sound disk whose sectors are
// stored in an order that Ferrite does not know looks badly damaged, and a repair would make it so. Real damage mostly
// wipes sectors or spoils a few, whereas a wrong order puts other data in place of many descriptors.
import { count } from '../../../common/format';
import { isBlank } from '../../storage/filler';
import type { Volume } from '../volume/volume';
import type { CheckReport } from './check';
import type { FindingKind } from './findings';

/** These findings mean that a sector makes no sense as a file descriptor. */
const NONSENSE: FindingKind[] = ['bad-descriptor', 'segment-range', 'size'];
const MIN_DOUBTFUL_FILES = 3;
const MIN_DOUBTFUL_SHARE = 1 / 3;

/** Says why the volume should not be repaired as it has been read, if there is a reason. */
export function doubtAbout(volume: Volume, { findings, survey }: CheckReport): string | undefined {
  const faultyPaths = new Set(findings.filter(({ kind }) => NONSENSE.includes(kind)).map(({ path }) => path));
  // The root is left out, since the volume could not have been opened unless that made sense.
  const files = [...survey.files.values()].filter(({ node }) => node.parent);
  const faulty = files.filter(({ node }) => faultyPaths.has(node.path));
  const doubtful = faulty.filter(({ file }) => !isBlank(volume.sectors.sector(file.lsn)));
  if (doubtful.length < MIN_DOUBTFUL_FILES || doubtful.length < MIN_DOUBTFUL_SHARE * files.length) return undefined;
  return (
    `${doubtful.length} of its ${count(files.length, 'file')} have descriptors that make no sense. ` +
    'The image may be sound, and store its sectors in an order that Ferrite does not know'
  );
}
