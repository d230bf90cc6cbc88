// Finds and reads the files that a run may take its input from, or have its output compared with.
import path from 'node:path';
import { baseName } from '@core/common/source-files';
import { splitImagePath } from '../platform/files';
import { realPathOf } from '../platform/host-files';
import type { NamedFile, RunFiles } from '../session/file-run';
import { pairsAmong } from '../session/test-pairs';
import type { ChosenFiles, Remote, TestFiles } from './api';
import type { DiskService } from './disks/disk-service';
import { filesUnder } from './folder-search';
import type { Sources } from './sources';
import type { Workspace } from './workspace';

/** Lists the open folder or the disk that a source is in. A source that was opened alone has only its own folder. */
export async function listTestFiles(
  entry: string,
  workspace: Workspace,
  disks: Remote<DiskService>,
): Promise<TestFiles> {
  const inside = splitImagePath(entry);
  let files: string[];
  if (inside) {
    const prefix = `${realPathOf(inside.image)},`;
    files = (await disks.diskFiles()).filter((file) => file.startsWith(prefix));
  } else {
    const project = workspace.project?.folder;
    const isInProject = project !== undefined && entry.startsWith(project + path.sep);
    files = filesUnder(workspace.require(isInProject ? project : path.dirname(entry)));
  }
  return { files, pairs: pairsAmong(files) };
}

/** Reads the files. As in a build, the editor's text counts in place of what is saved. */
export async function readRunFiles(
  { input, expected }: ChosenFiles,
  sources: Sources,
  unsaved: Readonly<Record<string, string>>,
): Promise<RunFiles> {
  async function read(file: string | undefined): Promise<NamedFile | undefined> {
    if (file === undefined) return undefined;
    const isEdited = Object.hasOwn(unsaved, file);
    const bytes = isEdited ? (await sources.export(file, unsaved[file])).bytes : await sources.bytesOf(file);
    return { name: baseName(file), bytes };
  }
  return { input: await read(input), expected: await read(expected) };
}
