// The files that Ferrite supplies when a build names one and the user has none of that name.
import { concatBytes, latin1Bytes } from '../../../common/bytes';
import { baseName, type SourceFiles } from '../../../common/source-files';
import { assembleRelocatable } from '../asm/rma/rma';
import { NAME_LENGTH } from '../asm/rma/names';
import { isOs9Error } from '../../../formats/os9/errors';
import { writeRof, type Rof } from '../../../formats/os9/rof';
import { readUnits, type Unit } from '../link/selection';
import { SYSTEM_NAMES } from './defs';
import { HEADERS } from './headers';
import { C_LIBRARY_FILES } from './library.generated';
import rootSource from './root.a?raw';

export const ROOT_OBJECT = 'root.r';
export const SYSTEM_LIBRARY = 'sys.l';
export const C_START = 'cstart.r';
export const C_LIBRARY = 'clib.l';
/** Fixed, so that the files are the same every time. */
const BUILD_DATE = new Date(2026, 0, 1);

function assembled(name: string, source: string): Rof {
  const files: SourceFiles = { read: () => latin1Bytes(source), folderOf: () => '', find: () => undefined };
  const { rof, diagnostics } = assembleRelocatable({ sources: [name], files, folder: '', now: BUILD_DATE });
  if (!rof) throw new Error(`the built-in ${name} does not assemble: ${diagnostics[0].message}`);
  return rof;
}

/**
 * The system's names as global constants, as listed and in capitals, for sources that leave them to the linker.
 * Each is a member of its own, so that a program may define some itself.
 */
function systemLibrary(): Uint8Array {
  const empty = assembled('sys.a', ' psect sys_a,0,0,0,0,0');
  const names = Object.entries(SYSTEM_NAMES).filter(([name]) => /[$.]/.test(name));
  const spellings = new Map(
    names.flatMap(([name, value]) =>
      [name, name.toUpperCase()].map((spelling) => [spelling.slice(0, NAME_LENGTH), value] as const),
    ),
  );
  return concatBytes(
    Array.from(spellings, ([name, value]) => writeRof({ ...empty, globals: [{ name, kind: 'cnst', value }] })),
  );
}

const FILES = new Map<string, () => Uint8Array>([
  ['root.a', () => latin1Bytes(rootSource)],
  [ROOT_OBJECT, () => writeRof(assembled('root.a', rootSource))],
  [SYSTEM_LIBRARY, systemLibrary],
  ...Object.entries(C_LIBRARY_FILES).map(([name, base64]) => [name, () => latin1Bytes(atob(base64))] as const),
  ...Array.from(HEADERS, ([name, text]) => [name, () => latin1Bytes(text)] as const),
]);
/** Each with its directory on the system disk. */
export const SDK_FILES = [...FILES.keys()].map(
  (name) => [name, name.endsWith('.a') ? 'SOURCES' : name.endsWith('.h') ? 'DEFS' : 'LIB'] as const,
);

const made = new Map<string, Uint8Array | undefined>();

export function builtInFile(path: string): Uint8Array | undefined {
  const name = baseName(path).toLowerCase();
  if (FILES.has(name) && !made.has(name)) made.set(name, FILES.get(name)?.());
  return made.get(name);
}

export const builtInUnits = (file: string): Unit[] => readUnits(builtInFile(file) ?? new Uint8Array(0), file);

export const needsSystemNames = (units: readonly Unit[]): boolean =>
  units.some(({ rof }) => rof.externals.some(({ name }) => /[$.]/.test(name)));

/** Reads a file in any letter case, and falls back on the built-in one of that name. */
export function withBuiltIns(files: SourceFiles, folder: string): SourceFiles {
  return {
    folderOf: (path) => files.folderOf(path),
    find: (start, name) => files.find(start, name),
    read(path) {
      try {
        return files.read(path);
      } catch (error) {
        if (!isOs9Error(error, 'PNNF')) throw error;
        const other = files.find(folder, path);
        const bytes = other === undefined ? builtInFile(path) : files.read(other);
        if (!bytes) throw error;
        return bytes;
      }
    },
  };
}
