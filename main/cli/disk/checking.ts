// The `ferrite disk` subcommands that find and mend damage: dcheck, repair and undelete.
import { count } from '@core/common/format';
import { Options } from '@core/common/options';
import { UserError } from '@core/common/user-error';
import { checkVolume } from '@core/disks/rbf/check/check';
import { describeFinding, isDamage, SEVERITY, type Finding, type FindingKind } from '@core/disks/rbf/check/findings';
import { planRepair, repairDisk, type RepairResult } from '@core/disks/rbf/check/repair';
import type { Disk } from '@core/disks/rbf/disk';
import { deletedFiles, undelete as undeleteFile, type DeletedFile } from '@core/disks/rbf/undelete';
import { find, locate, type TreeNode } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { formatDate } from '@core/formats/os9/dates';
import { Os9Error } from '@core/formats/os9/errors';
import { NAME_LIMIT } from '@core/formats/rbf/names';
import { lastName, parentPath } from '@core/formats/rbf/paths';
import { complain, print } from '../output';
import { confirm } from '../prompt';
import { placeOf, show, type Context, type Subcommand } from './subcommand';

/** Both grades of damage are shown alike. They differ only in whether Ferrite will write to the volume. */
const LABELS = { unsafe: 'damage', damage: 'damage', warning: 'warning', note: 'note' };
/** ToolShed's report counts these together, as bad file descriptors. */
const DESCRIPTOR_FAULTS: FindingKind[] = ['bad-descriptor', 'loop', 'segment-range', 'size', 'unreadable'];

/** This is also what --json prints. The three counts after `files` are of clusters. */
interface CheckSummary {
  image: string;
  name: string;
  intact: boolean;
  directories: number;
  files: number;
  claimedTwice: number;
  unmarked: number;
  unowned: number;
  badDescriptors: number;
  findings: (Omit<Finding, 'fix'> & { severity: string })[];
}

export const dcheck: Subcommand = {
  summary: "Check a volume's structure",
  help: `[-s] [-b] IMAGE...

The status is 1 if there is damage. Nothing is changed; repair does that.

  -s  check only the directories and file descriptors
  -b  do not list the sectors that no file owns
  -p  name the paths concerned, which is always done

Example: ferrite disk dcheck work.dsk`,

  run(args, context) {
    const options = new Options(args, { '-s': 'flag', '-b': 'flag', '-p': 'flag' });
    const disks = options.require('a disk image', 1).map((operand) => placeOf(operand, context).disk);
    const summaries = disks.map((disk) => checkDisk(disk, options.has('-s')));
    show(context, summaries, (summary) => checkReport(summary, !options.has('-b')));
    return summaries.every(({ intact }) => intact) ? 0 : 1;
  },
};

function checkDisk({ name: image, volume }: Disk, onlyDescriptors: boolean): CheckSummary {
  const report = checkVolume(volume);
  const descriptorFaults = report.findings.filter(({ kind }) => DESCRIPTOR_FAULTS.includes(kind));
  const findings = onlyDescriptors ? descriptorFaults : report.findings;

  function clustersWith(fault: FindingKind): number {
    let clusters = 0;
    for (const { kind, extent } of findings) {
      if (kind === fault && extent) clusters += volume.clustersOf(extent).count;
    }
    return clusters;
  }

  return {
    image,
    name: volume.id.name,
    intact: !findings.some(isDamage),
    directories: report.directories,
    files: report.files,
    claimedTwice: clustersWith('claimed-twice'),
    unmarked: clustersWith('unmarked'),
    unowned: clustersWith('unowned'),
    badDescriptors: descriptorFaults.length,
    findings: findings.map(({ kind, path, message, extent }) => ({
      kind,
      severity: LABELS[SEVERITY[kind]],
      path,
      message,
      extent,
    })),
  };
}

/** The counts and the verdict are worded as in ToolShed's report. */
function checkReport(summary: CheckSummary, listsUnowned: boolean): string[] {
  const listed = summary.findings.filter(({ kind }) => kind !== 'unowned' || listsUnowned);
  return [
    `Volume - '${summary.name}' in file: ${summary.image}`,
    ...listed.map((finding) => `${finding.severity}: ${describeFinding(finding)}`),
    '',
    `${count(summary.claimedTwice, 'cluster')} claimed twice`,
    `${count(summary.unmarked, 'cluster')} in file structure but not in allocation map`,
    `${count(summary.unowned, 'cluster')} in allocation map but not in file structure`,
    count(summary.badDescriptors, 'bad file descriptor'),
    '',
    `'${summary.name}' file structure is ${summary.intact ? 'intact' : 'NOT intact'}`,
    count(summary.directories, 'directory', 'directories'),
    count(summary.files, 'file'),
  ];
}

export const repair: Subcommand = {
  summary: 'Mend a damaged volume',
  help: `[-y] [-n] [--force] IMAGE

Shows its plan, and asks before it changes anything. The status is 1 if damage remains.

  -y, --yes      go ahead without asking
  -n, --dry-run  only show the plan
  --force        repair it even if the damage suggests that the image is not being read in the right way

Example: ferrite disk repair -n work.dsk`,

  run(args, context) {
    const options = new Options(args, {
      '-y': 'flag',
      '--yes': 'flag',
      '-n': 'flag',
      '--dry-run': 'flag',
      '--force': 'flag',
    });
    const [operand] = options.require('a disk image', 1, 1);
    const { disk } = placeOf(operand, context);
    const force = options.has('--force');
    const plan = planRepair(disk, { force });
    const { steps, remaining, doubt } = plan;
    if (doubt !== undefined) complain(`${disk.name} was not changed: ${doubt}. If it really is damaged, use --force`);
    else if (!context.json) print(describePlan(plan, disk.name));

    const mayApply = steps.length > 0 && !options.has('-n', '--dry-run');
    const applied = mayApply && (options.has('-y', '--yes') || confirm('Carry it out?', '-y'));
    if (applied) repairDisk(disk, plan, { force });
    show(context, [{ ...plan, applied }], () => (applied ? [`${count(steps.length, 'repair')} made.`] : []));
    const faultsLeft = applied ? remaining : [...remaining, ...steps];
    return faultsLeft.some(isDamage) ? 1 : 0;
  },
};

function describePlan({ steps, remaining, spared }: RepairResult, image: string): string[] {
  const lines = [steps.length > 0 ? `The plan for ${image}:` : `${image} has nothing that can be repaired.`];
  for (const [index, { problem, action }] of steps.entries())
    lines.push(`${String(index + 1).padStart(3)}. ${problem}`, `     -> ${action}`);
  for (const { problem, obstacle } of remaining) {
    const reason = obstacle ? ` (${obstacle})` : '';
    lines.push(`Cannot be repaired: ${problem}${reason}`);
  }
  for (const area of spared) lines.push(`Left alone: ${area}`);
  return lines;
}

export const undelete: Subcommand = {
  summary: 'List deleted files, or bring one back',
  help: `IMAGE,DIRECTORY
       ferrite disk undelete [-n=NEW-NAME] [-s=SLOT] IMAGE,PATH

Deleting loses the first letter of a name, so it is taken from PATH.

  -n=NAME  bring it back under this name
  -s=SLOT  which entry, if several deleted names differ only in their first letter

Example: ferrite disk undelete work.dsk,`,

  run(args, context) {
    const options = new Options(args, { '-n': 'value', '-s': 'value' });
    const [operand] = options.require('a directory, or a deleted file', 1, 1);
    const { disk, path } = placeOf(operand, context);
    // A path that exists is a directory to list. With -n it names a deleted file, even if a new one has taken that
    // name.
    const directory = options.has('-n') ? undefined : find(disk.volume, path);
    if (directory) {
      listDeleted(disk.volume, directory, context);
      return;
    }
    disk.change('Undelete', (volume) => {
      const parent = locate(volume, parentPath(path));
      const name = lastName(path);
      const { slot } = chooseDeleted(volume, parent, name, options.number('-s'));
      undeleteFile(volume, parent, slot, options.text('-n') ?? name);
    });
  },
};

function listDeleted(volume: Volume, directory: TreeNode, context: Context): void {
  const deleted = deletedFiles(volume, directory).map(({ name, slot, file, obstacle }) => ({
    name,
    slot,
    size: file?.size,
    modified: file && formatDate(file.modified),
    obstacle,
  }));
  const rows = deleted.map(({ name, slot, size = 0, modified, obstacle }) => {
    const state = obstacle ? `lost: ${obstacle}` : `${count(size, 'byte')}  ${modified}`;
    return `${String(slot).padStart(4)}  ${name.padEnd(NAME_LIMIT['6809'])} ${state}`;
  });
  const lines = rows.length > 0 ? ['Slot  Name', ...rows] : [`${directory.path} has no deleted files.`];
  show(context, [deleted], () => lines);
}

/** Finds the deleted file in a slot or, without one, the one whose name matches after its lost first letter. */
function chooseDeleted(volume: Volume, directory: TreeNode, name: string, slot: number | undefined): DeletedFile {
  const restOf = (text: string): string => text.slice(1).toLowerCase();
  const isMeant = (deleted: DeletedFile): boolean =>
    slot === undefined ? restOf(deleted.name) === restOf(name) : deleted.slot === slot;
  const matches = deletedFiles(volume, directory).filter(isMeant);
  if (matches.length === 0) throw new Os9Error('PNNF', `${directory.path} has no deleted file like "${name}"`);

  const recoverable = matches.filter(({ file }) => file);
  if (recoverable.length > 1) {
    const slots = recoverable.map((deleted) => deleted.slot).join(', ');
    throw new UserError(`several deleted files are like "${name}"; choose with -s= from the slots ${slots}`);
  }
  // If none can be brought back, trying the first tells the user why.
  return recoverable.at(0) ?? matches[0];
}
