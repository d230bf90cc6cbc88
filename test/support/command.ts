import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const ROOT = path.join(import.meta.dirname, '..', '..');
export const FERRITE = path.join(ROOT, 'dist', 'node', 'ferrite.cjs');

/** A temporary folder, and the built command run in it. Its name has a space and an accent, as users' folders do. */
export class Sandbox {
  readonly folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ferrite tést ')));

  path(name: string) {
    return path.join(this.folder, name);
  }

  write(name: string, content: string | Uint8Array) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), content);
    return this.path(name);
  }

  copyIn(from: string, name: string) {
    fs.cpSync(from, this.path(name), { recursive: true });
  }

  read(name: string) {
    return fs.readFileSync(this.path(name));
  }

  has(name: string) {
    return fs.existsSync(this.path(name));
  }

  try(args: string[], input = '') {
    const env = { ...process.env, FERRITE_CACHE: this.path('.builds') };
    const options = { cwd: this.folder, env, input, encoding: 'utf8', timeout: 30_000 } as const;
    return spawnSync(process.execPath, [FERRITE, ...args], options);
  }

  /** Standard output of a command that must succeed. */
  run(...args: string[]) {
    const { status, stdout, stderr } = this.try(args);
    if (status !== 0) throw new Error(`ferrite ${args.join(' ')} ended with ${status}: ${stderr}`);
    return stdout;
  }

  /** Makes an image with these text files in it. */
  disk(name: string, files: Record<string, string> = {}, ...formatOptions: string[]) {
    this.run('disk', 'format', ...formatOptions, name);
    for (const [file, text] of Object.entries(files)) this.write(`${name}.files/${file}`, text);
    if (Object.keys(files).length > 0) this.run('disk', 'dsave', '-e', '-l', `${name}.files`, `${name},`);
    return this.path(name);
  }

  remove() {
    fs.rmSync(this.folder, { recursive: true, force: true });
  }
}
