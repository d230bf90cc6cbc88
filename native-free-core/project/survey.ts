// What is known of the sources round one folder: which toolchain each belongs to, and its outline. Outlines are kept in
// the build's cache, so a file is outlined again only when it, or something that it includes, has changed.
import type { BuildCache } from '../common/build-cache';
import { emptyOutline, LINK_PLACES, type Outline, type Outliner } from '../common/outline';
import { extensionOf, type SourceFiles } from '../common/source-files';
import type { BuildOptions, Toolchain } from '../common/toolchain';
import { ifReadable } from '../common/user-error';
import { Tree, type Folders } from './tree';

export interface SurveyContext {
  files: Folders;
  /** Gives the toolchain of the file at a path. A file whose toolchain is not loaded is of no interest. */
  toolchainOf(file: string): Toolchain | undefined;
  cache?: BuildCache;
}

/** No more sources than this are considered in one folder. */
export const MAX_SOURCES = 1000;
/** About how many bytes of memory a name in an outline takes. */
const NAME_BYTES = 60;

export class Survey {
  readonly tree: Tree;
  private readonly toolchains = new Map<string, Toolchain | undefined>();

  /** `currentFolder` is where the build's relative paths will start. */
  constructor(
    private readonly context: SurveyContext,
    root: string,
    readonly currentFolder = root,
  ) {
    this.tree = new Tree(context.files, root);
  }

  private toolchainOf(file: string): Toolchain | undefined {
    if (!this.toolchains.has(file)) this.toolchains.set(file, this.context.toolchainOf(this.tree.pathOf(file)));
    return this.toolchains.get(file);
  }

  outlinerOf(file: string): Outliner | undefined {
    return this.toolchainOf(file)?.outliner;
  }

  /** Whether the file has one of a toolchain's own extensions. */
  isNamedAsSource(file: string): boolean {
    return this.toolchainOf(file)?.sourceExtensions.includes(extensionOf(file)) ?? false;
  }

  /** Lists the files of a folder that may be sources, objects or libraries. */
  sourcesIn(folder: string): string[] {
    const isSource = (file: string): boolean =>
      this.outlinerOf(file)?.takes(file) ?? this.toolchainOf(file) !== undefined;
    return this.tree.filesIn(folder).filter(isSource).slice(0, MAX_SOURCES);
  }

  /** Whether the file could be a program or its start-up code. This is much quicker than an outline. */
  mayStart(file: string): boolean {
    const outliner = this.outlinerOf(file);
    if (!outliner) return true;
    const text = this.tree.text(file);
    return text !== undefined && outliner.mayStart(file, text);
  }

  /** The paths in the options are relative to the tree. A file that cannot be read is a part with nothing in it. */
  outlineOf(file: string, { includeFolders = [], defines, sourceDefines }: BuildOptions = {}): Outline {
    const { files, cache } = this.context;
    const outliner = this.outlinerOf(file);
    if (!outliner) return emptyOutline('whole');
    const path = this.tree.pathOf(file);
    const folder = this.currentFolder;
    const options = {
      includeFolders: includeFolders.map((each) => this.tree.pathOf(each)),
      defines: { ...defines, ...sourceDefines?.[file] },
    };
    const step = {
      key: JSON.stringify({ outline: path, folder, options }),
      run: (files: SourceFiles) => outliner.outline(path, { files, folder, options }),
      bytesOf: ({ defines, needs }: Outline) => NAME_BYTES * (defines.length + needs.length),
    };
    const make = (): Outline => (cache ? cache.resultOf(step, files) : step.run(files));
    return ifReadable(() => (this.tree.isSmall(file) ? make() : undefined)) ?? emptyOutline('part');
  }

  /** Moves start-up code to its place, and otherwise keeps the order. */
  inLinkOrder(files: readonly string[], options?: BuildOptions): string[] {
    const outlines = files.map((file) => {
      const mayHavePlace = files.length > 1 && (extensionOf(file) === '.r' || this.mayStart(file));
      return mayHavePlace ? this.outlineOf(file, options) : emptyOutline('part');
    });
    const isStartInOneFile = outlines.filter(({ runsAtStart }) => runsAtStart).length === 1;
    const ranked = outlines.map(({ place = 'anywhere', prefersFirst }, index) => ({
      file: files[index],
      rank: LINK_PLACES.indexOf(prefersFirst && isStartInOneFile ? 'first' : place),
    }));
    return ranked.sort((left, right) => left.rank - right.rank).map(({ file }) => file);
  }
}
