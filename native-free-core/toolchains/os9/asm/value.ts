// The value of an assembler expression. Often that is not a plain number: in RMA a label is an offset from the start of
// an area that only the linker will place. So a value is a number, plus or minus any number of unknown quantities.
// If `here` is at offset 6 of the code, `here-print+2` is 8, plus the start of the code, minus the external `print`.
import type { Area } from '../../../formats/os9/rof';

/** A quantity that is not known yet. Bases are compared by identity, so each must be made only once. */
export type Base =
  // The address at which the linker will put this object file's part of an area.
  | { kind: 'area'; area: Area }
  // The address of a common block, or the value of a name that the source does not define.
  | { kind: 'external' | 'common'; name: string }
  // In the absolute dialect, the change in address when the first `count` instructions of open size get their sizes.
  | { kind: 'openSizes'; count: number };

export interface Term {
  base: Base;
  negative: boolean;
}

/**
 * How far a value can be relied on when an operand's size is chosen. A `known` value may decide the size. Of a `direct`
 * one it is known only that it lies in the direct page. A `wide` one might be anything, and needs the widest form.
 */
export type Certainty = 'known' | 'direct' | 'wide';

/** The value is `number`, plus or minus the base of each term. */
export interface Value {
  readonly number: number;
  readonly terms: readonly Term[];
  readonly certainty: Certainty;
}

const NO_TERMS: readonly Term[] = [];

export function constant(number: number, certainty: Certainty = 'known'): Value {
  return { number, terms: NO_TERMS, certainty };
}

/** The value that lies `number` bytes past a base. */
export function based(base: Base, number: number, certainty: Certainty): Value {
  return { number, terms: [{ base, negative: false }], certainty };
}

export function withCertainty({ number, terms }: Value, certainty: Certainty): Value {
  return { number, terms, certainty };
}

/** Whether a value is a plain number that will not change. */
export function isFinal({ terms, certainty }: Value): boolean {
  return terms.length === 0 && certainty === 'known';
}

/** As in RMA, the first operand that is not known decides the certainty of a result. */
export function joinCertainty(left: Value, right: Value): Certainty {
  return left.certainty === 'known' ? right.certainty : left.certainty;
}

/** The page of an address is its high byte. */
export function pageOf(address: number): number {
  return (address >> 8) & 0xff;
}

export function negate({ number, terms, certainty }: Value): Value {
  return {
    number: -number | 0,
    terms: terms.length === 0 ? terms : terms.map(({ base, negative }) => ({ base, negative: !negative })),
    certainty,
  };
}

/** Opposite terms cancel, so the difference of two labels in one area is a plain number. */
export function add(left: Value, right: Value): Value {
  let { terms } = left;
  for (const term of right.terms) terms = addTerm(terms, term);
  return { number: (left.number + right.number) | 0, terms, certainty: joinCertainty(left, right) };
}

function addTerm(terms: readonly Term[], term: Term): Term[] {
  // An external name never cancels, as each use of one is a reference that the linker must see.
  if (term.base.kind === 'external') return [...terms, term];
  const opposite = terms.findIndex(({ base, negative }) => base === term.base && negative !== term.negative);
  return opposite < 0 ? [...terms, term] : terms.filter((_, index) => index !== opposite);
}

export function sameValue(left: Value, right: Value): boolean {
  if (left.number !== right.number || left.certainty !== right.certainty) return false;
  if (left.terms.length !== right.terms.length) return false;
  return left.terms.every(({ base, negative }, index) => {
    const other = right.terms[index];
    return base === other.base && negative === other.negative;
  });
}

/** Both dialects, and the linker, take anything from -256 to 255 for a byte. */
export function fitsInByte(number: number): boolean {
  return number >= -256 && number <= 255;
}
