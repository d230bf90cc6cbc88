// Emits the value of an expression as a field of one or two bytes, for RMA. The field holds the part of the value that
// is known, and each term that is not known becomes a reference, which tells the linker what to add to the field.
import { signed16, signed8 } from '../../../../common/bytes';
import type { FieldUse } from '../instruction';
import { fitsInByte, type Value } from '../value';
import type { RelocatingAssembler } from './relocating-assembler';
import { AREA_BASES } from './sections';

export function emitField(assembler: RelocatingAssembler, value: Value, size: 1 | 2, use: FieldUse): void {
  const { sections, row } = assembler;
  let { number, terms } = value;
  // A distance from here to an address outside this psect's code depends on where the linker puts that code.
  let needsCodeBase = false;
  if (use === 'relative') {
    const ownCode = terms.findIndex(({ base, negative }) => base === AREA_BASES.code && !negative);
    if (ownCode >= 0) terms = terms.filter((_, index) => index !== ownCode);
    else needsCodeBase = true;
    number -= sections.bytes.length + size;
  }

  if (size === 1 && terms.length === 0) checkFinalByte(assembler, signed16(number), use);
  else if (size === 1) checkRelocatableByte(assembler, signed16(number), use);

  for (const term of terms) {
    sections.addReference(term, size, needsCodeBase);
    // The linker takes the code's base off for each reference that is marked relative, so only the first is marked.
    needsCodeBase = false;
    if (row && term.base.kind === 'external') row.external = true;
  }
  if (size === 2) assembler.emitByte(number >> 8);
  assembler.emitByte(number);
}

export function checkByte(assembler: RelocatingAssembler, number: number, position?: number): void {
  const value = signed16(number);
  if (!fitsInByte(value)) assembler.error(`value out of range: ${value} does not fit in a byte`, position);
}

function checkFinalByte(assembler: RelocatingAssembler, value: number, use: FieldUse): void {
  if (use === 'immediate' || use === 'data') return checkByte(assembler, value);
  // A direct address is by definition the low byte of any address.
  if (use === 'direct' || value === signed8(value)) return;
  if (use === 'offset') return assembler.error(`value out of range: the offset ${value} does not fit in a signed byte`);
  const distance = value < 0 ? `${-value} bytes back` : `${value} bytes on`;
  assembler.error(`value out of range: the target is ${distance}, and one byte reaches from 128 back to 127 on`);
}

/** Checks only the known part of a field that has references. The linker checks the sum. */
function checkRelocatableByte(assembler: RelocatingAssembler, value: number, use: FieldUse): void {
  if (use === 'relative') return;
  if (use === 'direct' || use === 'offset') return checkByte(assembler, value);
  // A source has no other way to take the low byte of an address, so this may well be meant.
  if (!fitsInByte(value)) assembler.warn(`${value} does not fit in a byte, so its low byte is taken`);
}
