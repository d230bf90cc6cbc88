// Where everything goes: code in the module, variables in the data area.
import { HEADER_SIZE } from '../../../formats/os9/module';
import { areaSize, type Area, type SymbolKind } from '../../../formats/os9/rof';
import type { LinkerName, Selection, Unit } from './selection';

/** The order of the data area. Commons follow. */
export const DATA_AREAS = ['idpd', 'udpd', 'idat', 'udat'] as const;

export interface PlacedUnit extends Unit {
  bases: Record<Area, number>;
}

export interface PlacedSymbol {
  kind: SymbolKind;
  value: number;
}

export interface Layout {
  units: PlacedUnit[];
  sizes: Record<Area, number>;
  commons: Map<string, { start: number; size: number }>;
  /** Globals, commons and the linker's own names. */
  symbols: Map<string, PlacedSymbol>;
  codeStart: number;
  codeEnd: number;
  dataEnd: number;
}

export function layOut({ units }: Selection, moduleName: string): Layout {
  const placed: PlacedUnit[] = units.map((unit) => ({
    ...unit,
    bases: { code: 0, idpd: 0, udpd: 0, idat: 0, udat: 0 },
  }));
  const sizes = { code: 0, idpd: 0, udpd: 0, idat: 0, udat: 0 };
  const place = (area: Area, start: number): number => {
    for (const { rof, bases } of placed) {
      bases[area] = start + sizes[area];
      sizes[area] += areaSize(rof, area);
    }
    return start + sizes[area];
  };
  // The name and an edition byte come before the code.
  const codeStart = HEADER_SIZE + moduleName.length + 1;
  const codeEnd = place('code', codeStart);
  let dataEnd = DATA_AREAS.reduce((start, area) => place(area, start), 0);

  const commonSizes = new Map<string, number>();
  for (const { name, size } of units.flatMap(({ rof }) => rof.commons))
    commonSizes.set(name, Math.max(size, commonSizes.get(name) ?? 0));
  const symbols = new Map<string, PlacedSymbol>();
  const commons: Layout['commons'] = new Map();
  for (const [name, size] of [...commonSizes].reverse()) {
    commons.set(name, { start: dataEnd, size });
    symbols.set(name, { kind: 'comm', value: dataEnd });
    dataEnd += size;
  }
  for (const { rof, bases } of placed) {
    for (const { name, kind, value } of rof.globals) symbols.set(name, { kind, value: value + baseOf(bases, kind) });
  }
  const own: Record<LinkerName, PlacedSymbol> = {
    dpsiz: { kind: 'udpd', value: sizes.idpd + sizes.udpd },
    end: { kind: 'udat', value: dataEnd },
    edata: { kind: 'idat', value: sizes.idpd + sizes.udpd + sizes.idat },
    btext: { kind: 'code', value: 0 },
    etext: { kind: 'code', value: codeEnd },
  };
  for (const [name, symbol] of Object.entries(own)) symbols.set(name, symbol);
  return { units: placed, sizes, commons, symbols, codeStart, codeEnd, dataEnd };
}

export function baseOf(bases: Record<Area, number>, kind: SymbolKind): number {
  return kind in bases ? bases[kind as Area] : 0;
}
