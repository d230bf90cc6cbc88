// Keeps a build cache's entries in the user's cache folder, so that a second `ferrite run` or `build` compiles only
// what has changed. Each entry is one file, named by a hash of its key:
//
//   32 bytes  a SHA-256 of the file's name and of the rest
//   the rest  the entry, as V8 serialises it
//
// Nothing depends on these files. One that is missing or damaged, or that cannot be written, costs only a compilation.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import v8 from 'node:v8';
import type { CacheEntry, CacheStore } from '@core/common/build-cache';
import { saveHostFile, statOf } from './host-files';

const MAX_FOLDER_BYTES = 64 * 1024 * 1024;
/** A file counts as at least this large, which also limits their number. */
const MIN_FILE_BYTES = 32 * 1024;
const DIGEST_BYTES = 32;
const ENTRY_NAME = /^[0-9a-f]{64}\.build$/;

/** Returns undefined if the user has turned the cache off. */
export function cacheFolderPath(): string | undefined {
  const { FERRITE_CACHE, FERRITE_HOME, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (FERRITE_CACHE === 'off') return undefined;
  if (FERRITE_CACHE) return path.resolve(FERRITE_CACHE);
  if (FERRITE_HOME) return path.resolve(FERRITE_HOME, 'builds');
  if (process.platform === 'win32') return path.join(LOCALAPPDATA ?? os.homedir(), 'Ferrite', 'builds');
  if (process.platform === 'darwin') return path.join(os.homedir(), 'Library', 'Caches', 'Ferrite', 'builds');
  return path.join(XDG_CACHE_HOME || path.join(os.homedir(), '.cache'), 'ferrite', 'builds');
}

export class CacheFolder implements CacheStore {
  private readonly unwritten = new Map<string, CacheEntry>();

  /** `edition` stands for all that the entries depend on and their keys leave out, such as the compiler's own code. */
  constructor(
    private readonly folder: string,
    private readonly edition: string,
    private readonly maxBytes = MAX_FOLDER_BYTES,
  ) {}

  load(key: string): CacheEntry | undefined {
    const file = this.fileOf(key);
    try {
      const bytes = fs.readFileSync(file);
      const body = bytes.subarray(DIGEST_BYTES);
      if (!digestOf(file, body).equals(bytes.subarray(0, DIGEST_BYTES))) return undefined;
      return v8.deserialize(body) as CacheEntry;
    } catch {
      return undefined;
    }
  }

  /** The entry is only noted. `write` stores it. */
  save(key: string, entry: CacheEntry): void {
    this.unwritten.set(key, entry);
  }

  /** Stores the entries that have been noted, and removes the oldest files if the folder has grown too large. */
  write(): void {
    if (this.unwritten.size === 0) return;
    try {
      // An entry holds the text of its sources, so the folder is for its owner alone.
      fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      for (const [key, entry] of this.unwritten) {
        const file = this.fileOf(key);
        const body = v8.serialize(entry);
        saveHostFile(file, [digestOf(file, body), body]);
      }
      this.prune();
    } catch {
      // A folder that is full or read-only must not fail a build.
    }
    this.unwritten.clear();
  }

  private fileOf(key: string): string {
    return path.join(this.folder, `${createHash('sha256').update(`${this.edition}\0${key}`).digest('hex')}.build`);
  }

  private prune(): void {
    const names = fs.readdirSync(this.folder).filter((name) => ENTRY_NAME.test(name));
    const files = names.map((name) => {
      const file = path.join(this.folder, name);
      const { size = 0, mtimeMs = 0 } = statOf(file) ?? {};
      return { file, size: Math.max(size, MIN_FILE_BYTES), mtimeMs };
    });
    let total = 0;
    for (const { file, size } of files.sort((left, right) => right.mtimeMs - left.mtimeMs)) {
      total += size;
      if (total > this.maxBytes) fs.rmSync(file, { force: true });
    }
  }
}

function digestOf(file: string, body: Uint8Array): Buffer {
  return createHash('sha256').update(path.basename(file)).update(body).digest();
}
