import { Attribute } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import type { GuestFiles } from '../guest-files';
import type { Step } from '../steps';

export interface Invocation {
  /** The parameters as given, without their CR. */
  text: string;
  words: string[];
  files: GuestFiles;
}

export interface BuiltInCommand {
  usage: string;
  run(invocation: Invocation): Step[] | void;
}

export type Commands = Record<string, BuiltInCommand>;

export interface Parsed {
  flags: Set<string>;
  operands: string[];
  /** The mode bit that `x` asks for: it starts paths at the execution directory. */
  base: number;
}

/** Takes `-e`, and, as Microware's commands do, a bare `e` if `bare` allows. A `#` size meant for the shell is passed over. */
export function parseWords(words: readonly string[], letters: string, least = 0, bare = false): Parsed {
  const flags = new Set<string>();
  const operands = words.filter((word) => {
    if (!word.startsWith('-') && !(bare && word.length === 1 && letters.includes(word.toLowerCase())))
      return !word.startsWith('#');
    for (const letter of word.replace('-', '').toLowerCase()) {
      if (!letters.includes(letter)) throw new Os9Error('IllArg', `there is no option -${letter}`);
      flags.add(letter);
    }
    return false;
  });
  if (operands.length < least) throw new Os9Error('IllArg', 'a name is missing');
  return { flags, operands, base: flags.has('x') ? Attribute.execute : 0 };
}
