// The first step of linking (see link.ts): chooses the psects that go into the module, and checks that every name they
// use is defined exactly once. Messages start with the words of RLINK's own.
import type { Diagnostic } from '../../../common/diagnostics';
import { isMainline, readRofs, type GlobalSymbol, type Rof } from '../../../formats/os9/rof';

/** One psect, and the object file or library that it comes from. */
export interface Unit {
  rof: Rof;
  file: string;
}

export interface LinkDiagnostic extends Diagnostic {
  /** The psect at fault, and the name or code offset in it, so that a caller who has the source can point there. */
  about?: { rof: Rof; name?: string; codeOffset?: number };
}

export interface Selection {
  /** The chosen psects, in the order in which they are laid out. */
  units: Unit[];
  diagnostics: LinkDiagnostic[];
}

/** The linker itself defines these names, so that start-up code can find its way. layout.ts gives their meanings. */
export const LINKER_NAMES = ['dpsiz', 'end', 'edata', 'btext', 'etext'] as const;
export type LinkerName = (typeof LINKER_NAMES)[number];

const MAINLINE_ADVICE = 'its psect needs a type, as in "psect name,$11,$81,1,200,start", or link root.r before it';

/** Reads every psect of an object file or a library. */
export function readUnits(bytes: Uint8Array, file: string): Unit[] {
  return readRofs(bytes, file).map(({ rof }) => ({ rof, file }));
}

/** With a `basic09Entry` the module is to be a subroutine, which needs that name and can have no mainline. */
export function select(
  objects: readonly Unit[],
  libraries: readonly (readonly Unit[])[],
  basic09Entry: string | undefined,
): Selection {
  return new Selector(objects, libraries.flat(), basic09Entry).select();
}

class Selector {
  private readonly units: Unit[] = [];
  private readonly diagnostics: LinkDiagnostic[] = [];
  /** The psect that first defined each global name. */
  private readonly definers = new Map<string, Unit>();
  /** The names that have been used but not defined so far. */
  private readonly wanted = new Set<string>();
  private readonly commons = new Set<string>();

  constructor(
    private readonly objects: readonly Unit[],
    private readonly members: readonly Unit[],
    private readonly basic09Entry: string | undefined,
  ) {}

  select(): Selection {
    if (this.basic09Entry !== undefined) this.wanted.add(this.basic09Entry);
    for (const object of this.objects) this.take(object);
    // As in RLINK, the libraries are read once from front to back, so a member that has been passed is never taken.
    for (const member of this.members) {
      if (member.rof.globals.some(({ name }) => this.wanted.has(name))) this.take(member);
    }
    for (const unit of this.units) this.reportUnresolved(unit);
    return { units: this.units, diagnostics: this.diagnostics };
  }

  private take(unit: Unit): void {
    const { rof, file } = unit;
    if (rof.errors > 0) this.fail(unit, `'${file}' contains assembly errors`);
    const problem = this.mainlineProblem(unit);
    if (problem) this.fail(unit, problem);
    this.units.push(unit);

    for (const symbol of rof.globals) this.define(symbol, unit);
    for (const { name } of rof.commons) this.commons.add(name);
    for (const { name } of rof.externals) {
      if (!this.definers.has(name) && !isLinkerName(name)) this.wanted.add(name);
    }
  }

  /** A program has exactly one mainline, which comes first. */
  private mainlineProblem({ rof, file }: Unit): string | undefined {
    if (this.basic09Entry !== undefined) {
      if (!isMainline(rof)) return undefined;
      return `BASIC09 conflict: '${file}' is a mainline, and a Basic09 subroutine can have none`;
    }
    if (isMainline(rof)) {
      const earlier = findMainline(this.units);
      return earlier && `mainline found in both ${earlier.file} and ${file}`;
    }
    if (this.units.length > 0) return undefined;
    const later = findMainline(this.objects);
    const advice = later ? `name ${later.file} first` : MAINLINE_ADVICE;
    return `'${file}' contains no mainline: ${advice}`;
  }

  private define({ name, kind }: GlobalSymbol, unit: Unit): void {
    const earlier = this.definers.get(name);
    if (earlier) {
      this.fail(unit, `name clash: symbol already defined: ${name} in ${earlier.rof.name} (${earlier.file})`, name);
      return;
    }
    if (isLinkerName(name)) {
      this.fail(unit, `name clash: symbol already defined: ${name} is the linker's own`, name);
    } else if (kind === 'set' || kind === 'comm') {
      const message = `the global name ${name} is of the kind "${kind}", which cannot be linked; define it with equ`;
      this.fail(unit, message, name);
    }
    this.definers.set(name, unit);
    this.wanted.delete(name);
  }

  private reportUnresolved(unit: Unit): void {
    for (const { name } of unit.rof.externals) {
      if (!this.wanted.has(name) || this.commons.has(name)) continue;
      const message = `unresolved reference: ${name}, wanted by the psect ${unit.rof.name}`;
      const advice = this.adviceOn(name, unit);
      this.fail(unit, advice ? `${message}; ${advice}` : message, name);
    }
  }

  /** Names the likely reason why a name was not found. */
  private adviceOn(name: string, user: Unit): string | undefined {
    const library = this.members.find(({ rof }) => rof.globals.some((symbol) => symbol.name === name))?.file;
    if (library === user.file)
      return `it comes earlier in the same library, so name that twice: -l=${library} -l=${library}`;
    if (library !== undefined)
      return `${library} has it, but had been searched already, so use the order -l=${user.file} -l=${library}`;
    if (/^[FIE]\$/.test(name)) return "the system's names are in -l=sys.l, or in the source with use os9defs";
    const similar = [...this.definers.keys()].find((other) => other.toLowerCase() === name.toLowerCase());
    return similar && `${similar} is defined, and case matters`;
  }

  private fail({ rof, file }: Unit, message: string, name?: string): void {
    this.diagnostics.push({ severity: 'error', message, file, about: { rof, name } });
  }
}

function findMainline(units: readonly Unit[]): Unit | undefined {
  return units.find(({ rof }) => isMainline(rof));
}

function isLinkerName(name: string): boolean {
  return (LINKER_NAMES as readonly string[]).includes(name);
}
