// Adds the final addresses into one psect's fields.
import { readField, signed16, signed8, writeField } from '../../common/bytes';
import { hex } from '../../common/format';
import { INSTRUCTIONS } from '../../m6809/instructions';
import { IndexForm, LONG_FORM } from '../../m6809/postbytes';
import type { FilledArea, Reference } from '../formats/rof';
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

const INDEXED_OPCODES = new Set(
  INSTRUCTIONS.filter(({ mode, processor }) => mode === 'indexed' && processor === '6809').map(
    ({ opcode }) => opcode & 0xff,
  ),
);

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

  // A byte may have several terms, and only their sum has to fit.
  const byteSums = new Map<string, { first: Resolved; sum: number; relative: boolean }>();
  for (const item of resolved) {
    const { area, offset, size, negative, relative } = item.reference;
    const amount = (negative ? -item.target.value : item.target.value) - (relative ? bases.code : 0);
    writeField(result.content[area], [offset, size], readField(result.content[area], [offset, size]) + amount);
    if (size === 1) {
      const { first = item, sum = 0, relative: earlier = false } = byteSums.get(`${area} ${offset}`) ?? {};
      byteSums.set(`${area} ${offset}`, { first, sum: sum + amount, relative: relative || earlier });
    }
    if (area === 'code') continue;
    result.pointers[item.target.kind === 'code' ? 'code' : 'data'].push(bases[area] + offset);
    if (size === 1 || negative || item.target.kind === 'cnst')
      complain('warning', item, 'start-up code will take this initialised data for a pointer, and change it');
  }

  for (const { first, sum, relative } of byteSums.values()) {
    const { area, offset } = first.reference;
    const stored = rof.content[area][offset];
    if (relative) {
      // The assembler took off the offset of the next instruction, and kept only the low byte.
      const distance = signed16(sum + signed8(stored + offset + 1) - (offset + 1));
      if (distance !== signed8(distance))
        complain(
          'error',
          first,
          `value out of range: a distance of ${distance} does not fit in a byte; use the long form`,
        );
    } else if (!fitsInByte(sum, stored)) {
      complain('error', first, `value out of range: ${(sum + signed8(stored)) & 0xffff} does not fit in a byte`);
    } else if (
      area === 'code' &&
      isByteOffset(code, offset) &&
      first.target.kind !== 'cnst' &&
      result.content.code[offset] >= 0x80 &&
      sum >= 0
    ) {
      complain(
        'warning',
        first,
        `an offset of ${result.content.code[offset]} in one byte will be taken as negative; force a wide one with >`,
      );
    }
  }
  return result;
}

function isByteOffset(code: Uint8Array, offset: number): boolean {
  return (
    (code[offset - 1] & (LONG_FORM | 0x0f)) === (LONG_FORM | IndexForm.offset8) && INDEXED_OPCODES.has(code[offset - 2])
  );
}

/** A stored byte from $80 up may stand for a negative number. */
function fitsInByte(sum: number, stored: number): boolean {
  return [stored, signed8(stored)].some((addend) => signed16(sum + addend) >= -0x100 && signed16(sum + addend) <= 0xff);
}
