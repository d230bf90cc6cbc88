// Adds the final addresses into one psect's fields.
import { readField, writeField } from '../../../common/bytes';
import { hex } from '../../../common/format';
import type { FilledArea, Reference } from '../../../formats/os9/rof';
import { ByteFieldJudge, type ByteField } from './byte-fields';
import { baseOf, type Layout, type PlacedSymbol, type PlacedUnit } from './layout';
import type { LinkDiagnostic } from './selection';

export interface PatchedUnit {
  content: Record<FilledArea, Uint8Array>;
  /** The offsets in the data area of the pointers that start-up code must correct. */
  pointers: Record<'code' | 'data', number[]>;
  diagnostics: LinkDiagnostic[];
}

interface Resolved {
  reference: Reference;
  target: PlacedSymbol;
  name: string | undefined;
}

export function patch({ rof, file, bases }: PlacedUnit, { symbols }: Layout): PatchedUnit {
  const named = (list: typeof rof.externals): Resolved[] =>
    list.flatMap(({ name, references }) =>
      references.map((reference) => ({ reference, name, target: symbols.get(name) ?? { kind: 'cnst', value: 0 } })),
    );
  const resolved: Resolved[] = [
    ...named(rof.externals),
    ...rof.locals.map((reference) => ({
      reference,
      name: undefined,
      target: { kind: reference.target, value: baseOf(bases, reference.target) },
    })),
    ...named(rof.commons),
  ];

  const { code, idpd, idat } = rof.content;
  const result: PatchedUnit = {
    content: { code: code.slice(), idpd: idpd.slice(), idat: idat.slice() },
    pointers: { code: [], data: [] },
    diagnostics: [],
  };
  const complain = (severity: 'error' | 'warning', { reference, name }: Resolved, problem: string): void => {
    const { area, offset } = reference;
    const message = `${problem} (${name ?? 'a name of its own'}, at ${area} offset $${hex(offset, 4)} of the psect ${rof.name})`;
    result.diagnostics.push({
      severity,
      message,
      file,
      about: { rof, name, codeOffset: area === 'code' ? offset : undefined },
    });
  };

  const byteFields = new Map<string, ByteField & { first: Resolved }>();
  for (const item of resolved) {
    const { area, offset, size, negative, relative } = item.reference;
    const amount = (negative ? -item.target.value : item.target.value) - (relative ? bases.code : 0);
    writeField(result.content[area], [offset, size], readField(result.content[area], [offset, size]) + amount);
    if (size === 1) {
      const key = `${area} ${offset}`;
      const field = byteFields.get(key) ?? { first: item, area, offset, kind: item.target.kind, sum: 0, relative };
      byteFields.set(key, { ...field, sum: field.sum + amount, relative: field.relative || relative });
    }
    if (area === 'code') continue;
    result.pointers[item.target.kind === 'code' ? 'code' : 'data'].push(bases[area] + offset);
    if (size === 1 || negative || item.target.kind === 'cnst')
      complain('warning', item, 'start-up code will take this initialised data for a pointer, and change it');
  }

  const judge = new ByteFieldJudge(rof, result.content.code);
  for (const field of byteFields.values()) {
    const problem = judge.judge(field);
    if (problem) complain(problem.severity, field.first, problem.message);
  }
  return result;
}
