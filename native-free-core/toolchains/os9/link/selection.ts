// Which psects go into a module, and what each name then means.
import type { Diagnostic } from '../../../common/diagnostics';
import { isMainline, readRofs, type GlobalSymbol, type Rof } from '../../../formats/os9/rof';

export interface Unit {
  rof: Rof;
  file: string;
}

/** Says which psect, and which name or code offset in it, so that a caller who has the source can point there. */
export interface LinkDiagnostic extends Diagnostic {
  about?: { rof: Rof; name?: string; codeOffset?: number };
}

export interface Selection {
  units: Unit[];
  globals: Map<string, { unit: Unit; symbol: GlobalSymbol }>;
  diagnostics: LinkDiagnostic[];
}

export const LINKER_NAMES = ['dpsiz', 'end', 'edata', 'btext', 'etext'] as const;
export type LinkerName = (typeof LINKER_NAMES)[number];

const isLinkerName = (name: string): boolean => (LINKER_NAMES as readonly string[]).includes(name);

export function readUnits(bytes: Uint8Array, file: string): Unit[] {
  return readRofs(bytes, file).map(({ rof }) => ({ rof, file }));
}

/** Each library is read once, front to back; a member is taken if it defines a name that is wanted at that moment. */
export function select(
  objects: readonly Unit[],
  libraries: readonly (readonly Unit[])[],
  wantsMainline: boolean,
  alsoWanted: readonly string[],
): Selection {
  const selection: Selection = { units: [], globals: new Map(), diagnostics: [] };
  const { units, globals, diagnostics } = selection;
  const wanted = new Set(alsoWanted);
  const commons = new Set<string>();
  const fail = ({ rof, file }: Unit, message: string, name?: string): void =>
    void diagnostics.push({ severity: 'error', message, file, about: { rof, name } });

  function take(unit: Unit): void {
    const { rof, file } = unit;
    const mainline = units.find((other) => isMainline(other.rof));
    if (rof.errors > 0) fail(unit, `'${file}' contains assembly errors`);
    if (isMainline(rof) && !wantsMainline)
      fail(unit, `BASIC09 conflict: '${file}' is a mainline, and a Basic09 subroutine can have none`);
    else if (isMainline(rof) && mainline) fail(unit, `mainline found in both ${mainline.file} and ${file}`);
    else if (wantsMainline && units.length === 0 && !isMainline(rof)) {
      const later = objects.find((other) => isMainline(other.rof));
      fail(
        unit,
        `'${file}' contains no mainline: ${later ? `name ${later.file} first` : 'its psect needs a type, as in "psect name,$11,$81,1,200,start", or link root.r before it'}`,
      );
    }
    units.push(unit);
    for (const symbol of rof.globals) {
      const { name, kind } = symbol;
      const earlier = globals.get(name)?.unit;
      if (earlier)
        fail(unit, `name clash: symbol already defined: ${name} in ${earlier.rof.name} (${earlier.file})`, name);
      else if (isLinkerName(name)) fail(unit, `name clash: symbol already defined: ${name} is the linker's own`, name);
      else if (kind === 'set' || kind === 'comm')
        fail(
          unit,
          `the global name ${name} is of the kind "${kind}", which cannot be linked; define it with equ`,
          name,
        );
      globals.set(name, { unit: earlier ?? unit, symbol });
      wanted.delete(name);
    }
    for (const { name } of rof.commons) commons.add(name);
    for (const { name } of rof.externals) if (!globals.has(name) && !isLinkerName(name)) wanted.add(name);
  }

  objects.forEach(take);
  for (const member of libraries.flat()) if (member.rof.globals.some(({ name }) => wanted.has(name))) take(member);

  for (const unit of units) {
    for (const { name } of unit.rof.externals) {
      if (wanted.has(name) && !commons.has(name))
        fail(
          unit,
          `unresolved reference: ${name}, wanted by the psect ${unit.rof.name}${advice(name, unit, libraries, selection)}`,
          name,
        );
    }
  }
  return selection;
}

function advice(name: string, wanting: Unit, libraries: readonly (readonly Unit[])[], { globals }: Selection): string {
  const holder = libraries.flat().find(({ rof }) => rof.globals.some((symbol) => symbol.name === name));
  if (holder?.file === wanting.file)
    return `; it comes earlier in the same library, so name that twice: -l=${holder.file} -l=${holder.file}`;
  if (holder)
    return `; ${holder.file} has it, but had been searched already, so use the order -l=${wanting.file} -l=${holder.file}`;
  if (/^[FIE]\$/.test(name)) return "; the system's names are in -l=sys.l, or in the source with use os9defs";
  const similar = [...globals.keys()].find((other) => other.toLowerCase() === name.toLowerCase());
  return similar ? `; ${similar} is defined, and case matters` : '';
}
