// The volume as a row of cells, each a few clusters, for drawing.
import type { CheckReport } from '../check/check';
import { isDamage, SEVERITY } from '../check/findings';
import { endOf, type Extent } from '../../../formats/rbf/file-descriptor';
import type { Volume } from '../volume/volume';

/** A cell takes the last of these that any of its sectors has. */
export const CELL_STATES = ['free', 'used', 'system', 'damaged'] as const;
const MAX_CELLS = 4096;

export interface ClusterMap {
  sectorsPerCell: number;
  /** Indexes into `CELL_STATES`. */
  cells: Uint8Array;
}

export function clusterMap({ id, driver }: Volume, { survey, findings }: CheckReport): ClusterMap {
  const sectorsPerCell = id.DD_BIT * 2 ** Math.max(0, Math.ceil(Math.log2(id.DD_TOT / id.DD_BIT / MAX_CELLS)));
  const cells = new Uint8Array(Math.ceil(id.DD_TOT / sectorsPerCell));
  const paint = (extent: Extent, state: (typeof CELL_STATES)[number]): void =>
    void cells.fill(
      CELL_STATES.indexOf(state),
      Math.floor(extent.lsn / sectorsPerCell),
      Math.ceil(endOf(extent) / sectorsPerCell),
    );
  for (const claim of survey.claims) paint(claim, 'used');
  for (const claim of survey.claims) if (!claim.owner) paint(claim, 'system');
  for (const finding of findings)
    if (finding.extent && SEVERITY[finding.kind] === 'note') paint(finding.extent, 'system');
  for (const finding of findings) if (finding.extent && isDamage(finding)) paint(finding.extent, 'damaged');
  for (const flaw of driver.media.flaws) paint(flaw, 'damaged');
  return { sectorsPerCell, cells };
}
