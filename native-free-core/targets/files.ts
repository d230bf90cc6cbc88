// What the toolchains can tell about a file, for the workbench, which does not know them by name.
import { Language, ModuleType, PACKED_BASIC09, readModule } from '../formats/os9/module';
import type { Preview } from '../toolchains/os9/tools/preview';

export { BUILT_IN_SOURCES } from '../toolchains/os9/sdk/sources';
export { isText, MAX_PREVIEW_BYTES, preview, type Preview } from '../toolchains/os9/tools/preview';

const RUNNABLE_TYPES: number[] = [ModuleType.Prgrm | Language.Objct, PACKED_BASIC09];

/** Whether a previewed file is a program that can be started as it lies on its disk. */
export function isRunnable({ kind }: Preview, bytes: Uint8Array, name: string): boolean {
  return kind === 'modules' && RUNNABLE_TYPES.includes(readModule(bytes, name).typeLanguage);
}
