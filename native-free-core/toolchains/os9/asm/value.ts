import type { Area } from '../../../formats/os9/rof';

/**
 * A quantity that is not known yet. Bases are compared by identity. A `stretch` belongs to the absolute assembler:
 * it stands for what the first `index` instructions of undecided size may yet save.
 */
export type Base =
  { kind: 'area'; area: Area } | { kind: 'external' | 'common'; name: string } | { kind: 'stretch'; index: number };

export interface Term {
  base: Base;
  negative: boolean;
}

/** What an operand's size may be chosen from: its value, its being in the direct page, or neither. */
export type Certainty = 'known' | 'direct' | 'wide';

/** `number`, plus or minus each term. */
export interface Value {
  readonly number: number;
  readonly terms: readonly Term[];
  readonly certainty: Certainty;
}

const NO_TERMS: readonly Term[] = [];

export function constant(number: number, certainty: Certainty = 'known'): Value {
  return { number, terms: NO_TERMS, certainty };
}

export function based(base: Base, number: number, certainty: Certainty): Value {
  return { number, terms: [{ base, negative: false }], certainty };
}

export function withCertainty({ number, terms }: Value, certainty: Certainty): Value {
  return { number, terms, certainty };
}

/** The first part that is not known decides. */
export function joinCertainty(left: Value, right: Value): Certainty {
  return left.certainty === 'known' ? right.certainty : left.certainty;
}

export function negate({ number, terms, certainty }: Value): Value {
  return {
    number: -number | 0,
    terms: terms.length === 0 ? terms : terms.map(({ base, negative }) => ({ base, negative: !negative })),
    certainty,
  };
}

/** Opposite terms cancel, except for external names: each of those is a reference that the linker must see. */
export function add(left: Value, right: Value): Value {
  let { terms } = left;
  for (const term of right.terms) {
    const opposite =
      term.base.kind === 'external'
        ? -1
        : terms.findIndex(({ base, negative }) => base === term.base && negative !== term.negative);
    terms = opposite < 0 ? [...terms, term] : terms.filter((_, index) => index !== opposite);
  }
  return { number: (left.number + right.number) | 0, terms, certainty: joinCertainty(left, right) };
}

export function sameValue(left: Value, right: Value): boolean {
  return (
    left.number === right.number &&
    left.certainty === right.certainty &&
    left.terms.length === right.terms.length &&
    left.terms.every(
      ({ base, negative }, index) => base === right.terms[index].base && negative === right.terms[index].negative,
    )
  );
}
