// The only file that knows every target.
import { extensionOf } from './common/source-files';
import type { Target } from './common/target';
import { os9 } from './os9/target';

export const TARGETS: readonly Target[] = [os9];

/** Sources on OS-9 disks often have no extension, so whatever no other target claims is OS-9's. */
export function targetOfSource(path: string): Target {
  return TARGETS.find(({ sourceExtensions }) => sourceExtensions.includes(extensionOf(path))) ?? os9;
}

export function targetOfProgram(bytes: Uint8Array): Target | undefined {
  return TARGETS.find((target) => target.isProgram(bytes));
}
