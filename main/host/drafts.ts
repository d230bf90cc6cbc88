// The text of files that are changed but not saved, kept so that it survives a crash.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import { onHost } from '../platform/host-errors';
import { saveHostFile, statOf } from '../platform/host-files';
import type { Source } from './api';

const FORMAT = 1;
const schema = z.object({
  format: z.literal(FORMAT),
  path: z.string(),
  root: z.string(),
  text: z.string(),
  version: z.string(),
});

interface Draft extends Source {
  /** The folder or the disk image that the user had opened. */
  root: string;
}

export class Drafts {
  private readonly folder: string;

  constructor(dataFolder: string) {
    this.folder = path.join(dataFolder, 'drafts');
  }

  /** Each has the version of the file that it was made from. */
  all(): Draft[] {
    return (statOf(this.folder) ? fs.readdirSync(this.folder) : []).flatMap((name) => {
      try {
        return [schema.parse(JSON.parse(fs.readFileSync(path.join(this.folder, name), 'utf8')))];
      } catch {
        return [];
      }
    });
  }

  keep(draft: Draft): void {
    onHost(this.folder, () => fs.mkdirSync(this.folder, { recursive: true }));
    saveHostFile(this.fileFor(draft.path), Buffer.from(JSON.stringify({ format: FORMAT, ...draft })));
  }

  drop(file: string): void {
    fs.rmSync(this.fileFor(file), { force: true });
  }

  private fileFor(file: string): string {
    return path.join(this.folder, `${createHash('sha256').update(file).digest('hex').slice(0, 32)}.json`);
  }
}
