// How a toolchain tells what each source is to a program, so that a folder can be built without a list of its files.
// An outline is far cheaper than a build, and is made even of a source with errors. project/ puts outlines together.
import type { SourceFiles } from './source-files';
import type { BuildOptions, Defines } from './toolchain';

export interface Outline {
  /**
   * A `whole` program takes no other source. A `main` is where a program starts, and a `part` or `library` serves one.
   */
  role: 'whole' | 'main' | 'part' | 'library';
  /**
   * The names that the file offers to others, and those that it wants from them, as the linker spells them. A whole
   * program can want only the system's names.
   */
  defines: string[];
  needs: string[];
  /** Needs that the file meets, but that other files of the same program may meet as well without a clash. */
  alsoProvides?: string[];
  /** The paths of the files that it includes, and the names of those that were not found. */
  includes: string[];
  missingIncludes: string[];
  /** The file's place in the link order, if that matters. */
  place?: LinkPlace;
  /** The file has code that runs as the program starts, in the link order. */
  runsAtStart?: boolean;
  /** The file is all of the start-up code, and has its place only so that the code of others runs before it leaves. */
  prefersFirst?: boolean;
  /** The file is start-up code that nothing refers to. It belongs with the main file whose names it needs. */
  joins?: boolean;
  /** The file is a main that start-up code may have to join. */
  awaitsStart?: boolean;
  /** The file was made from another source beside it, as an object file is. */
  isDerived?: boolean;
  /** The names that the source tests, and expects its compiler to have defined. */
  expects?: Defines;
}

export const LINK_PLACES = ['definitions', 'first', 'anywhere', 'late', 'last'] as const;
export type LinkPlace = (typeof LINK_PLACES)[number];

export interface OutlineContext {
  files: SourceFiles;
  /** The folder in which relative paths start. */
  folder: string;
  options?: BuildOptions;
}

export interface Outliner {
  /** Whether a file of this name could be one of the toolchain's sources, objects or libraries. */
  takes(name: string): boolean;
  /** A quick test of a file's text. It passes every file that is a program, starts one, or has a place in the order. */
  mayStart(file: string, text: string): boolean;
  /** Throws a UserError if the file cannot be read. */
  outline(file: string, context: OutlineContext): Outline;
  /** Whether the toolchain's own libraries define the name. */
  supplies(name: string): boolean;
  /** Whether the toolchain has a file of this name built in, such as a standard header or library. */
  hasBuiltIn(fileName: string): boolean;
  /** Lists the sets of files that could replace the built-in ones for a program, if its language has such sets. */
  kitsFor?(main: string): readonly Kit[] | undefined;
}

/** A standard library as it is laid out on a user's disk. The paths start at that disk's root. */
export interface Kit {
  headers: string;
  required: readonly string[];
  optional: readonly string[];
}

export function emptyOutline(role: Outline['role']): Outline {
  return { role, defines: [], needs: [], includes: [], missingIncludes: [] };
}
