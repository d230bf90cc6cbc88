// The subcommands that find and mend damage.
import { count } from '@core/common/format';
import { formatDate } from '@core/formats/os9/dates';
import { Os9Error } from '@core/formats/os9/errors';
import { UserError } from '@core/common/user-error';
import { checkVolume } from '@core/disks/rbf/check/check';
import { describeFinding, isDamage, SEVERITY, type Finding, type FindingKind } from '@core/disks/rbf/check/findings';
import { planRepair, repairDisk } from '@core/disks/rbf/check/repair';
import { deletedFiles, undelete as undeleteFile } from '@core/disks/rbf/undelete';
import { lastName, parentPath } from '@core/formats/rbf/paths';
import { find, locate } from '@core/disks/rbf/volume/tree';
import { Options } from '@core/common/options';
import { complain, print } from '../output';
import { confirm } from '../prompt';
import { placeOf, show, type Subcommand } from './subcommand';

const LABELS = { unsafe: 'damage', damage: 'damage', warning: 'warning', note: 'note' };
const DESCRIPTOR_FAULTS: FindingKind[] = ['bad-descriptor', 'loop', 'segment-range', 'size', 'unreadable'];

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
    const results = options.require('a disk image', 1).map((operand) => {
      const { disk } = placeOf(operand, context);
      const { id } = disk.volume;
      const { findings: all, directories, files } = checkVolume(disk.volume);
      const findings = all.filter(({ kind }) => !options.has('-s') || DESCRIPTOR_FAULTS.includes(kind));
      const clusters = (kind: FindingKind): number =>
        findings.reduce(
          (sum, finding) =>
            sum + (finding.kind === kind && finding.extent ? disk.volume.clustersOf(finding.extent).count : 0),
          0,
        );
      const plain = ({ kind, path, message, extent }: Finding): Finding & { severity: string } => ({
        kind,
        severity: LABELS[SEVERITY[kind]],
        path,
        message,
        extent,
      });
      const counts = {
        claimedTwice: clusters('claimed-twice'),
        unmarked: clusters('unmarked'),
        unowned: clusters('unowned'),
        badDescriptors: findings.filter(({ kind }) => DESCRIPTOR_FAULTS.includes(kind)).length,
      };
      return {
        image: disk.name,
        name: id.name,
        intact: !findings.some(isDamage),
        directories,
        files,
        ...counts,
        findings: findings.map(plain),
      };
    });
    show(context, results, (result) => [
      `Volume - '${result.name}' in file: ${result.image}`,
      ...result.findings
        .filter(({ kind }) => kind !== 'unowned' || !options.has('-b'))
        .map((finding) => `${finding.severity}: ${describeFinding(finding)}`),
      '',
      `${count(result.claimedTwice, 'cluster')} claimed twice`,
      `${count(result.unmarked, 'cluster')} in file structure but not in allocation map`,
      `${count(result.unowned, 'cluster')} in allocation map but not in file structure`,
      count(result.badDescriptors, 'bad file descriptor'),
      '',
      `'${result.name}' file structure is ${result.intact ? 'intact' : 'NOT intact'}`,
      count(result.directories, 'directory', 'directories'),
      count(result.files, 'file'),
    ]);
    return Number(results.some(({ intact }) => !intact));
  },
};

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
    const { disk } = placeOf(options.require('a disk image', 1, 1)[0], context);
    const force = options.has('--force');
    const plan = planRepair(disk, { force });
    const { steps, remaining, spared, doubt } = plan;
    if (doubt !== undefined) complain(`${disk.name} was not changed: ${doubt}. If it really is damaged, use --force`);
    else if (!context.json) {
      print([
        steps.length > 0 ? `The plan for ${disk.name}:` : `${disk.name} has nothing that can be repaired.`,
        ...steps.flatMap(({ problem, action }, index) => [
          `${String(index + 1).padStart(3)}. ${problem}`,
          `     -> ${action}`,
        ]),
        ...remaining.map(
          ({ problem, obstacle }) => `Cannot be repaired: ${problem}${obstacle ? ` (${obstacle})` : ''}`,
        ),
        ...spared.map((area) => `Left alone: ${area}`),
      ]);
    }
    const applied =
      steps.length > 0 &&
      !options.has('-n', '--dry-run') &&
      (options.has('-y', '--yes') || confirm('Carry it out?', '-y'));
    if (applied) repairDisk(disk, plan, { force });
    show(context, [{ ...plan, applied }], () => (applied ? [`${count(steps.length, 'repair')} made.`] : []));
    return Number([...remaining, ...(applied ? [] : steps)].some(({ kind }) => isDamage({ kind })));
  },
};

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
    const { disk, path } = placeOf(options.require('a directory, or a deleted file', 1, 1)[0], context);
    const directory = options.has('-n') ? undefined : find(disk.volume, path);
    if (directory) {
      const deleted = deletedFiles(disk.volume, directory).map(({ name, slot, file, obstacle }) => ({
        name,
        slot,
        size: file?.size,
        modified: file && formatDate(file.modified),
        obstacle,
      }));
      const rows = deleted.map(
        ({ name, slot, size = 0, modified, obstacle }) =>
          `${String(slot).padStart(4)}  ${name.padEnd(29)} ${obstacle ? `lost: ${obstacle}` : `${count(size, 'byte')}  ${modified}`}`,
      );
      return show(context, [deleted], () =>
        rows.length > 0 ? ['Slot  Name', ...rows] : [`${directory.path} has no deleted files.`],
      );
    }
    disk.change('Undelete', (volume) => {
      const [parent, name] = [locate(volume, parentPath(path)), lastName(path)];
      const named = deletedFiles(volume, parent).filter(({ name: rest, slot }) =>
        options.has('-s') ? slot === options.number('-s') : rest.slice(1).toLowerCase() === name.slice(1).toLowerCase(),
      );
      const whole = named.filter(({ file }) => file);
      if (named.length === 0) throw new Os9Error('PNNF', `${parent.path} has no deleted file like "${name}"`);
      if (whole.length > 1)
        throw new UserError(
          `several deleted files are like "${name}"; choose with -s= from the slots ${whole.map(({ slot }) => slot).join(', ')}`,
        );
      undeleteFile(volume, parent, (whole.at(0) ?? named[0]).slot, options.text('-n') ?? name);
    });
  },
};
