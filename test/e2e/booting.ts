// Disks that boot a track of our own, and the parts of a screen's tab, for the specs and the benchmark of the window.
import fs from 'node:fs';
import type { Page } from '@playwright/test';
import { asm, made } from '../support/assembling';
import type { Sandbox } from '../support/command';

/** The track is where a one-sided floppy has it. */
const BOOT_TRACK_OFFSET = 34 * 18 * 256;
const FLOPPY_BYTES = 35 * 18 * 256;

export function bootableImage(sandbox: Sandbox, name: string, source: string) {
  const file = sandbox.disk(name);
  const image = new Uint8Array(FLOPPY_BYTES);
  image.set(fs.readFileSync(file));
  image.set(made(asm(` org $2600\n fcc "OS"\n${source}\n`), 'output'), BOOT_TRACK_OFFSET);
  fs.writeFileSync(file, image);
  return file;
}

export const screenOf = (page: Page) => ({
  text: page.getByRole('document', { name: 'Screen text' }),
  input: page.getByRole('textbox', { name: 'Screen input' }),
  canvas: page.locator('.machine-screen canvas'),
  activeArea: page.locator('.machine-screen .active'),
});
