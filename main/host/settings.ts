import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { z } from 'zod';
import { saveHostFile } from '../platform/host-files';
import type { Notice, Workspace } from './api';

const VERSION = 1;
const MOST_RECENT = 12;

/** Keys that this version does not know are kept, for the version that wrote them. */
const schema = z.looseObject({
  version: z.number(),
  recent: z.array(z.object({ path: z.string(), name: z.string(), kind: z.enum(['folder', 'disk']) })).catch([]),
  preferences: z.record(z.string(), z.string()).catch({}),
  untold: z.array(z.string()).catch([]),
});

/** Where the settings, the examples and the copies of dropped files are kept. */
export function dataFolder(): string {
  const { FERRITE_HOME, APPDATA, XDG_DATA_HOME } = process.env;
  if (FERRITE_HOME) return path.resolve(FERRITE_HOME);
  if (process.platform === 'win32') return path.join(APPDATA ?? os.homedir(), 'Ferrite');
  if (process.platform === 'darwin') return path.join(os.homedir(), 'Library', 'Application Support', 'Ferrite');
  return path.join(XDG_DATA_HOME || path.join(os.homedir(), '.local', 'share'), 'ferrite');
}

export class Settings {
  private readonly file: string;
  private readonly values: z.infer<typeof schema>;

  constructor(folder: string) {
    this.file = path.join(folder, 'settings.json');
    this.values = this.load();
  }

  get recent(): Workspace['recent'] {
    return this.values.recent;
  }

  get preferences(): Record<string, string> {
    return this.values.preferences;
  }

  remember(item: Workspace['recent'][number]): void {
    this.values.recent = [item, ...this.recent.filter((other) => other.path !== item.path)].slice(0, MOST_RECENT);
    this.save();
  }

  setPreference(key: string, value: string): void {
    this.values.preferences = { ...this.preferences, [key]: value };
    this.save();
  }

  /** Failures that came when there was no window to show them. */
  keepUntold(notices: readonly Notice[]): void {
    this.values.untold = notices.map(({ message }) => message);
    if (notices.length > 0) this.save();
  }

  takeUntold(): Notice[] {
    const messages = this.values.untold.splice(0);
    if (messages.length > 0) this.save();
    return messages.map((message) => ({ kind: 'error', message: `When Ferrite last closed: ${message}` }));
  }

  private load(): z.infer<typeof schema> {
    try {
      return schema.parse(JSON.parse(fs.readFileSync(this.file, 'utf8')));
    } catch {
      return { version: VERSION, recent: [], preferences: {}, untold: [] };
    }
  }

  private save(): void {
    try {
      fs.mkdirSync(path.dirname(this.file), { recursive: true });
      saveHostFile(this.file, Buffer.from(`${JSON.stringify(this.values, undefined, 2)}\n`));
    } catch {
      // Settings are a convenience; a read-only home must not stop the work.
    }
  }
}
