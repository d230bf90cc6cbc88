// How the numbers of each processor are written, in listings and in the debugger: `$1F00` for the 6809, for instance.

/** How the users of a processor write its numbers. */
export interface Notation {
  radix: 8 | 10 | 16;
  /** The text that stands before a number, to show the radix. */
  prefix: string;
  addressDigits: number;
  /** What a listing's times and a profile count, in the singular. */
  timeUnit: string;
}

/** Writes a whole number that is not negative, with leading zeros up to `minDigits`. */
export function numberText(value: number, { radix, prefix }: Notation, minDigits = 1): string {
  return prefix + value.toString(radix).toUpperCase().padStart(minDigits, '0');
}

export function addressText(address: number, notation: Notation): string {
  return numberText(address, notation, notation.addressDigits);
}
