// Drags files out of a disk image and onto the desktop. The system can only drag host files, so they are first
// extracted to a temporary folder. That stays until Ferrite closes, since nothing says when the program that took the
// drop has read them.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { DraggedFile } from './api';

export class DragOut {
  private parent: string | undefined;

  constructor(private readonly startDrag: (files: string[]) => void) {}

  /** `fill` puts the files in the folder that it is given. */
  async start(fill: (folder: string) => Promise<void>): Promise<DraggedFile[]> {
    this.parent ??= fs.mkdtempSync(path.join(os.tmpdir(), 'ferrite-'));
    const folder = fs.mkdtempSync(path.join(this.parent, 'drag-'));
    await fill(folder);
    const names = fs.readdirSync(folder);
    // The system's drag may hold this thread until the drop, so it begins after the page has its answer.
    setImmediate(() => this.startDrag(names.map((name) => path.join(folder, name))));
    return names.map((name) => ({ name, modified: fs.statSync(path.join(folder, name)).mtimeMs }));
  }

  close(): void {
    if (this.parent) fs.rmSync(this.parent, { recursive: true, force: true });
  }
}
