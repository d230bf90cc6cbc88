// last-session.json: what was open when Ferrite last closed, so that the next start can bring it back. The host notes
// the project and the disks, and the page its tabs and layout. The file is only a convenience: one that cannot be read,
// or that a later version wrote, is passed over, and where several workbenches share the folder the last to change
// wins.
import fs from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import { readHostFile, saveHostFile } from '../platform/host-files';
import { pageState } from './schemas/page-state';

const VERSION = 1;
/** A drag of a tab or a window's edge makes many changes, and only the last needs to be stored. */
const SAVE_DELAY_MILLISECONDS = 300;

const disk = z.object({
  image: z.string(),
  name: z.string().regex(/^\w+$/),
  isSystem: z.boolean().optional(),
  writeProtected: z.boolean(),
});
const bounds = z.object({ x: z.int(), y: z.int(), width: z.int(), height: z.int(), isMaximised: z.boolean() });

/** Each part stands alone, so that a mistake in one does not lose the others. */
const schema = z.object({
  version: z.literal(VERSION),
  project: z.string().optional().catch(undefined),
  disks: z.array(disk).catch([]),
  page: pageState.optional().catch(undefined),
  window: bounds.optional().catch(undefined),
});

export type SessionValues = z.infer<typeof schema>;
export type WindowBounds = z.infer<typeof bounds>;

export class LastSession {
  values: SessionValues = { version: VERSION, disks: [] };
  private readonly file: string;
  private timer: NodeJS.Timeout | undefined;

  constructor(folder: string) {
    this.file = path.join(folder, 'last-session.json');
    try {
      this.values = schema.parse(JSON.parse(Buffer.from(readHostFile(this.file)).toString()));
    } catch {
      // The workbench starts empty.
    }
  }

  note(changes: Partial<SessionValues>): void {
    const values = { ...this.values, ...changes };
    if (JSON.stringify(values) === JSON.stringify(this.values)) return;
    this.values = values;
    this.timer ??= setTimeout(() => this.flush(), SAVE_DELAY_MILLISECONDS).unref();
  }

  /** Stores any change that is waiting. */
  flush(): void {
    if (!this.timer) return;
    clearTimeout(this.timer);
    this.timer = undefined;
    try {
      fs.mkdirSync(path.dirname(this.file), { recursive: true });
      saveHostFile(this.file, Buffer.from(`${JSON.stringify(this.values, undefined, 2)}\n`));
    } catch {
      // The settings lie in the same folder, and the user has been told if that cannot be written.
    }
  }
}
