/** How the users of a processor write its numbers. */
export interface Notation {
  radix: 8 | 10 | 16;
  /** The text that stands before a number, to show the radix. */
  prefix: string;
  addressDigits: number;
  /** What a listing's times and a profile count, in the singular. */
  timeUnit: string;
}
