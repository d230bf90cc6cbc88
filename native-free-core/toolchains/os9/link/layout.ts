// The second step of linking (see link.ts): decides where each part of each psect goes, and so what each name is worth.
// Code is counted from the module's first byte, and data from the first byte of the process's data area. Within each
// part the psects follow one another in link order, with no padding. The arrows show the linker's own names.
//
//   The module                          The data area
//   header, name, edition  <- btext     idpd     initialised data in the direct page
//   code                                udpd     uninitialised data in the direct page
//   initial data, tables   <- etext     idat     other initialised data                  <- dpsiz
//   CRC                                 udat     other uninitialised data                <- edata
//                                       commons  blocks that several psects share
//                                       stack                                            <- end
import { HEADER_SIZE } from '../../../formats/os9/module';
import { areaSize, type Area, type SymbolKind } from '../../../formats/os9/rof';
import type { LinkerName, Unit } from './selection';

export const DATA_AREAS = ['idpd', 'udpd', 'idat', 'udat'] as const;
const EDITION_SIZE = 1;

export interface PlacedUnit extends Unit {
  /** Where the psect's part of each area starts. */
  bases: Record<Area, number>;
}

export interface PlacedSymbol {
  kind: SymbolKind;
  value: number;
}

export interface Layout {
  units: PlacedUnit[];
  /** The size of each area, over all psects. */
  sizes: Record<Area, number>;
  commons: Map<string, { start: number; size: number }>;
  /** The final values of the global names, the common blocks and the linker's own names. */
  symbols: Map<string, PlacedSymbol>;
  codeStart: number;
  codeEnd: number;
  /** The end of the variables, commons included. The stack lies beyond. */
  dataEnd: number;
}

export function layOut(selected: readonly Unit[], moduleName: string): Layout {
  const units = selected.map((unit) => ({ ...unit, bases: zeroForEachArea() }));
  const sizes = zeroForEachArea();

  const codeStart = HEADER_SIZE + moduleName.length + EDITION_SIZE;
  sizes.code = placeArea(units, 'code', codeStart);
  const codeEnd = codeStart + sizes.code;

  let dataEnd = 0;
  for (const area of DATA_AREAS) {
    sizes[area] = placeArea(units, area, dataEnd);
    dataEnd += sizes[area];
  }
  const commons: Layout['commons'] = new Map();
  // RLINK places the common blocks in the reverse of the order in which it met them.
  for (const [name, size] of [...commonSizes(units)].reverse()) {
    commons.set(name, { start: dataEnd, size });
    dataEnd += size;
  }

  const places = { units, sizes, commons, codeStart, codeEnd, dataEnd };
  return { ...places, symbols: finalSymbols(places) };
}

/** What must be added to a value of the given kind from a psect with these bases. A constant has no base. */
export function baseOf(bases: Record<Area, number>, kind: SymbolKind): number {
  return kind in bases ? bases[kind as Area] : 0;
}

function zeroForEachArea(): Record<Area, number> {
  return { code: 0, idpd: 0, udpd: 0, idat: 0, udat: 0 };
}

/** Sets each psect's base in one area, which begins at `start`, and returns the size of that area. */
function placeArea(units: readonly PlacedUnit[], area: Area, start: number): number {
  let size = 0;
  for (const { rof, bases } of units) {
    bases[area] = start + size;
    size += areaSize(rof, area);
  }
  return size;
}

/** A common block gets the largest size that any psect declares for it. */
function commonSizes(units: readonly Unit[]): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const { rof } of units) {
    for (const { name, size } of rof.commons) sizes.set(name, Math.max(size, sizes.get(name) ?? 0));
  }
  return sizes;
}

function finalSymbols({ units, sizes, commons, codeEnd, dataEnd }: Omit<Layout, 'symbols'>): Layout['symbols'] {
  const symbols = new Map<string, PlacedSymbol>();
  for (const [name, { start }] of commons) symbols.set(name, { kind: 'comm', value: start });
  for (const { rof, bases } of units) {
    for (const { name, kind, value } of rof.globals) symbols.set(name, { kind, value: value + baseOf(bases, kind) });
  }
  const directSize = sizes.idpd + sizes.udpd;
  const linkerSymbols: Record<LinkerName, PlacedSymbol> = {
    dpsiz: { kind: 'udpd', value: directSize },
    end: { kind: 'udat', value: dataEnd },
    edata: { kind: 'idat', value: directSize + sizes.idat },
    btext: { kind: 'code', value: 0 },
    etext: { kind: 'code', value: codeEnd },
  };
  for (const [name, symbol] of Object.entries(linkerSymbols)) symbols.set(name, symbol);
  return symbols;
}
