// What a built-in command of the OS-9 machine is, and how it reads its options. The tables of commands are beside this
// file, and ../script.ts runs them.
import { Attribute } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import type { GuestFiles } from '../guest-files';
import type { Step } from '../steps';

export interface Invocation {
  /** The parameters as they were given, without their CR. */
  text: string;
  /** The parameters, split at spaces and commas. A quoted string is one word, without its quotes. */
  words: string[];
  files: GuestFiles;
}

export interface BuiltInCommand {
  /** The line that `help` and `-?` print. */
  usage: string;
  /**
   * Does at once what cannot block, and returns the rest, such as printing, as steps. It throws a UserError to fail.
   */
  run(invocation: Invocation): Step[] | void;
}

export type Commands = Record<string, BuiltInCommand>;

export interface WordSyntax {
  /** The letters of the command's options. */
  options?: string;
  /** Whether an option may stand without its minus, as in Microware's `dir e`. */
  allowsBareOptions?: boolean;
  minOperands?: number;
}

export interface ParsedWords {
  /** The letters of the options that were given, in lower case. */
  flags: Set<string>;
  operands: string[];
  /** The mode bit that starts a relative path at the execution directory, if the option `x` was given; otherwise 0. */
  base: number;
}

/** Separates options from operands. A memory size such as `#20k` is meant for the shell, and is passed over. */
export function parseWords(
  words: readonly string[],
  { options = '', allowsBareOptions = false, minOperands = 0 }: WordSyntax = {},
): ParsedWords {
  const flags = new Set<string>();
  const operands: string[] = [];
  for (const word of words) {
    const isBareOption = allowsBareOptions && word.length === 1 && options.includes(word.toLowerCase());
    if (word.startsWith('-') || isBareOption) {
      for (const letter of word.replace('-', '').toLowerCase()) {
        if (!options.includes(letter)) throw new Os9Error('IllArg', `there is no option -${letter}`);
        flags.add(letter);
      }
    } else if (!word.startsWith('#')) {
      operands.push(word);
    }
  }
  if (operands.length < minOperands) throw new Os9Error('IllArg', 'a name is missing');
  return { flags, operands, base: flags.has('x') ? Attribute.execute : 0 };
}
