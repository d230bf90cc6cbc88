// Repairs a volume by applying the fixes that a check offers. A repair can lose data, so it has two steps: it is first
// rehearsed in memory, to give a plan that the user can read, and is then made for real only if it comes out the same.
import { UserError } from '../../../common/user-error';
import type { Disk } from '../disk';
import type { Volume } from '../volume/volume';
import { checkVolume } from './check';
import { doubtAbout } from './doubt';
import { describeFinding, SEVERITY, type Finding, type FindingKind, type Fix } from './findings';

/** Each round mends one kind of fault. The limit ends the work if two fixes should keep undoing each other. */
const MAX_ROUNDS = 200;

/** One line of a plan: a fault, and what is done about it. */
export interface RepairStep {
  kind: FindingKind;
  problem: string;
  action: string;
}

export interface RepairResult {
  steps: RepairStep[];
  /** What is still wrong afterwards, and why it was not mended. */
  remaining: { kind: FindingKind; problem: string; obstacle?: string }[];
  /** The space that no file owns and that stays marked as used, with what it is taken to be. */
  spared: string[];
  /** Why nothing is to be changed although there is damage: the image may have been read in the wrong way. */
  doubt?: string;
}

export interface RepairOptions {
  /** This is told how many files have been seen, and may throw to cancel the repair. */
  onFile?: (done: number) => void;
  /** Whether to repair even a volume that may have been read in the wrong way. */
  force?: boolean;
}

/** Returns what a repair would do. Nothing is changed. */
export function planRepair(disk: Disk, options: RepairOptions = {}): RepairResult {
  return disk.rehearse((volume) => repairVolume(volume, options));
}

/** Carries out a plan, as one change, if it is still the plan that the disk needs. */
export function repairDisk(disk: Disk, plan: Pick<RepairResult, 'steps'>, options: RepairOptions = {}): void {
  const work = (volume: Volume): void => {
    const { steps } = repairVolume(volume, options);
    if (!sameSteps(steps, plan.steps))
      throw new UserError(`${disk.name} has changed since the plan was made; nothing was repaired`);
  };
  disk.change('Repair', work, { unchecked: true });
}

function sameSteps(steps: readonly RepairStep[], planned: readonly RepairStep[]): boolean {
  if (steps.length !== planned.length) return false;
  return steps.every(
    ({ problem, action }, index) => problem === planned[index].problem && action === planned[index].action,
  );
}

/**
 * Mends one kind of fault at a time, the gravest first, and checks again after each: a damaged structure makes
 * findings further down the list untrustworthy.
 */
function repairVolume(volume: Volume, { onFile, force }: RepairOptions): RepairResult {
  const report = checkVolume(volume, onFile);
  const doubt = force ? undefined : doubtAbout(volume, report);
  const steps: RepairStep[] = [];
  /** Why each fix that failed did so, by the description of its problem. */
  const obstacles = new Map<string, string>();
  let { findings } = report;
  for (let round = 0; doubt === undefined && round < MAX_ROUNDS; round++) {
    const batch = nextToMend(findings, obstacles);
    if (batch.length === 0) break;
    for (const finding of batch) {
      const problem = describeFinding(finding);
      const obstacle = tryFix(volume, finding.fix);
      if (obstacle === undefined) steps.push({ kind: finding.kind, problem, action: finding.fix.description });
      else obstacles.set(problem, obstacle);
    }
    volume.forget();
    findings = checkVolume(volume, onFile).findings;
  }

  const remaining: RepairResult['remaining'] = [];
  const spared: string[] = [];
  for (const finding of findings) {
    const problem = describeFinding(finding);
    if (SEVERITY[finding.kind] === 'note') spared.push(problem);
    else remaining.push({ kind: finding.kind, problem, obstacle: obstacles.get(problem) });
  }
  return { steps, remaining, spared, doubt };
}

type FixableFinding = Finding & { fix: Fix };

/** Returns the findings of the gravest kind that has a fix still worth trying. */
function nextToMend(findings: readonly Finding[], obstacles: ReadonlyMap<string, string>): FixableFinding[] {
  // While part of the tree cannot be read or reached, space that seems unowned may hold its files.
  const mayFreeSpace = !findings.some(({ kind }) => SEVERITY[kind] === 'unsafe' || kind === 'orphan');
  const mendable = findings
    .filter((finding): finding is FixableFinding => finding.fix !== undefined)
    .filter((finding) => !obstacles.has(describeFinding(finding)))
    .filter(({ kind }) => kind !== 'unowned' || mayFreeSpace);
  return mendable.filter(({ kind }) => kind === mendable[0].kind);
}

/** Applies a fix whole or not at all. Returns why it failed, if it did. */
function tryFix(volume: Volume, fix: Fix): string | undefined {
  try {
    volume.attempt(() => fix.apply(volume));
    return undefined;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return error.message;
  }
}
