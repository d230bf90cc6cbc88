// What the user has opened, which is all that the page may reach. Every path that comes from the page goes through
// `require`. A browser hands over only a dropped file's bytes, so such files are stored as copies in Ferrite's data
// folder, and opened there.
import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '@core/common/text';
import { UserError } from '@core/common/user-error';
import { looksLikeImage } from '@core/disks/containers/extensions';
import { hostName } from '@core/formats/rbf/names';
import { toolchainOfProgram } from '@core/targets/targets';
import { Files } from '../platform/files';
import { onHost } from '../platform/host-errors';
import { isInside, readAt, realPathOf, saveHostFile, statOf, withOpen } from '../platform/host-files';
import { opensAsDisk } from '../platform/image-file';
import { readProject } from '../session/plan';
import type { FolderEntry, Upload, Workspace as WorkspaceState } from './api';
import { HIDDEN } from './folder-search';
import type { Settings } from './settings';

const SAMPLE_BYTES = 4096;
const DROPPED = 'Dropped files';

export class Workspace {
  project: WorkspaceState['project'];
  /** These are the real paths of the folders and disk images that the user has opened. */
  readonly granted: string[] = [];
  private readonly uploadsFolder: string;

  constructor(
    private readonly settings: Settings,
    dataFolder: string,
  ) {
    this.uploadsFolder = path.join(dataFolder, 'copies');
  }

  get state(): WorkspaceState {
    const present = this.settings.recent.filter((item) => statOf(item.path));
    // A stored entry may have the name of the folder's program.
    return { project: this.project, recent: present.map((item) => ({ ...item, name: folderName(item.path) })) };
  }

  /** Lets the page reach a file, or everything in a folder. Returns the real path. */
  grant(file: string): string {
    const real = realPathOf(file);
    if (!this.granted.includes(real)) this.granted.push(real);
    return real;
  }

  /** Returns the real path, and throws unless the page may reach it. */
  require(file: string): string {
    const real = realPathOf(file);
    if (!this.granted.some((root) => isInside(root, real)))
      throw new UserError(`${file} is outside the folders that are open.`);
    return real;
  }

  /** Returns the open folder or disk image that holds the file, whether or not it is still there. */
  rootOf(file: string): string {
    const root =
      this.granted.find((image) => file.startsWith(`${image},`) && !statOf(image)?.isDirectory()) ??
      this.granted.find((folder) => isInside(folder, realPathOf(file)));
    if (root === undefined) throw new UserError(`${file} is outside the folders that are open.`);
    return root;
  }

  /** Whether the file is the copy of one that was dropped on the page: copies/DATE-XXXXXX/Dropped files/... */
  isDropped(file: string): boolean {
    return this.isCopy(file) && path.relative(realPathOf(this.uploadsFolder), file).split(path.sep)[1] === DROPPED;
  }

  /** Whether the file lies among Ferrite's own data, rather than in a place that the user chose. */
  isCopy(file: string): boolean {
    return isInside(realPathOf(this.uploadsFolder), file);
  }

  /** The project goes by its folder's name, whatever its program is called. */
  async openProject(given: string): Promise<void> {
    const folder = this.grant(given);
    // A fault in ferrite.json shows in Problems when the project is built.
    const project = await readProject(folder, new Files({ readOnly: true })).catch(() => undefined);
    this.project = { name: folderName(folder), folder, arguments: project?.settings.arguments };
  }

  /** Folders come first, and then the order is by name. */
  list(folder: string): FolderEntry[] {
    const entries = onHost(folder, () => fs.readdirSync(this.require(folder)))
      .filter((name) => !HIDDEN.test(name))
      .map((name) => entryFor(path.join(folder, name)));
    return entries.sort(
      (left, right) =>
        Number(right.kind === 'folder') - Number(left.kind === 'folder') || left.name.localeCompare(right.name),
    );
  }

  /**
   * Makes an empty folder among the copies. It gets a parent of its own, named by the date, so that any name is free.
   */
  newFolder(name: string): string {
    return onHost(this.uploadsFolder, () => {
      fs.mkdirSync(this.uploadsFolder, { recursive: true });
      const [today] = new Date().toISOString().split('T');
      const parent = fs.mkdtempSync(path.join(this.uploadsFolder, `${today}-`));
      const folder = path.join(parent, name);
      fs.mkdirSync(folder);
      return folder;
    });
  }

  /**
   * Stores copies of what was dropped. Returns the paths of the dropped items themselves, without the contents of
   * folders.
   */
  storeUploads(uploads: readonly Upload[]): string[] {
    const folder = this.newFolder(DROPPED);
    const pathOf = ({ names }: Upload): string =>
      path.join(folder, ...names.map((name) => hostName(name, process.platform === 'win32')));
    for (const upload of uploads) {
      const copy = pathOf(upload);
      const neededFolder = upload.bytes ? path.dirname(copy) : copy;
      onHost(upload.names.join('/'), () => fs.mkdirSync(neededFolder, { recursive: true }));
      if (upload.bytes) saveHostFile(copy, upload.bytes);
    }
    return uploads.filter(({ names }) => names.length === 1).map(pathOf);
  }
}

/** A root has no name but its path. */
function folderName(folder: string): string {
  return path.basename(folder) || folder;
}

function entryFor(file: string): FolderEntry {
  const name = path.basename(file);
  if (statOf(file)?.isDirectory()) return { name, path: file, kind: 'folder' };
  return { name, path: file, kind: looksLikeImage(name) ? 'disk' : 'file' };
}

/**
 * Says how to open a file. Anything that is neither text nor a program is tried as a disk, as is whatever is named like
 * one.
 */
export function kindOf(file: string): 'text' | 'program' | 'disk' {
  const sample = onHost(file, () => withOpen(file, 'r', (descriptor) => readAt(descriptor, 0, SAMPLE_BYTES)));
  if (looksLikeImage(file)) return 'disk';
  // The dump of a memory card may start as blank as a paper tape does.
  if (toolchainOfProgram(sample, file)) return sample[0] === 0 && opensAsDisk(file) ? 'disk' : 'program';
  try {
    // Some images start with nothing but zeros, which text may have only as padding.
    return decodeText(sample, file).text === '' && sample.length === SAMPLE_BYTES ? 'disk' : 'text';
  } catch (error) {
    if (error instanceof UserError) return 'disk';
    throw error;
  }
}
