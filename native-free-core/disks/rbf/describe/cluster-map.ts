// The data behind the workbench's picture of a disk: the volume as a row of cells, each free, used, the system's or
// damaged. A cell stands for one cluster, or on a large volume for as many as keep the number of cells small enough to
// draw.
import { endOf, type Extent } from '../../../formats/rbf/file-descriptor';
import type { CheckReport } from '../check/check';
import { isDamage, SEVERITY, type Finding } from '../check/findings';
import type { Volume } from '../volume/volume';

/** A cell takes the last of these states that any of its sectors has. */
export const CELL_STATES = ['free', 'used', 'system', 'damaged'] as const;
const MAX_CELLS = 4096;

export interface ClusterMap {
  sectorsPerCell: number;
  /** Each cell is an index into `CELL_STATES`. */
  cells: Uint8Array;
}

export function clusterMap({ id, driver }: Volume, { survey, findings }: CheckReport): ClusterMap {
  let sectorsPerCell = id.DD_BIT;
  while (sectorsPerCell * MAX_CELLS < id.DD_TOT) sectorsPerCell *= 2;
  const cells = new Uint8Array(Math.ceil(id.DD_TOT / sectorsPerCell));

  function paint(state: (typeof CELL_STATES)[number], extents: readonly Extent[]): void {
    for (const extent of extents) {
      const firstCell = Math.floor(extent.lsn / sectorsPerCell);
      const endCell = Math.ceil(endOf(extent) / sectorsPerCell);
      cells.fill(CELL_STATES.indexOf(state), firstCell, endCell);
    }
  }

  const systemClaims = survey.claims.filter(({ owner }) => !owner);
  const notes = findings.filter(({ kind }) => SEVERITY[kind] === 'note');
  paint('used', survey.claims);
  paint('system', [...systemClaims, ...extentsOf(notes)]);
  paint('damaged', [...extentsOf(findings.filter(isDamage)), ...driver.media.flaws]);
  return { sectorsPerCell, cells };
}

function extentsOf(findings: readonly Finding[]): Extent[] {
  return findings.flatMap(({ extent }) => extent ?? []);
}
