// Converts an assembly's rows and symbols, and a link's layout, into the shapes that the workbench's Listing, Symbols
// and Map views show for every toolchain (see common/toolchain.ts).
import { hex } from '../../../common/format';
import type { ListingLine, MapPart, MapRegion, SymbolInfo } from '../../../common/toolchain';
import { cyclesOf } from '../../../chips/m6809/timing';
import { CRC_SIZE, type Module } from '../../../formats/os9/module';
import { areaSize, type Area } from '../../../formats/os9/rof';
import type { AssembledSymbol, ListingRow } from '../asm/assembly';
import { DATA_AREAS, type Layout } from '../link/layout';
import { dataOn, type LineData } from './assembly-debug';

const MAX_SHOWN_BYTES = 32;
const BYTE_DIGITS = Array.from({ length: 256 }, (_, byte) => hex(byte, 2));
/** Matches the directives of either dialect that emit bytes. Those bytes are no instruction, and take no cycles. */
const DATA_DIRECTIVE = /^(\.|f[cdqz]|fill|r[mz][bdq]|zm[bdq]|bsz|e?mod$|align|include)/i;

export const AREA_NAMES: Record<Area, string> = {
  code: 'code',
  idpd: 'direct data',
  udpd: 'direct variable',
  idat: 'data',
  udat: 'variable',
};

/** A line of the listing before linking. Its address is within its area, and the linker may yet change its bytes. */
export interface UnplacedLine extends Omit<ListingLine, 'bytes'>, Pick<ListingRow, 'area' | 'offset' | 'length'> {
  /**
   * The text that stands at the line's place, which for a line from a macro is the call, and its operand's position.
   */
  writtenText: string;
  operandStart: number;
  data?: LineData;
}

/** Gives the bytes that a line's offset refers to. */
type ContentOf = (line: Pick<ListingRow, 'area'>) => Uint8Array | undefined;

export function unplacedLines(rows: readonly ListingRow[], contentOf: ContentOf): UnplacedLine[] {
  return rows.map((row) => {
    const { line, address, area, offset, length } = row;
    // A line from a macro is shown at the place of the call.
    const written = row.call ?? line;
    const bytes = length === 0 ? undefined : contentOf(row)?.subarray(offset, offset + length);
    const isInstruction = bytes !== undefined && !DATA_DIRECTIVE.test(line.mnemonic) && (area ?? 'code') === 'code';
    return {
      file: written.file,
      line: written.number,
      text: line.text,
      address,
      size: isInstruction ? length : undefined,
      time: isInstruction ? instructionTime(line.mnemonic, bytes) : undefined,
      stack: row.stack,
      depth: row.macroDepth,
      skipped: row.role === 'skipped',
      area,
      offset,
      length,
      writtenText: written.text,
      operandStart: written.operandStart,
      data: isInstruction ? undefined : dataOn(row),
    };
  });
}

/** Gives the lines their final addresses and bytes. `bases` say where the linker has put each area. */
export function listingLines(
  lines: readonly UnplacedLine[],
  contentOf: ContentOf,
  bases?: Record<Area, number>,
): ListingLine[] {
  return lines.map((unplaced) => {
    const { file, line, text, address, size, time, stack, depth, skipped, area, offset, length } = unplaced;
    const base = area && bases ? bases[area] : 0;
    const content = length === 0 ? undefined : contentOf(unplaced);
    return {
      file,
      line,
      text,
      address: address === undefined ? undefined : (base + address) & 0xffff,
      isInImage: area === 'code',
      bytes: content ? hexOf(content, offset, offset + Math.min(length, MAX_SHOWN_BYTES)) : '',
      size,
      time,
      stack,
      depth,
      skipped,
    };
  });
}

/** Every build writes out the bytes of every line, so this makes no array on the way, as `hexBytes` would. */
function hexOf(content: Uint8Array, start: number, end: number): string {
  let digits = '';
  for (let index = start; index < end && index < content.length; index++) digits += BYTE_DIGITS[content[index]];
  return digits;
}

function instructionTime(mnemonic: string, bytes: Uint8Array): ListingLine['time'] {
  // The last byte of a system call is the code of the request, and no part of the SWI2 instruction.
  return cyclesOf(mnemonic.toLowerCase() === 'os9' ? bytes.subarray(0, -1) : bytes);
}

/** Describes the symbols that a source defines. `valueOf` gives the value of each in the finished program. */
export function symbolInfos(
  symbols: readonly AssembledSymbol[],
  section: string,
  valueOf: (symbol: AssembledSymbol) => number,
): SymbolInfo[] {
  const defined = symbols.filter(({ role }) => role !== 'external' && role !== 'macro');
  return defined.map((symbol) => ({
    name: symbol.name,
    value: valueOf(symbol) & 0xffff,
    kind: kindOf(symbol),
    global: symbol.global,
    section,
    definition: symbol.place && { file: symbol.place.file, line: symbol.place.line },
  }));
}

function kindOf({ area, role }: AssembledSymbol): string {
  if (area) return AREA_NAMES[area];
  return role === 'common' ? 'common' : 'constant';
}

/** The map of a module that the linker has made. */
export function linkedRegions(layout: Layout, moduleSize: number, storage: number): MapRegion[] {
  const { units, sizes, codeStart, codeEnd, dataEnd, commons } = layout;
  const initialDataSize = sizes.idpd + sizes.idat;
  const module = emptyRegion('Module');
  addPart(module, 'Header and name', 'overhead', codeStart);
  for (const { rof } of units) addPart(module, rof.name, 'code', areaSize(rof, 'code'));
  addPart(module, 'Initial data', 'data', initialDataSize);
  addPart(module, 'Tables and CRC', 'overhead', moduleSize - codeEnd - initialDataSize);

  const data = emptyRegion('Data area');
  for (const area of DATA_AREAS) {
    const isInitialised = area === 'idpd' || area === 'idat';
    const what = isInitialised ? AREA_NAMES[area] : `${AREA_NAMES[area]}s`;
    const kind = isInitialised ? 'data' : 'reserved';
    for (const { rof } of units) addPart(data, `${rof.name}: ${what}`, kind, areaSize(rof, area));
  }
  for (const [name, { size }] of commons) addPart(data, `common ${name}`, 'reserved', size);
  addPart(data, 'Stack and arguments', 'stack', storage - dataEnd);
  return [module, data];
}

/** The map of a module from the absolute assembler, of which only the header tells anything. */
export function moduleRegions({ name, size, storage, entry, nameOffset }: Module): MapRegion[] {
  // The header's length depends on the module's type, so it is taken to reach to the first thing that it points at.
  const headerSize = Math.min(nameOffset, entry, size - CRC_SIZE);
  const module = emptyRegion('Module');
  addPart(module, 'Header', 'overhead', headerSize);
  addPart(module, name, 'code', size - headerSize - CRC_SIZE);
  addPart(module, 'CRC', 'overhead', CRC_SIZE);

  const data = emptyRegion('Data area');
  addPart(data, 'Variables and stack', 'reserved', storage);
  return [module, data];
}

function emptyRegion(title: string): MapRegion {
  return { title, size: 0, parts: [] };
}

/** Adds a part at the end of a region, unless the part is empty. */
function addPart(region: MapRegion, name: string, kind: MapPart['kind'], size: number): void {
  if (size > 0) region.parts.push({ name, kind, start: region.size, size });
  region.size += size;
}
