// Cuts a build's listing down to what the page shows. The listing of a large program is megabytes long, and sending it
// would take longer than building the one source that has changed.
import { programCostOf } from '@core/common/code-costs';
import type { Build } from '@core/common/toolchain';
import type { Plan } from '../session/plan';
import type { BuildOrder, BuildReport } from './api';

/** Returns the report with the lines of the listed files only, and with the costs that the whole listing adds up to. */
export function withViews(
  report: BuildReport,
  build: Build,
  { folder, name }: Plan,
  { entry, listed }: BuildOrder,
  isForDebugging: boolean,
): BuildReport {
  const programCost = programCostOf(build);
  const cost = programCost && { ...programCost, series: JSON.stringify([folder, name, isForDebugging]) };
  // The debugger may stop in any file, and its build stays in view until it ends.
  if (!listed || isForDebugging) return { ...report, cost };
  const files = new Set(listed);
  return { ...report, cost, listedFor: entry, listing: report.listing.filter(({ file }) => files.has(file)) };
}
