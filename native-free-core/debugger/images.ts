// The debugger's list of images: the program that was started, and any other code whose source it has been given, such
// as a child program or a subroutine module. An image's debug information counts in offsets from the image's start.
// Each processor says where it has an image loaded, and this file joins the two, from an address to the source and
// back.
import { covering, lastAt, type CodeLine, type DebugInfo, type DebugType } from '../common/debug-info';
import type { DataLabel, DeclaredName } from '../common/debug-info';
import type { Place } from '../common/diagnostics';
import { imageBase, type Processor } from '../common/processor';
import type { SymbolInfo } from '../common/toolchain';
import type { ValueType } from './value-types';

/** A place in the code that holds wherever the image is loaded. */
export interface ImageOffset {
  image: string;
  offset: number;
}

/** Machines report the names of images in lower case, since OS-9 ignores the case of a module's name. */
export const canonicalImageName = (name: string): string => name.toLowerCase();

export function isSameLine(left: Place | undefined, right: Place | undefined): boolean {
  return left?.line === right?.line && left?.file === right?.file;
}

/** Returns the loaded image that holds an address, whether or not the debugger has its source. */
export function imageOffsetOf({ images }: Processor, address: number): ImageOffset | undefined {
  const image = images.find(({ base, size }) => address >= base && address < base + size);
  return image && { image: image.name, offset: address - image.base };
}

function byName<Item extends { name: string }>(items: readonly Item[] = []): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) groups.set(item.name, [...(groups.get(item.name) ?? []), item]);
  return groups;
}

const isData = ({ kind }: SymbolInfo): boolean => kind !== 'code' && kind !== 'constant';

/**
 * A system's definitions lay out its records with the same directives as a program lays out its variables. Such a file
 * is known by having no code, and by using an address twice, or one that a variable beside the code has.
 */
function definitionFilesOf({ symbols, lines }: DebugInfo): Set<string> {
  const withCode = new Set(lines.map(({ file }) => file));
  const labels = symbols
    .filter(isData)
    .map(({ definition, kind, value }) => ({ file: definition?.file ?? '', address: `${kind} ${value}` }));
  const taken = new Set(labels.filter(({ file }) => withCode.has(file)).map(({ address }) => address));
  const places = new Set<string>();
  const files = new Set<string>();
  for (const { file, address } of labels) {
    if (file === '' || withCode.has(file)) continue;
    const place = `${address} ${file}`;
    if (places.has(place) || taken.has(address)) files.add(file);
    places.add(place);
  }
  return files;
}

/** One image's debug information, with the look-ups by offset that the debugger needs. */
export class DebugImage {
  /** The labels of the code, in the order of their addresses. */
  private readonly labels: { name: string; address: number }[];
  /** Several sources may each have a label or a declaration of one name. */
  private readonly data: Map<string, DataLabel[]>;
  private readonly declarations: Map<string, DeclaredName[]>;
  private readonly definitionFiles: ReadonlySet<string>;

  constructor(
    readonly name: string,
    readonly info: DebugInfo,
  ) {
    this.labels = info.symbols
      .filter(({ kind }) => kind === 'code')
      .map(({ name, value }) => ({ name, address: value }))
      .sort((left, right) => left.address - right.address);
    this.data = byName(info.data);
    this.declarations = byName(info.declared);
    this.definitionFiles = definitionFilesOf(info);
  }

  /** Tells whether a symbol is the address of one of the image's own variables. */
  isVariable(symbol: SymbolInfo): boolean {
    return isData(symbol) && !this.definitionFiles.has(symbol.definition?.file ?? '');
  }

  /** Says what lies at a symbol, if that is a label of data. */
  dataOf({ name, value }: SymbolInfo): DataLabel | undefined {
    return this.data.get(name)?.find(({ address }) => address === value);
  }

  declarationsOf(name: string): readonly DeclaredName[] {
    return this.declarations.get(name) ?? [];
  }

  lineAt(offset: number): CodeLine | undefined {
    return covering(this.info.lines, offset);
  }

  /** Returns the function that holds an offset or, failing that, the last label at or before the offset. */
  routineAt(offset: number): { name: string; address: number } | undefined {
    return covering(this.info.functions, offset) ?? lastAt(this.labels, offset);
  }

  /** Describes an offset as `name` or `name+3`, from the routine that holds `within`. */
  nameAt(offset: number, within = offset): string | undefined {
    const routine = this.routineAt(within);
    if (!routine) return undefined;
    return routine.address === offset ? routine.name : `${routine.name}+${offset - routine.address}`;
  }

  /** Names the routine that starts at an offset. A label of data is no name for one, even if the program runs there. */
  entryName(offset: number): string | undefined {
    const { functions, routines = [] } = this.info;
    const routine = [...functions, ...routines].find(({ address }) => address === offset);
    const label = this.labelAt(offset);
    return routine?.name ?? (this.data.has(label ?? '') ? undefined : label);
  }

  /** Returns the name of the function or the label that is at exactly this offset. */
  labelAt(offset: number): string | undefined {
    const candidates = [covering(this.info.functions, offset), lastAt(this.labels, offset)];
    return candidates.find((label) => label?.address === offset)?.name;
  }

  /**
   * Returns the offsets at which a line of the source starts. There may be several, as a compiler splits a `for` line
   * around the loop's body. A line without code stands for the next line that has some.
   */
  startsOf({ file, line }: Place): number[] {
    const { lines } = this.info;
    const nearest = { file, line: Infinity };
    for (const other of lines) {
      if (other.file === file && other.line >= line) nearest.line = Math.min(nearest.line, other.line);
    }
    return lines
      .filter((other, index) => isSameLine(other, nearest) && !isSameLine(other, lines[index - 1]))
      .map(({ address }) => address);
  }
}

export class Images {
  private readonly byName = new Map<string, DebugImage>();
  /** Types refer to each other by index, so each must be read against the table of the image that it came from. */
  private readonly typeTables = new WeakMap<ValueType, readonly DebugType[]>();

  /** The images are in the order in which they were added. */
  get all(): DebugImage[] {
    return [...this.byName.values()];
  }

  /** An image replaces an earlier one of the same name. */
  add(name: string, info: DebugInfo): DebugImage {
    const image = new DebugImage(canonicalImageName(name), info);
    this.byName.set(image.name, image);
    for (const type of info.types) this.typeTables.set(type, info.types);
    return image;
  }

  loadedIn(processor: Processor): DebugImage[] {
    return this.all.filter(({ name }) => imageBase(processor, name) !== undefined);
  }

  /** Finds the image that holds an address, provided that the debugger has that image's debug information. */
  locate(processor: Processor, address: number): { image: DebugImage; offset: number } | undefined {
    const found = imageOffsetOf(processor, address);
    const image = found && this.byName.get(found.image);
    return image && { image, offset: found.offset };
  }

  lineAt(processor: Processor, address: number): CodeLine | undefined {
    const location = this.locate(processor, address);
    return location?.image.lineAt(location.offset);
  }

  labelAt(processor: Processor, address: number): string | undefined {
    const location = this.locate(processor, address);
    return location?.image.labelAt(location.offset);
  }

  /** Returns where a line of the source starts, in every image that was built from its file. */
  startsOf(place: Place): ImageOffset[] {
    return this.all.flatMap((image) => image.startsOf(place).map((offset) => ({ image: image.name, offset })));
  }

  /** Returns where each stretch of code that has a line of source starts, in the images that a processor has. */
  sourceIn(processor: Processor): ImageOffset[] {
    return this.loadedIn(processor).flatMap(({ name, info }) =>
      info.lines.map(({ address }) => ({ image: name, offset: address })),
    );
  }

  /** Returns the type that a pointer, an array or a structure refers to by `index`. */
  referredType(from: ValueType, index: number): DebugType {
    const table = this.typeTables.get(from);
    if (!table) throw new Error(`the type ${from.name} belongs to no image`);
    return table[index];
  }
}
