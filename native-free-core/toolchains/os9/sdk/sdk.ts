// The files that Ferrite supplies when a build names one and the user has none of that name. They stand in for those on
// Microware's disks, and are all Ferrite's own work:
//
//   root.r, root.a   a mainline for assembly language, which sets up the initialised data and calls `main`
//   sys.l            the system's names, such as I$Read, as a library for sources that leave them to the linker
//   cstart.r         the mainline of a C program
//   clib.l           the C library, which make-library.ts builds ahead of time, like cstart.r
//   *.h              the C headers (headers.ts)
//
// The assemblers' defs files are no files here, but a table of names (defs.ts).
import { concatBytes, latin1Bytes } from '../../../common/bytes';
import { baseName, type SourceFiles } from '../../../common/source-files';
import { isOs9Error } from '../../../formats/os9/errors';
import { writeRof, type Rof } from '../../../formats/os9/rof';
import { significantPart } from '../asm/rma/names';
import { assembleRelocatable } from '../asm/rma/rma';
import { readUnits, type Unit } from '../link/selection';
import { hasSystemPunctuation, SYSTEM_NAMES } from './defs';
import { contextFor } from './embedded-source';
import { HEADERS } from './headers';
import { C_LIBRARY_FILES } from './library.generated';
import rootSource from './root.a?raw';

export const ROOT_OBJECT = 'root.r';
export const SYSTEM_LIBRARY = 'sys.l';
export const C_START = 'cstart.r';
export const C_LIBRARY = 'clib.l';

/** The function that makes each file. A file is made only when it is first wanted, and is then kept in `madeFiles`. */
const MAKERS = new Map<string, () => Uint8Array>([
  ['root.a', () => latin1Bytes(rootSource)],
  [ROOT_OBJECT, () => writeRof(assembleBuiltIn('root.a', rootSource))],
  [SYSTEM_LIBRARY, systemLibrary],
  ...Object.entries(C_LIBRARY_FILES).map(([name, base64]) => [name, () => latin1Bytes(atob(base64))] as const),
  ...Array.from(HEADERS, ([name, text]) => [name, () => latin1Bytes(text)] as const),
]);
const madeFiles = new Map<string, Uint8Array>();
const readFiles = new Map<string, Unit[]>();

/** The name of each built-in file, with its directory on the emulated system's disk. */
export const SDK_FILES = [...MAKERS.keys()].map((name) => [name, directoryOf(name)] as const);

/** The built-in file that has the last element of `path` as its name, in any case. */
export function builtInFile(path: string): Uint8Array | undefined {
  const name = baseName(path).toLowerCase();
  const make = MAKERS.get(name);
  if (make && !madeFiles.has(name)) madeFiles.set(name, make());
  return madeFiles.get(name);
}

/** The psects of a built-in object file or library. Every link shares them, so none may change them. */
export function builtInUnits(file: string): Unit[] {
  const units = readFiles.get(file) ?? readUnits(builtInFile(file) ?? new Uint8Array(0), file);
  readFiles.set(file, units);
  return units;
}

/** Whether any of the psects wants a name of the kind that sys.l holds. */
export function needsSystemNames(units: readonly Unit[]): boolean {
  return units.some(({ rof }) => rof.externals.some(({ name }) => hasSystemPunctuation(name)));
}

/**
 * Wraps `files` so that a file which is not found is looked for in any letter case, and then among the built-in ones.
 */
export function withBuiltIns(files: SourceFiles, folder: string): SourceFiles {
  return {
    folderOf: (path) => files.folderOf(path),
    find: (start, name) => files.find(start, name),
    read(path) {
      try {
        return files.read(path);
      } catch (error) {
        // Only "path name not found" will do. A file that exists but cannot be read must not be replaced in silence.
        if (!isOs9Error(error, 'PNNF')) throw error;
        const inOtherCase = files.find(folder, path);
        const bytes = inOtherCase === undefined ? builtInFile(path) : files.read(inOtherCase);
        if (!bytes) throw error;
        return bytes;
      }
    },
  };
}

function directoryOf(name: string): 'SOURCES' | 'DEFS' | 'LIB' {
  if (name.endsWith('.a')) return 'SOURCES';
  return name.endsWith('.h') ? 'DEFS' : 'LIB';
}

function assembleBuiltIn(name: string, source: string): Rof {
  const { rof, diagnostics } = assembleRelocatable({ ...contextFor(source), sources: [name] });
  if (!rof) throw new Error(`the built-in ${name} does not assemble: ${diagnostics[0].message}`);
  return rof;
}

/**
 * Makes sys.l, which has each of the system's names as a global constant, both as listed and in capitals. Each name is
 * a member of its own, so that a program can define some of them itself without a clash.
 */
function systemLibrary(): Uint8Array {
  const values = new Map<string, number>();
  for (const [name, value] of Object.entries(SYSTEM_NAMES)) {
    if (!hasSystemPunctuation(name)) continue;
    values.set(significantPart(name), value);
    values.set(significantPart(name.toUpperCase()), value);
  }
  const empty = assembleBuiltIn('sys.a', ' psect sys_a,0,0,0,0,0');
  const members = Array.from(values, ([name, value]): Rof => ({ ...empty, globals: [{ name, kind: 'cnst', value }] }));
  return concatBytes(members.map(writeRof));
}
