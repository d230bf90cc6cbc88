// settings.json: the recent projects and the preferences. A user may edit it, and several Ferrites may share it, so
// each change is made to the file as it then stands, and a file with a mistake in it is set aside before it is
// replaced.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parse, type ParseError } from 'jsonc-parser';
import { z } from 'zod';
import { sameBytes } from '@core/common/bytes';
import { decodeText } from '@core/common/text';
import { messageOf, UserError } from '@core/common/user-error';
import { describeJsonError } from '@core/project/project-file';
import { LOCK_ENDING, releaseLock, takeLock } from '../platform/file-lock';
import { onHost } from '../platform/host-errors';
import { createHostFile, readHostFile, saveHostFile, statOf } from '../platform/host-files';
import type { Notice, Workspace } from './api';

const VERSION = 1;
const MAX_RECENT = 12;
const LOCK_TIMEOUT_MILLISECONDS = 2000;

const recentItem = z.object({ path: z.string(), name: z.string(), kind: z.enum(['folder', 'disk']) });

/** Keys that this version does not know are kept, for the version that wrote them. */
const schema = z.looseObject({
  version: z.number().default(VERSION),
  recent: z.array(recentItem).default([]),
  preferences: z.record(z.string(), z.string()).default({}),
  untold: z.array(z.string()).default([]),
});
type Values = z.infer<typeof schema>;

interface Stored {
  values: Values;
  /** Present if the file has a mistake in it. The values are then those that could be made out. */
  damage?: { bytes: Uint8Array; cause: string };
}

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
  private values = schema.parse({});
  /** The changes that could not be stored yet. They are made again on whatever the file holds at the next try. */
  private unsaved: ((values: Values) => void)[] = [];
  private hasToldOfFailure = false;

  constructor(
    folder: string,
    private readonly warn: (message: string) => void,
  ) {
    this.file = path.join(folder, 'settings.json');
    try {
      const { values, damage } = this.load();
      this.values = values;
      if (damage) this.update(() => undefined);
    } catch (error) {
      this.tellOfFailure(error);
    }
  }

  get recent(): Workspace['recent'] {
    return this.values.recent;
  }

  get preferences(): Record<string, string> {
    return this.values.preferences;
  }

  remember(item: Workspace['recent'][number]): void {
    this.update((values) => {
      values.recent = [item, ...values.recent.filter((other) => other.path !== item.path)].slice(0, MAX_RECENT);
    });
  }

  setPreference(key: string, value: string): void {
    this.update((values) => {
      values.preferences = { ...values.preferences, [key]: value };
    });
  }

  /** Keeps failures that came when there was no window to show them. */
  keepUntold(notices: readonly Notice[]): void {
    if (notices.length === 0) return;
    this.update((values) => {
      values.untold = [...new Set([...values.untold, ...notices.map(({ message }) => message)])];
    });
  }

  takeUntold(): Notice[] {
    const messages = this.values.untold;
    if (messages.length === 0) return [];
    this.update((values) => {
      values.untold = values.untold.filter((message) => !messages.includes(message));
    });
    return messages.map((message) => ({ kind: 'error', message: `When Ferrite last closed: ${message}` }));
  }

  /** Settings are a convenience, so a home that cannot be written does not stop the work. */
  private update(change: (values: Values) => void): void {
    change(this.values);
    this.unsaved.push(change);
    const lockFile = this.file + LOCK_ENDING;
    try {
      onHost(this.file, () => {
        fs.mkdirSync(path.dirname(this.file), { recursive: true });
        takeLock(lockFile, this.file, { timeoutMilliseconds: this.hasToldOfFailure ? 0 : LOCK_TIMEOUT_MILLISECONDS });
      });
      try {
        this.saveChanges();
      } finally {
        releaseLock(lockFile);
      }
    } catch (error) {
      this.tellOfFailure(error);
    }
  }

  private saveChanges(): void {
    const { values, damage } = this.load();
    if (damage) {
      const copy = this.setAside(damage.bytes);
      this.warn(
        `${this.file} had a mistake: ${damage.cause}. What could be read is in use, and the old file is now ${copy}.`,
      );
    }
    for (const change of this.unsaved) change(values);
    saveHostFile(this.file, Buffer.from(`${JSON.stringify(values, undefined, 2)}\n`), { durable: true });
    this.values = values;
    this.unsaved = [];
  }

  /** Returns the name of the copy. */
  private setAside(bytes: Uint8Array): string {
    for (let number = 1; ; number++) {
      const copy = path.join(path.dirname(this.file), `settings.damaged-${number}.json`);
      if (createHostFile(copy, bytes) || sameBytes(readHostFile(copy), bytes)) return path.basename(copy);
    }
  }

  private load(): Stored {
    return statOf(this.file) ? parseSettings(readHostFile(this.file)) : { values: schema.parse({}) };
  }

  private tellOfFailure(error: unknown): void {
    if (!(error instanceof UserError)) throw error;
    if (!this.hasToldOfFailure) this.warn(`Settings are not being saved. ${error.message}`);
    this.hasToldOfFailure = true;
  }
}

function parseSettings(bytes: Uint8Array): Stored {
  const errors: ParseError[] = [];
  let text: string;
  let json: unknown;
  try {
    text = decodeText(bytes, 'it').text;
    json = parse(text, errors, { disallowComments: true, allowEmptyContent: true }) ?? {};
  } catch (error) {
    // The parser recurses, so absurd nesting ends here too.
    return { values: schema.parse({}), damage: { bytes, cause: messageOf(error) } };
  }
  const checked = schema.safeParse(json);
  const values = checked.data ?? salvage(json);
  if (errors.length > 0) {
    const line = text.slice(0, errors[0].offset).split('\n').length;
    return { values, damage: { bytes, cause: `${describeJsonError(errors[0])} in line ${line}` } };
  }
  if (checked.success) return { values };
  const [{ path: key }] = checked.error.issues;
  return { values, damage: { bytes, cause: `${key.join('.') || 'the whole'} is of the wrong kind` } };
}

/** Keeps each value that is of the right kind. */
function salvage(json: unknown): Values {
  const record = z.record(z.string(), z.unknown()).catch({});
  const list = z.array(z.unknown()).catch([]);
  const { version, recent, preferences, untold, ...others } = record.parse(json);
  return schema.parse({
    ...others,
    version: typeof version === 'number' ? version : VERSION,
    recent: list.parse(recent).filter((item) => recentItem.safeParse(item).success),
    preferences: Object.fromEntries(
      Object.entries(record.parse(preferences)).filter(([, value]) => typeof value === 'string'),
    ),
    untold: list.parse(untold).filter((message) => typeof message === 'string'),
  });
}
