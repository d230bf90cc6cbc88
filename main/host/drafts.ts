// The text of files that are changed but not saved, kept so that it survives a crash.
//
// A draft is the file drafts/HASH-OWNER.json, where HASH comes from the edited file's path and OWNER is the id of the
// workbench that is editing it. A workbench takes over only the drafts of one that has gone. Version 0.1 named no
// owner.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import { onHost } from '../platform/host-errors';
import { saveHostFile, statOf } from '../platform/host-files';
import type { Source } from './api';
import { Presence } from './presence';

const FORMAT = 1;
const DRAFT_NAME = /^[^.].*?(?:-([0-9a-f]{12}))?\.json$/;
const schema = z.object({
  format: z.literal(FORMAT),
  path: z.string(),
  root: z.string(),
  text: z.string(),
  /** The version of the file that the text was made from. */
  version: z.string(),
});

interface Draft extends Source {
  /** The folder or the disk image that the user had opened. */
  root: string;
}

interface StoredDraft {
  file: string;
  owner: string | undefined;
  modified: number;
  draft: Draft;
}

export class Drafts {
  private readonly folder: string;
  private readonly presence: Presence;

  constructor(dataFolder: string) {
    this.folder = path.join(dataFolder, 'drafts');
    this.presence = new Presence(dataFolder);
  }

  /** This workbench's drafts, with those that it takes over. Of two for one file, the older waits for a later start. */
  recover(): Draft[] {
    const stored = this.stored().sort((left, right) => right.modified - left.modified);
    const drafts = stored.filter(({ owner }) => owner === this.presence.id).map(({ draft }) => draft);
    for (const other of stored) {
      if (drafts.some((draft) => draft.path === other.draft.path)) continue;
      if (this.takeOver(other)) drafts.push(other.draft);
    }
    return drafts;
  }

  keep(draft: Draft): void {
    this.presence.announce();
    onHost(this.folder, () => fs.mkdirSync(this.folder, { recursive: true }));
    saveHostFile(this.fileFor(draft.path), Buffer.from(JSON.stringify({ format: FORMAT, ...draft })));
  }

  drop(file: string): void {
    fs.rmSync(this.fileFor(file), { force: true });
  }

  dropAll(): void {
    for (const { owner, draft } of this.stored()) if (owner === this.presence.id) this.drop(draft.path);
  }

  /** The drafts stay, for the next workbench that starts. */
  close(): void {
    this.presence.withdraw();
  }

  /** Of two workbenches that try to rename a draft at once, only one succeeds. */
  private takeOver({ file, owner, draft }: StoredDraft): boolean {
    try {
      if (owner !== undefined && this.presence.isPresent(owner)) return false;
      this.presence.announce();
      fs.renameSync(file, this.fileFor(draft.path));
      if (owner !== undefined) this.presence.forget(owner);
      return true;
    } catch {
      // In a folder that cannot be written the draft stays where it is, and its text still comes back.
      return statOf(file) !== undefined;
    }
  }

  /** A file that is no draft is left alone. */
  private stored(): StoredDraft[] {
    const names = statOf(this.folder)?.isDirectory() ? fs.readdirSync(this.folder) : [];
    return names.flatMap((name) => {
      const file = path.join(this.folder, name);
      const match = DRAFT_NAME.exec(name);
      if (!match) return [];
      try {
        const draft = schema.parse(JSON.parse(fs.readFileSync(file, 'utf8')));
        return [{ file, owner: match.at(1), modified: fs.statSync(file).mtimeMs, draft }];
      } catch {
        return [];
      }
    });
  }

  private fileFor(file: string): string {
    const hash = createHash('sha256').update(file).digest('hex').slice(0, 32);
    return path.join(this.folder, `${hash}-${this.presence.id}.json`);
  }
}
