import { UserError } from '../../../common/user-error';
import type { Disk } from '../disk';
import type { Volume } from '../volume/volume';
import { checkVolume } from './check';
import { doubtAbout } from './doubt';
import { describeFinding, SEVERITY, type Finding, type FindingKind } from './findings';

const MAX_ROUNDS = 200;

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
  /** Is told how many files have been seen, and may throw, to cancel. */
  onFile?: (done: number) => void;
  /** Repairs even a volume that may have been read in the wrong way. */
  force?: boolean;
}

/** What a repair would do. Nothing is changed. */
export function planRepair(disk: Disk, options: RepairOptions = {}): RepairResult {
  return disk.rehearse((volume) => repairVolume(volume, options));
}

/** Carries out a plan, as one change, if it is still the plan that the disk needs. */
export function repairDisk(disk: Disk, plan: Pick<RepairResult, 'steps'>, options: RepairOptions = {}): void {
  const work = (volume: Volume): void => {
    const { steps } = repairVolume(volume, options);
    const same =
      steps.length === plan.steps.length &&
      steps.every(
        ({ problem, action }, index) => problem === plan.steps[index].problem && action === plan.steps[index].action,
      );
    if (!same) throw new UserError(`${disk.name} has changed since the plan was made; nothing was repaired`);
  };
  disk.change('Repair', work, { unchecked: true });
}

/**
 * Mends one kind of fault at a time, the gravest first, and checks again after each: a damaged structure makes
 * findings further down the list untrustworthy.
 */
function repairVolume(volume: Volume, { onFile, force }: RepairOptions): RepairResult {
  const steps: RepairStep[] = [];
  const obstacles = new Map<string, string>();
  const report = checkVolume(volume, onFile);
  const doubt = force ? undefined : doubtAbout(volume, report);
  let { findings } = report;
  for (let round = 0; doubt === undefined && round < MAX_ROUNDS; round++) {
    const mendable = findings.filter(
      (finding) => finding.fix && !obstacles.has(describeFinding(finding)) && !isRash(finding, findings),
    );
    if (mendable.length === 0) break;
    for (const finding of mendable.filter(({ kind }) => kind === mendable[0].kind)) {
      try {
        volume.attempt(() => finding.fix?.apply(volume));
        steps.push({ kind: finding.kind, problem: describeFinding(finding), action: finding.fix?.description ?? '' });
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        obstacles.set(describeFinding(finding), error.message);
      }
    }
    volume.forget();
    ({ findings } = checkVolume(volume, onFile));
  }
  const remaining = findings
    .filter(({ kind }) => SEVERITY[kind] !== 'note')
    .map((finding) => ({
      kind: finding.kind,
      problem: describeFinding(finding),
      obstacle: obstacles.get(describeFinding(finding)),
    }));
  const spared = findings.filter(({ kind }) => SEVERITY[kind] === 'note').map(describeFinding);
  return { steps, remaining, spared, doubt };
}

/** While part of the tree cannot be read or reached, space that seems unowned may hold its files. */
function isRash({ kind }: Finding, all: readonly Finding[]): boolean {
  return kind === 'unowned' && all.some((other) => SEVERITY[other.kind] === 'unsafe' || other.kind === 'orphan');
}
