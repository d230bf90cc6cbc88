// An assembly's rows and symbols, and a link's layout, in the shapes that the workbench shows for every target.
import { hexBytes } from '../../../common/format';
import type { ListingLine, MapPart, MapRegion, SymbolInfo } from '../../../common/toolchain';
import { cyclesOf } from '../../../chips/m6809/timing';
import type { AssembledSymbol, ListingRow } from '../asm/assembly';
import { CRC_SIZE, type Module } from '../../../formats/os9/module';
import { areaSize, type Area } from '../../../formats/os9/rof';
import { DATA_AREAS, type Layout } from '../link/layout';

const SHOWN_BYTES = 32;
const DATA_DIRECTIVE = /^(\.|f[cdqz]|fill|r[mz][bdq]|zm[bdq]|bsz|e?mod$|align|include)/i;

export const AREA_NAMES: Record<Area, string> = {
  code: 'code',
  idpd: 'direct data',
  udpd: 'direct variable',
  idat: 'data',
  udat: 'variable',
};

export function listingLines(
  rows: readonly ListingRow[],
  baseOf: (area: Area) => number,
  contentOf: (row: ListingRow) => Uint8Array | undefined,
): ListingLine[] {
  return rows.map((row) => {
    const { line, call = line, address, area, offset, length } = row;
    const bytes = length === 0 ? undefined : contentOf(row)?.subarray(offset, offset + Math.min(length, SHOWN_BYTES));
    const isCode = bytes !== undefined && !DATA_DIRECTIVE.test(line.mnemonic) && (area ?? 'code') === 'code';
    return {
      file: call.file,
      line: call.number,
      text: line.text,
      address: address === undefined ? undefined : (address + (area ? baseOf(area) : 0)) & 0xffff,
      bytes: bytes ? hexBytes(bytes) : '',
      size: isCode ? length : undefined,
      time: isCode ? cyclesOf(line.mnemonic.toLowerCase() === 'os9' ? bytes.subarray(0, -1) : bytes) : undefined,
      stack: row.stack,
      depth: row.macroDepth,
      skipped: row.role === 'skipped',
    };
  });
}

export function symbolInfos(
  symbols: readonly AssembledSymbol[],
  section: string,
  valueOf: (symbol: AssembledSymbol) => number,
): SymbolInfo[] {
  return symbols
    .filter(({ role }) => role !== 'external' && role !== 'macro')
    .map((symbol) => ({
      name: symbol.name,
      value: valueOf(symbol) & 0xffff,
      kind: symbol.area ? AREA_NAMES[symbol.area] : symbol.role === 'common' ? 'common' : 'constant',
      global: symbol.global,
      section,
      definition: symbol.place && { file: symbol.place.file, line: symbol.place.line },
    }));
}

/** Lays parts end to end, and drops the empty ones. */
export function region(title: string, sizes: [name: string, kind: MapPart['kind'], size: number][]): MapRegion {
  let size = 0;
  const parts = sizes.map(([name, kind, length]) => ({ name, kind, start: (size += length) - length, size: length }));
  return { title, size, parts: parts.filter((part) => part.size > 0) };
}

export function linkedRegions(layout: Layout, moduleSize: number, storage: number): MapRegion[] {
  const { units, sizes, codeStart, codeEnd, commons } = layout;
  const initial = sizes.idpd + sizes.idat;
  const dataParts = DATA_AREAS.flatMap((area) =>
    units.map(({ rof }): [string, MapPart['kind'], number] => [
      `${rof.name}: ${AREA_NAMES[area]}${area.startsWith('u') ? 's' : ''}`,
      area.startsWith('u') ? 'reserved' : 'data',
      areaSize(rof, area),
    ]),
  );
  return [
    region('Module', [
      ['Header and name', 'overhead', codeStart],
      ...units.map(({ rof }): [string, 'code', number] => [rof.name, 'code', rof.content.code.length]),
      ['Initial data', 'data', initial],
      ['Tables and CRC', 'overhead', moduleSize - codeEnd - initial],
    ]),
    region('Data area', [
      ...dataParts,
      ...Array.from(commons, ([name, { size }]): [string, 'reserved', number] => [`common ${name}`, 'reserved', size]),
      ['Stack and arguments', 'stack', storage - layout.dataEnd],
    ]),
  ];
}

export function moduleRegions({ name, size, storage, entry, nameOffset }: Module): MapRegion[] {
  const header = Math.min(nameOffset, entry, size - CRC_SIZE);
  return [
    region('Module', [
      ['Header', 'overhead', header],
      [name, 'code', size - header - CRC_SIZE],
      ['CRC', 'overhead', CRC_SIZE],
    ]),
    region('Data area', [['Variables and stack', 'reserved', storage]]),
  ];
}
