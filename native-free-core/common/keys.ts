// Finds the special keys, such as the arrows, in what a modern terminal sends. Each arrives as an ANSI escape sequence:
//
//   ESC [ A,  ESC O A      a key that has a letter, here Up
//   ESC [ 5 ~              a key that has a number, here Page Up
//   ESC [ 1 ; 2 A          a key with modifiers: 1 more than the sum of Shift (1), Alt (2) and Control (4)

export type KeyName =
  'up' | 'down' | 'right' | 'left' | 'home' | 'end' | 'delete' | 'pageUp' | 'pageDown' | 'f1' | 'f2' | 'f3' | 'f4';

export interface SpecialKey {
  /** The rarer keys have no name. */
  name: KeyName | undefined;
  shift: boolean;
  control: boolean;
  /** The sequence as it was sent. */
  sequence: string;
}

const NAMES: Record<string, KeyName | undefined> = {
  A: 'up',
  B: 'down',
  C: 'right',
  D: 'left',
  H: 'home',
  F: 'end',
  P: 'f1',
  Q: 'f2',
  R: 'f3',
  S: 'f4',
  1: 'home',
  3: 'delete',
  4: 'end',
  5: 'pageUp',
  6: 'pageDown',
};
const Modifier = { shift: 1, control: 4 };
/** Matches a key's sequence, or else any one character. */
const KEY = /\x1b[[O](?<number>\d*)(?:;(?<modifiers>\d*))?[\d;]*(?<last>[A-Za-z~])|[^]/gu;

/** Splits what has been typed into characters and special keys. */
export function splitKeys(text: string): (string | SpecialKey)[] {
  return Array.from(text.matchAll(KEY), (match) => {
    const [sequence] = match;
    const { number = '', modifiers = '1', last }: Record<string, string | undefined> = match.groups ?? {};
    if (last === undefined) return sequence;
    const held = Math.max(0, Number(modifiers) - 1);
    return {
      name: NAMES[last === '~' ? number : last],
      shift: (held & Modifier.shift) !== 0,
      control: (held & Modifier.control) !== 0,
      sequence,
    };
  });
}
