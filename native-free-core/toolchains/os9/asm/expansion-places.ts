// Traces each character of a line that a macro has expanded back to where it is written: in the macro's body, or among
// the arguments of a call. Only names.ts needs this, so it is worked out afterwards and costs an ordinary assembly
// nothing.
import type { SourceLine } from './source-line';
import type { Expansion } from './source-reader';

export interface WrittenCharacter {
  line: SourceLine;
  position: number;
}

/** `serial` is a character of the number that RMA's `\@` gives. Other characters that nobody wrote are `made`. */
export type CharacterOrigin = WrittenCharacter | 'serial' | 'made';

/** Splits a line round whatever either dialect may replace. */
const PARAMETER = /(\\[Ll]\d|\\.|\{\d+\})/;
const ARGUMENT_NUMBER = /^\\(\d)$|^\{(\d+)\}$/;

export function originsAsWritten(line: SourceLine, start = 0, length = line.text.length): CharacterOrigin[] {
  return Array.from({ length }, (_, index) => ({ line, position: start + index }));
}

/** An argument is the text of the call less some quotes and backslashes, so its characters are found there in order. */
export function argumentOrigins(
  call: SourceLine,
  origins: readonly CharacterOrigin[],
  values: readonly string[],
): CharacterOrigin[][] {
  let position = call.operandStart;
  return values.map((value) =>
    value.split('').map((character) => {
      position = call.text.indexOf(character, position) + 1;
      return origins[position - 1] ?? 'made';
    }),
  );
}

/** Gives the origin of each character that a line of a macro's body expands to. */
export function expandedOrigins(
  written: SourceLine,
  expansion: Expansion,
  args: readonly CharacterOrigin[][],
): CharacterOrigin[] {
  let position = 0;
  return written.text.split(PARAMETER).flatMap((piece): CharacterOrigin[] => {
    const start = position;
    position += piece.length;
    const text = expansion.substitute({ ...written, text: piece });
    if (text === piece) return originsAsWritten(written, start, piece.length);
    if (piece === '\\*' && text !== '*') return args.flatMap((origins) => ['made' as const, ...origins]).slice(1);
    const [, afterBackslash, inBraces] = ARGUMENT_NUMBER.exec(piece) ?? [];
    const argument = args[Number(afterBackslash ?? inBraces) - 1] as CharacterOrigin[] | undefined;
    return argument ?? new Array<CharacterOrigin>(text.length).fill(piece === '\\@' ? 'serial' : 'made');
  });
}

/** Cuts the origins of a word into runs of characters that are written side by side. */
export function writtenRuns(origins: readonly CharacterOrigin[]): (WrittenCharacter & { length: number })[] {
  const runs: (WrittenCharacter & { length: number })[] = [];
  for (const origin of origins) {
    if (typeof origin === 'string') continue;
    const last = runs.at(-1);
    if (last?.line === origin.line && last.position + last.length === origin.position) last.length++;
    else runs.push({ ...origin, length: 1 });
  }
  return runs;
}
