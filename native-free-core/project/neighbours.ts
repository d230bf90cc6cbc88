// Completes a program from the files round it, as a linker does from a library: for each name that the program lacks,
// it adds the file that defines it, and then what that one lacks in turn. The nearer files are tried first:
//
//   1. the sources of the libraries that the program's makefile builds
//   2. the folder of the main file
//   3. the folders just below that, and folders beside it that are called lib, src or the like
//   4. libraries in a LIB folder further up
import type { Outline } from '../common/outline';
import type { BuildOptions } from '../common/toolchain';
import { folderPart, isNamedAsTest, lastPart, normalPath } from './paths';
import type { Questions } from './questions';
import { MAX_SOURCES, type Survey } from './survey';

export interface Gathering {
  main: string;
  /** The sources and libraries that are known to belong to the program. */
  given: readonly string[];
  /** The files that a makefile has put in libraries. */
  members: readonly string[];
  /** A makefile or a script has listed the sources, so the start-up code is among them. */
  isListed: boolean;
  options: BuildOptions;
}

export interface Gathered {
  /** The program's files, with those that were given first. */
  outlines: Map<string, Outline>;
  /** The names that nothing defines. */
  lacking: string[];
}

const SHARED_FOLDERS = ['../lib', '../src', '../source', '../common'];

export function gather(survey: Survey, gathering: Gathering, questions: Questions): Gathered {
  return new Gatherer(survey, gathering, questions).gather();
}

class Gatherer {
  private readonly taken = new Map<string, Outline>();
  private readonly defined = new Set<string>();
  /** The needs that are met, which include those that do not count for a clash. */
  private readonly met = new Set<string>();
  private readonly outlines = new Map<string, Outline>();

  constructor(
    private readonly survey: Survey,
    private readonly gathering: Gathering,
    private readonly questions: Questions,
  ) {}

  gather(): Gathered {
    const { main, given, isListed } = this.gathering;
    for (const file of given) this.take(file);
    const { role, needs, awaitsStart } = this.outlineOf(main);
    if (role === 'whole') return { outlines: this.taken, lacking: needs };
    if (awaitsStart && !isListed) this.takeStartUpCode();
    for (let next = this.nextFile(); next !== undefined; next = this.nextFile()) this.take(next);
    return { outlines: this.taken, lacking: this.lacking() };
  }

  private outlineOf(file: string): Outline {
    const outline = this.outlines.get(file) ?? this.survey.outlineOf(file, this.gathering.options);
    this.outlines.set(file, outline);
    return outline;
  }

  private take(file: string): void {
    const outline = this.outlineOf(file);
    this.taken.set(file, outline);
    for (const name of [...outline.defines, ...(outline.alsoProvides ?? [])]) this.met.add(name);
    // A library's names cannot clash, since the linker takes a member only for a name that is lacking.
    if (outline.role !== 'library') for (const name of outline.defines) this.defined.add(name);
  }

  private lacking(): string[] {
    const outliner = this.survey.outlinerOf(this.gathering.main);
    const needs = new Set([...this.taken.values()].flatMap((outline) => outline.needs));
    return [...needs].filter((name) => !this.met.has(name) && !outliner?.supplies(name));
  }

  private clashes(file: string): boolean {
    const { role, defines } = this.outlineOf(file);
    return role !== 'library' && defines.some((name) => this.defined.has(name));
  }

  /** Lists the files of the folders that the program's toolchain takes, apart from its own standard libraries. */
  private filesIn(folders: readonly string[]): string[] {
    const { survey } = this;
    const outliner = survey.outlinerOf(this.gathering.main);
    const files = folders.flatMap((folder) => survey.sourcesIn(folder)).slice(0, MAX_SOURCES);
    const isStandard = (file: string): boolean => /\.[lr]$/i.test(file) && outliner?.hasBuiltIn(file) === true;
    return files.filter((file) => !this.taken.has(file) && survey.outlinerOf(file) === outliner && !isStandard(file));
  }

  /** Takes the files that call the main file, or fill in its tables, although nothing refers to them. */
  private takeStartUpCode(): void {
    const { main } = this.gathering;
    const { defines } = this.outlineOf(main);
    const joiners = this.filesIn([folderPart(main)]).filter((file) => {
      const outline = this.survey.mayStart(file) ? this.outlineOf(file) : undefined;
      return outline?.joins && !outline.isDerived && outline.needs.some((name) => defines.includes(name));
    });
    for (const joiner of joiners) {
      if (this.taken.has(joiner) || this.clashes(joiner)) continue;
      const own = this.outlineOf(joiner).defines;
      const isRival = (file: string): boolean => this.outlineOf(file).defines.some((name) => own.includes(name));
      const rivals = joiners.filter((file) => file === joiner || (isRival(file) && !this.clashes(file)));
      const proper = rivals.filter((file) => !isNamedAsTest(file));
      this.take(
        this.choose(`Several files start ${lastPart(main)}`, rivals, proper.length === 1 ? proper[0] : undefined),
      );
    }
  }

  private nextFile(): string | undefined {
    const lacking = this.lacking();
    if (lacking.length === 0) return undefined;
    for (const files of this.placesToLook(lacking)) {
      const offers = lacking.map((name) => ({ name, files: this.definersOf(name, files) }));
      // A name with one definer goes first, since that file may settle the choice for another name.
      const offer = offers.find(({ files }) => files.length === 1) ?? offers.find(({ files }) => files.length > 1);
      if (offer) return this.choose(`Several files define ${offer.name}`, offer.files);
    }
    return undefined;
  }

  /** Each list is made only if the nearer ones have nothing to offer. */
  private *placesToLook(lacking: readonly string[]): Generator<string[]> {
    const { tree } = this.survey;
    const { main, members } = this.gathering;
    const home = folderPart(main);
    yield members.filter((file) => !this.taken.has(file));
    yield this.filesIn([home]);

    const beside = SHARED_FOLDERS.flatMap((folder) => tree.folder(normalPath(home, folder)) ?? []);
    // The way back into the program's own folder, as ../src may be, would give its files a second name.
    const ownName = tree.files.nameOf(tree.pathOf(home));
    const further = [...tree.foldersIn(home), ...beside.filter((folder) => lastPart(folder) !== ownName)];
    const mentions = (text = ''): boolean => lacking.some((name) => text.includes(name.replace(/_$/, '')));
    yield this.filesIn(further).filter((file) => mentions(tree.text(file)));

    const libraryFolders = tree.foldersAbove().flatMap((above) => tree.folder(normalPath(above, 'lib')) ?? []);
    for (const folder of libraryFolders) yield this.filesIn([folder]).filter((file) => /\.[lr]$/i.test(file));
  }

  private definersOf(name: string, files: readonly string[]): string[] {
    const included = new Set([...this.taken.values()].flatMap((outline) => outline.includes));
    const definers = files.filter((file) => {
      const { role, defines, alsoProvides = [], isDerived } = this.outlineOf(file);
      const provides = alsoProvides.includes(name) && role === 'part' && !this.gathering.isListed;
      return (defines.includes(name) || provides) && !isDerived && !included.has(this.survey.tree.pathOf(file));
    });
    const fitting = definers.filter((file) => !this.clashes(file));
    const ofRole = (among: string[], role: Outline['role']): string[] =>
      among.filter((file) => this.outlineOf(file).role === role);
    // A part that clashes is better than none, as the linker then says what is wrong. Another program is not.
    const byPreference = [ofRole(fitting, 'part'), ofRole(fitting, 'library'), fitting, ofRole(definers, 'part')];
    return byPreference.find((list) => list.length > 0) ?? [];
  }

  private choose(message: string, files: readonly string[], likely?: string): string {
    const options = files.map((file) => ({ id: this.survey.tree.pathOf(file), label: file }));
    return this.questions.chooseFile(
      message,
      options,
      options.find(({ label }) => label === likely),
    ).label;
  }
}
