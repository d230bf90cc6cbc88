// Finds, in the folder of a source, the procedures that it runs and does not define: as source, or packed.
import { extensionOf, type SourceFiles } from '../../common/source-files';
import { decodeText } from '../../common/text';
import type { BuildRequest } from '../../common/toolchain';
import { ifReadable } from '../../common/user-error';
import { ModuleType, readModules, startsWithModule, TYPE_MASK } from '../../formats/os9/module';
import { namesRunBy, proceduresOf, type Procedure } from './procedures';
import { BASIC09_TOOLCHAIN } from './profile';

/** These come with Basic09. Another program's procedure of the same name is not what is meant. */
const SYSTEM_SUBROUTINES = ['inkey', 'syscall', 'gfx', 'gfx2'];
const MAX_SEARCHED_SOURCES = 200;

/** What a program is made of. */
export interface Gathered {
  procedures: Procedure[];
  /** Files of packed procedures, or of subroutines in machine code. */
  modules: Uint8Array[];
  /** The names that several other sources define, so that none was taken. */
  ambiguous: { name: string; caller: Procedure; files: string[] }[];
}

/** What one file has to offer under a name: a procedure's source, or the file itself if it holds that module. */
type Offer = { file: string } & ({ procedure: Procedure } | { bytes: Uint8Array; moduleNames: string[] });

/** A name that is found nowhere is left to the machine, which looks on its drives. */
export function withNeighbours(
  own: readonly Procedure[],
  files: SourceFiles,
  namesIn: BuildRequest['namesIn'] = () => [],
): Gathered {
  const gathered: Gathered = { procedures: [...own], modules: [], ambiguous: [] };
  const known = new Set(own.map(({ name }) => name.toLowerCase()));
  const neighbours = new Neighbours(files, namesIn);

  // The list grows as the loop goes, so what a neighbour's procedure runs is looked for too.
  for (const caller of gathered.procedures) {
    for (const name of namesRunBy(caller)) {
      if (known.has(name)) continue;
      known.add(name);
      const offers = neighbours.offersOf(name, caller);
      if (offers.length > 1) gathered.ambiguous.push({ name, caller, files: offers.map(({ file }) => file) });
      if (offers.length !== 1) continue;
      const [offer] = offers;
      if ('procedure' in offer) {
        gathered.procedures.push(offer.procedure);
      } else {
        gathered.modules.push(offer.bytes);
        for (const moduleName of offer.moduleNames) known.add(moduleName);
      }
    }
  }
  return gathered;
}

/** Reads each file only once. */
class Neighbours {
  private readonly offersByFile = new Map<string, Map<string, Offer>>();

  constructor(
    private readonly files: SourceFiles,
    private readonly namesIn: (folder: string) => string[],
  ) {}

  /**
   * The caller's own file, or one that is named after the procedure, settles the matter. Other sources may be several.
   */
  offersOf(name: string, caller: Procedure): Offer[] {
    const { sourceExtensions } = BASIC09_TOOLCHAIN;
    const folder = this.files.folderOf(caller.file);
    const pathsOf = (names: string[]): string[] => names.flatMap((each) => this.files.find(folder, each) ?? []);
    const offersIn = (paths: string[]): Offer[] => paths.flatMap((file) => this.offersIn(file).get(name) ?? []);

    const namesakes = pathsOf([...sourceExtensions, ''].map((extension) => name + extension));
    const likely = offersIn([caller.file, ...namesakes]);
    if (likely.length > 0 || SYSTEM_SUBROUTINES.includes(name)) return likely.slice(0, 1);
    const sources = this.namesIn(folder).filter((each) => sourceExtensions.includes(extensionOf(each)));
    return offersIn(pathsOf(sources.sort().slice(0, MAX_SEARCHED_SOURCES)));
  }

  /** The offers are by name in lower case. A file that cannot be read has none. */
  private offersIn(file: string): Map<string, Offer> {
    const offers = this.offersByFile.get(file) ?? new Map(ifReadable(() => readOffers(file, this.files.read(file))));
    this.offersByFile.set(file, offers);
    return offers;
  }
}

function readOffers(file: string, bytes: Uint8Array): [name: string, offer: Offer][] {
  if (!startsWithModule(bytes)) {
    const procedures = proceduresOf(decodeText(bytes, file).text, file);
    return procedures.map((procedure) => [procedure.name.toLowerCase(), { file, procedure }]);
  }
  const moduleNames = readModules(bytes, file)
    .filter(({ typeLanguage }) => (typeLanguage & TYPE_MASK) === ModuleType.Sbrtn)
    .map(({ name }) => name.toLowerCase());
  return moduleNames.map((name) => [name, { file, bytes, moduleNames }]);
}
