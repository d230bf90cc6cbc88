// The only file that knows every target. Each one's tools are loaded only when they are wanted.
import { extensionOf } from '../common/source-files';
import type { Target, TargetProfile } from '../common/target';
import { ELLIOTT } from '../toolchains/elliott/profile';
import { OS9 } from '../toolchains/os9/profile';
import { UM } from '../toolchains/umasm/profile';

export interface ListedTarget extends TargetProfile {
  load(): Promise<Target>;
}

const os9: ListedTarget = { ...OS9, load: async () => (await import('./os9')).os9 };

export const TARGETS: readonly ListedTarget[] = [
  { ...UM, load: async () => (await import('./um')).um },
  os9,
  { ...ELLIOTT, load: async () => (await import('./elliott')).elliott },
];

export const targetNamed = (wanted: string): ListedTarget => TARGETS.find(({ name }) => name === wanted) ?? os9;

/** Sources on OS-9 disks often have no extension, so whatever no other target claims is OS-9's. */
export function targetOfSource(path: string): ListedTarget {
  return TARGETS.find(({ sourceExtensions }) => sourceExtensions.includes(extensionOf(path))) ?? os9;
}

export function targetOfProgram(start: Uint8Array, path: string): ListedTarget | undefined {
  return TARGETS.find((target) => target.isProgram(start, path));
}
