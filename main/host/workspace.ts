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
import { planProject } from '../session/plan';
import type { FolderEntry, Upload, Workspace as WorkspaceState } from './api';
import { HIDDEN } from './folder-search';
import type { Settings } from './settings';

const SAMPLE_BYTES = 4096;
const DROPPED = 'Dropped files';

/** What the user has opened, which is all that the page may reach. */
export class Workspace {
  project: WorkspaceState['project'];
  /** Real paths of folders and files. */
  readonly granted: string[] = [];
  private readonly uploadsFolder: string;

  constructor(
    private readonly settings: Settings,
    dataFolder: string,
  ) {
    this.uploadsFolder = path.join(dataFolder, 'copies');
  }

  get state(): WorkspaceState {
    return { project: this.project, recent: this.settings.recent.filter((item) => statOf(item.path)) };
  }

  grant(file: string): string {
    const real = realPathOf(file);
    if (!this.granted.includes(real)) this.granted.push(real);
    return real;
  }

  /** Returns the real path. */
  require(file: string): string {
    const real = realPathOf(file);
    if (!this.granted.some((root) => isInside(root, real)))
      throw new UserError(`${file} is outside the folders that are open.`);
    return real;
  }

  /** The open folder or disk image that holds the file, whether or not it is still there. */
  rootOf(file: string): string {
    const root =
      this.granted.find((image) => file.startsWith(`${image},`) && !statOf(image)?.isDirectory()) ??
      this.granted.find((folder) => isInside(folder, realPathOf(file)));
    if (root === undefined) throw new UserError(`${file} is outside the folders that are open.`);
    return root;
  }

  isDropped(file: string): boolean {
    return this.isCopy(file) && path.relative(realPathOf(this.uploadsFolder), file).split(path.sep)[1] === DROPPED;
  }

  isCopy(file: string): boolean {
    return isInside(realPathOf(this.uploadsFolder), file);
  }

  /** Returns the project's first source, if it has a sound `ferrite.json`. */
  async openProject(given: string): Promise<string | undefined> {
    const folder = this.grant(given);
    const files = new Files({ readOnly: true });
    // A fault in ferrite.json shows in Problems when the project is built.
    const plan = await planProject(folder, files).catch(() => undefined);
    files.close();
    this.project = { name: plan?.name ?? path.basename(folder), folder, arguments: plan?.arguments };
    return plan?.sources.find((source) => statOf(source)?.isFile() && kindOf(source) === 'text');
  }

  list(folder: string): FolderEntry[] {
    const entries = onHost(folder, () => fs.readdirSync(this.require(folder)))
      .filter((name) => !HIDDEN.test(name))
      .map((name): FolderEntry => {
        const file = path.join(folder, name);
        return {
          name,
          path: file,
          kind: statOf(file)?.isDirectory() ? 'folder' : looksLikeImage(name) ? 'disk' : 'file',
        };
      });
    return entries.sort(
      (left, right) =>
        Number(right.kind === 'folder') - Number(left.kind === 'folder') || left.name.localeCompare(right.name),
    );
  }

  /** A new, empty folder among the copies. */
  newFolder(name: string): string {
    return onHost(this.uploadsFolder, () => {
      fs.mkdirSync(this.uploadsFolder, { recursive: true });
      const folder = path.join(
        fs.mkdtempSync(path.join(this.uploadsFolder, `${new Date().toISOString().slice(0, 10)}-`)),
        name,
      );
      fs.mkdirSync(folder);
      return folder;
    });
  }

  /** Returns the paths of the copies of the topmost ones. */
  storeUploads(uploads: readonly Upload[]): string[] {
    const folder = this.newFolder(DROPPED);
    const pathOf = ({ names }: Upload): string =>
      path.join(folder, ...names.map((name) => hostName(name, process.platform === 'win32')));
    for (const upload of uploads) {
      onHost(upload.names.join('/'), () =>
        fs.mkdirSync(upload.bytes ? path.dirname(pathOf(upload)) : pathOf(upload), { recursive: true }),
      );
      if (upload.bytes) saveHostFile(pathOf(upload), upload.bytes);
    }
    return uploads.filter(({ names }) => names.length === 1).map(pathOf);
  }
}

/** Anything that is neither text nor a program is tried as a disk, as is whatever is named like one. */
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
