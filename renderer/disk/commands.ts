// The commands of the Disk menu, which also make up a disk tab's buttons and context menu. Each is written in terms of
// a Subject, which is the current disk and what is selected in it, and `asCommand` turns it into a workbench Command.
import { shallowRef } from 'vue';
import { count } from '@core/common/format';
import type { FileInfo } from '@core/disks/rbf/describe/files';
import { parentPath } from '@core/formats/rbf/paths';
import type { Drive } from '@main/host/api';
import { useBuild } from '../build/build';
import { useRunTarget } from '../build/run-target';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import { bootDisk } from '../screen/commands';
import { isMac, type Command } from '../ui/command';
import { choose, prompt, showDialog } from '../ui/dialogs';
import { download, pickFiles, readUploads } from '../ui/files';
import { useNotices } from '../ui/notices';
import { useLayout } from '../workbench/layout';
import CheckDialog from './CheckDialog.vue';
import { copyInto } from './copying';
import { useDrives } from './drives';
import ExportDialog from './ExportDialog.vue';
import { moveFiles, removeFiles, renameFile } from './moving';
import { openFile } from './opening';
import PropertiesDialog from './PropertiesDialog.vue';
import RepairDialog from './RepairDialog.vue';
import { switchSystemDisk } from './system-disk';
import UndeleteDialog from './UndeleteDialog.vue';

/** What a disk command acts on: the current disk, and the user's place in it. */
interface Subject {
  drive: Drive;
  /** The drive's name, such as `d1`. */
  name: string;
  directory: string;
  selected: FileInfo[];
  /** The paths of the selected files. */
  paths: string[];
}

interface DiskCommand extends Pick<Command, 'title' | 'icon' | 'shortcut'> {
  /**
   * A command that changes the disk is enabled only while one of the disk's tabs is in front, and it is not protected.
   */
  changes?: boolean;
  /** A further condition for the command to be enabled. */
  when?(subject: Subject): boolean;
  run(subject: Subject): unknown;
}

const clipboard = shallowRef<{ image: string; paths: string[]; cut: boolean }>();
const hasSelection = ({ paths }: Subject): boolean => paths.length > 0;
const hasOneSelected = ({ paths }: Subject): boolean => paths.length === 1;
/** A disk that has only a boot file is offered too, so that the user is told what it lacks. */
const canBoot = ({ drive }: Subject): boolean => drive.hasBootTrack || drive.isBootable;

function currentSubject(): Subject | undefined {
  const drives = useDrives();
  const drive = drives.current;
  if (!drive) return undefined;
  const { directory, files, selection } = drives.placeIn(drive.name);
  // A selection that the user cannot see is not acted on.
  const chosen = new Set(useLayout().active?.kind === 'disk' ? selection : []);
  const selected = files.filter(({ path }) => chosen.has(path));
  return { drive, name: drive.name, directory, selected, paths: selected.map(({ path }) => path) };
}

/** A drive's name is used again after an eject, so the clipboard knows its disk by the image. */
const clipboardDrive = (): Drive | undefined => useDrives().all.find(({ image }) => image === clipboard.value?.image);

async function paste({ name, directory }: Subject): Promise<void> {
  const drive = clipboardDrive()?.name;
  if (!clipboard.value || drive === undefined) return;
  const { paths, cut } = clipboard.value;
  if (cut) clipboard.value = undefined;
  if (cut && drive === name) return moveFiles(name, paths, directory);
  await copyInto(name, directory, { drive, paths });
  if (cut) useNotices().show('info', `Between disks files are copied, so /${drive} still has them.`);
}

async function eject({ name, drive }: Subject): Promise<void> {
  const { edit } = useDrives().placeIn(name);
  if (edit) {
    const confirmed = await choose(`Eject /${name}?`, 'A sector has changes that are not written.', ['Discard them']);
    if (!confirmed) return;
  }
  // The editor's tabs for files on this disk close with it.
  await useDocuments().following(async () => {
    await host.eject(name);
    return [[drive.image, undefined]];
  });
}

/** In the sector editor, Undo first drops the bytes that have been typed but not written. */
async function undo({ name }: Subject): Promise<void> {
  const place = useDrives().placeIn(name);
  if (place.edit && useLayout().active?.kind === 'sectors') place.edit = undefined;
  else await host.travel(name, 'undo');
}

async function remove({ name, selected, paths }: Subject): Promise<void> {
  const what = selected.length === 1 ? selected[0].name : count(selected.length, 'item');
  const warning = selected.some(({ directory }) => directory) ? 'A directory goes with all that is in it. ' : '';
  const message = `${warning}Undo brings it back while the disk stays open.`;
  const confirmed = await choose(`Delete ${what}?`, message, ['Delete']);
  if (confirmed) await removeFiles(name, paths);
}

async function check(drive: Drive): Promise<void> {
  const wantsRepair = await showDialog(CheckDialog, { drive });
  if (wantsRepair) await showDialog(RepairDialog, { drive });
}

async function addFiles({ name, directory }: Subject): Promise<void> {
  const files = await pickFiles();
  const uploads = await readUploads(files);
  await copyInto(name, directory, { uploads });
}

const DISK_COMMANDS = {
  open: {
    title: 'Open or run',
    when: hasOneSelected,
    run: ({ name, selected: [file] }) =>
      file.directory ? useDrives().browse(name, file.path) : openFile(name, file.path),
  },
  debug: {
    title: 'Debug this program',
    when: (subject) => hasOneSelected(subject) && subject.paths[0] === useDrives().placeIn(subject.name).program,
    run: ({ name, selected: [file] }) => useRunTarget().runStored(name, file.path, useBuild().arguments, 'debug'),
  },
  up: {
    title: 'Go up',
    icon: 'arrow-up',
    shortcut: 'Backspace',
    when: ({ directory }) => directory !== '/',
    run: ({ name, directory }) => useDrives().browse(name, parentPath(directory), [directory]),
  },
  undo: {
    title: 'Undo',
    icon: 'discard',
    shortcut: 'Mod+Z',
    changes: true,
    when: ({ drive, name }) => (drive.undo ?? useDrives().placeIn(name).edit) !== undefined,
    run: undo,
  },
  redo: {
    title: 'Redo',
    icon: 'redo',
    shortcut: 'Mod+Shift+Z',
    changes: true,
    when: ({ drive }) => drive.redo !== undefined,
    run: ({ name }) => host.travel(name, 'redo'),
  },
  cut: {
    title: 'Cut',
    shortcut: 'Mod+X',
    changes: true,
    when: hasSelection,
    run: ({ drive: { image }, paths }) => (clipboard.value = { image, paths, cut: true }),
  },
  copy: {
    title: 'Copy',
    shortcut: 'Mod+C',
    when: hasSelection,
    run: ({ drive: { image }, paths }) => (clipboard.value = { image, paths, cut: false }),
  },
  paste: { title: 'Paste', shortcut: 'Mod+V', changes: true, when: () => clipboardDrive() !== undefined, run: paste },
  rename: {
    title: 'Rename…',
    shortcut: 'F2',
    changes: true,
    when: hasOneSelected,
    run: ({ name, selected: [file] }) =>
      prompt({
        title: `Rename ${file.name}`,
        label: 'Name',
        action: 'Rename',
        initial: file.name,
        submit: (text) => renameFile(name, file.path, text),
      }),
  },
  remove: {
    title: 'Delete…',
    shortcut: isMac ? 'Mod+Backspace' : 'Delete',
    changes: true,
    when: hasSelection,
    run: remove,
  },
  properties: {
    title: 'Properties…',
    shortcut: 'Alt+Enter',
    when: hasSelection,
    run: ({ drive, selected }) => showDialog(PropertiesDialog, { drive, files: selected }),
  },
  add: { title: 'Add files…', icon: 'add', changes: true, run: addFiles },
  newFile: {
    title: 'New text file…',
    changes: true,
    run: ({ name, directory }) =>
      prompt({
        title: 'New text file',
        label: 'Name',
        action: 'Create',
        submit: (text) => host.makeFile(name, directory, text),
      }),
  },
  newDirectory: {
    title: 'New directory…',
    icon: 'new-folder',
    changes: true,
    run: ({ name, directory }) =>
      prompt({
        title: 'New directory',
        label: 'Name',
        action: 'Create',
        submit: (text) => host.makeDirectory(name, directory, text),
      }),
  },
  export: {
    title: 'Save to this computer',
    icon: 'desktop-download',
    when: hasSelection,
    run: async ({ name, paths }) => download(await host.exportFiles(name, paths, useDrives().convertLineEnds)),
  },
  undelete: {
    title: 'Undelete…',
    changes: true,
    run: ({ drive, directory }) => showDialog(UndeleteDialog, { drive, directory }),
  },
  label: {
    title: 'Rename the volume…',
    changes: true,
    run: ({ name, drive }) =>
      prompt({
        title: 'Rename the volume',
        label: 'Name',
        action: 'Rename',
        initial: drive.volumeName,
        submit: (text) => host.setVolumeName(name, text),
      }),
  },
  protect: {
    title: 'Switch write protection',
    when: ({ drive }) => drive.readOnlyReason === undefined,
    run: ({ name, drive }) => host.setWriteProtected(name, !drive.writeProtected),
  },
  system: { title: 'Switch use as the system disk, /dd', run: ({ drive }) => switchSystemDisk(drive) },
  boot: { title: 'Boot', when: canBoot, run: ({ drive }) => bootDisk(drive, 'run') },
  bootToDebug: { title: 'Boot with the debugger', when: canBoot, run: ({ drive }) => bootDisk(drive, 'debug') },
  shell: { title: 'Open shell on this disk', icon: 'terminal', run: ({ name }) => host.openShell(name, false) },
  check: { title: 'Check…', icon: 'checklist', run: ({ drive }) => check(drive) },
  repair: {
    title: 'Repair…',
    when: ({ drive }) => !drive.writeProtected,
    run: ({ drive }) => showDialog(RepairDialog, { drive }),
  },
  sectors: {
    title: 'Sector editor',
    icon: 'file-binary',
    run: ({ name, selected }) => useDrives().showSector(name, selected.at(0)?.sector ?? 0),
  },
  saveImage: { title: 'Save a copy of the image…', run: ({ drive }) => showDialog(ExportDialog, { drive }) },
  eject: { title: 'Eject', run: eject },
} satisfies Record<string, DiskCommand>;

function asCommand(id: string, { changes, ...command }: DiskCommand): Command {
  return {
    ...command,
    id: `disk-${id}`,
    menu: 'Disk',
    enabled() {
      const subject = currentSubject();
      if (!subject) return false;
      const tab = useLayout().active;
      const isDiskInFront = tab !== undefined && 'drive' in tab;
      if (changes && (subject.drive.writeProtected || !isDiskInFront)) return false;
      return command.when?.(subject) ?? true;
    },
    run() {
      const subject = currentSubject();
      return subject && command.run(subject);
    },
  };
}

export const diskCommands = Object.fromEntries(
  Object.entries(DISK_COMMANDS).map(([id, command]) => [id, asCommand(id, command)]),
) as Record<keyof typeof DISK_COMMANDS, Command>;
