// The third step of linking (see link.ts): completes the fields of one psect. The assembler has left in each field the
// part of its value that was known, and one reference for each address that must still be added or subtracted.
import { readField, writeField, type Field } from '../../../common/bytes';
import { hex } from '../../../common/format';
import type { External, FilledArea, Reference } from '../../../formats/os9/rof';
import { ByteFieldChecker, type ByteField, type Problem } from './byte-fields';
import { baseOf, type Layout, type PlacedSymbol, type PlacedUnit } from './layout';
import type { LinkDiagnostic } from './selection';

export interface PatchedUnit {
  content: Record<FilledArea, Uint8Array>;
  /** The offsets in the data area of the pointers, to code and to data, that start-up code must correct. */
  pointers: Record<'code' | 'data', number[]>;
  diagnostics: LinkDiagnostic[];
}

/** A reference whose target has been looked up. */
interface Fixup {
  reference: Reference;
  /** The external name or common block. A reference to one of the psect's own areas has no name. */
  name: string | undefined;
  target: PlacedSymbol;
  /** The number to add to the field. */
  amount: number;
}

const NOT_A_POINTER: Problem = {
  severity: 'warning',
  message: 'start-up code will take this initialised data for a pointer, and change it',
};

export function patch(unit: PlacedUnit, layout: Layout): PatchedUnit {
  const { rof, bases } = unit;
  const fixups = resolveReferences(unit, layout);
  const content = { code: rof.content.code.slice(), idpd: rof.content.idpd.slice(), idat: rof.content.idat.slice() };
  for (const { reference, amount } of fixups) {
    const bytes = content[reference.area];
    const field: Field = [reference.offset, reference.size];
    writeField(bytes, field, readField(bytes, field) + amount);
  }

  // RLINK takes every reference in initialised data for a pointer, even one that plainly is none.
  const pointers: PatchedUnit['pointers'] = { code: [], data: [] };
  const diagnostics: LinkDiagnostic[] = [];
  for (const fixup of fixups) {
    const { area, offset, size, negative } = fixup.reference;
    if (area === 'code') continue;
    const table = fixup.target.kind === 'code' ? pointers.code : pointers.data;
    table.push(bases[area] + offset);
    if (size === 1 || negative || fixup.target.kind === 'cnst') diagnostics.push(diagnose(unit, fixup, NOT_A_POINTER));
  }

  const checker = new ByteFieldChecker(rof, content.code);
  for (const { field, firstFixup } of byteFieldsOf(fixups)) {
    const problem = checker.check(field);
    if (problem) diagnostics.push(diagnose(unit, firstFixup, problem));
  }
  return { content, pointers, diagnostics };
}

/** The order is RLINK's (externals, locals, commons), and shows in the module's tables of pointers. */
function resolveReferences({ rof, bases }: PlacedUnit, { symbols }: Layout): Fixup[] {
  const fixup = (reference: Reference, name: string | undefined, target: PlacedSymbol): Fixup => {
    let amount = reference.negative ? -target.value : target.value;
    // The assembler has taken off the field's offset within the psect, so the psect's own place is still to come off.
    if (reference.relative) amount -= bases.code;
    return { reference, name, target, amount };
  };
  const fixupsOf = ({ name, references }: External): Fixup[] => {
    const target = symbols.get(name) ?? { kind: 'cnst', value: 0 };
    return references.map((reference) => fixup(reference, name, target));
  };
  const locals = rof.locals.map((reference) => {
    return fixup(reference, undefined, { kind: reference.target, value: baseOf(bases, reference.target) });
  });
  return [...rof.externals.flatMap(fixupsOf), ...locals, ...rof.commons.flatMap(fixupsOf)];
}

/** Gathers the fixups of each one-byte field, since in `fcb last-first` only their sum has to fit. */
function byteFieldsOf(fixups: readonly Fixup[]): Iterable<{ field: ByteField; firstFixup: Fixup }> {
  const byPlace = new Map<string, { field: ByteField; firstFixup: Fixup }>();
  for (const fixup of fixups) {
    const { area, offset, size, relative } = fixup.reference;
    if (size !== 1) continue;
    const place = `${area} ${offset}`;
    const field = byPlace.get(place)?.field;
    if (field) {
      field.sum += fixup.amount;
      field.relative ||= relative;
    } else {
      const { kind } = fixup.target;
      byPlace.set(place, { field: { area, offset, kind, sum: fixup.amount, relative }, firstFixup: fixup });
    }
  }
  return byPlace.values();
}

function diagnose({ rof, file }: PlacedUnit, { reference, name }: Fixup, problem: Problem): LinkDiagnostic {
  const { area, offset } = reference;
  const place = `at ${area} offset $${hex(offset, 4)} of the psect ${rof.name}`;
  return {
    severity: problem.severity,
    message: `${problem.message} (${name ?? 'a name of its own'}, ${place})`,
    file,
    about: { rof, name, codeOffset: area === 'code' ? offset : undefined },
  };
}
