// Finds what each name in LOWL means, for the editor (see common/names.ts). It works from the statements that pass one
// reads, and from their forms. Variables, labels and subroutines become names of one SIR block, so they share a name
// space in which six characters count. The constants of IDENT are the translator's own, and are not cut short.
import { NameRecorder } from '../../../common/name-recorder';
import type { NameFacts, NameSyntax, Span } from '../../../common/names';
import type { TextTape } from '../gpm/generate';
import { SIR_SYNTAX } from '../sir/names';
import { PREDEFINED_CONSTANTS } from './extensions';
import { FORMS } from './forms';
import { readStatements, type Statement } from './statements';
import { PAST_THE_END, runtimeFor } from './translate';

const CONSTANT_SYNTAX: NameSyntax = {
  ...SIR_SYNTAX,
  significantPart: (name) => name.toUpperCase(),
  likeness: undefined,
};

/** What the first argument of each defining statement is. */
const DEFINED: Record<string, NameFacts | undefined> = {
  DCL: { kind: 'variable', hasValue: true },
  EQU: { kind: 'variable', hasValue: true },
  LABEL: { kind: 'label' },
  SUBR: { kind: 'subroutine' },
  LINKR: { kind: 'subroutine' },
};
const NAME_KINDS = ['variable', 'label', 'name'];
/** The translator writes these names itself, although a run-time system need not list them. */
const TRANSLATORS_NAMES = new RegExp(`^(LOWL|BEGIN|PARNM|LFPT|LINKPT|${PAST_THE_END}|ZH\\d+)$`);
const STRING_OR_WORD = /'[^']*'|\b([A-Z]\w*)/gi;

/** The key of a variable, a label or a subroutine. */
export const lowlKey = (name: string): string => `lowl ${SIR_SYNTAX.significantPart(name)}`;
const constantKey = (name: string): string => `constant ${name.toUpperCase()}`;

function wordsIn(text: string): { text: string; index: number }[] {
  return [...text.matchAll(STRING_OR_WORD)].flatMap(({ 1: word, index }) => (word ? [{ text: word, index }] : []));
}

/** Statements know only their lines, so their words are matched, in order, with those that are written there. */
class WrittenWords {
  private line = 0;
  private rest: Span[] = [];

  constructor(
    private readonly file: string,
    private readonly lines: readonly string[],
  ) {}

  take(line: number, word: string): Span | undefined {
    const { file } = this;
    if (line !== this.line)
      this.rest = wordsIn(this.lines[line - 1]).map(({ text, index }) => ({ file, line, column: index + 1, text }));
    this.line = line;
    const found = this.rest.findIndex(({ text }) => text.toUpperCase() === word);
    return this.rest.splice(0, found + 1).at(-1);
  }
}

function noteArgument(recorder: NameRecorder, { operation }: Statement, index: number, span: Span): void {
  const kinds = FORMS.get(operation)?.split(',')[index]?.split('|');
  const word = span.text.toUpperCase();
  const defined = index === 0 ? DEFINED[operation] : undefined;
  if (!kinds) {
    // Only its macro knows what the arguments of a statement that the user has added are.
    recorder.guess(lowlKey(word), span);
    recorder.guess(constantKey(word), span);
  } else if (operation === 'IDENT' && index === 0) {
    recorder.note(constantKey(word), span, 'definition', { kind: 'constant' }, CONSTANT_SYNTAX);
  } else if (defined) {
    recorder.note(lowlKey(word), span, 'definition', defined);
  } else if (NAME_KINDS.includes(kinds[0]) || word === 'PARNM') {
    recorder.note(lowlKey(word), span, 'use');
  } else if (kinds.includes('number') && !kinds.includes(word)) {
    recorder.note(constantKey(word), span, 'use', { kind: 'constant' }, CONSTANT_SYNTAX);
  }
}

/** `locate` gives the place in the file of a span of the tape's text. */
export function lowlNames(
  { file, text }: TextTape,
  ownRuntime: TextTape | undefined,
  locate: (span: Span) => Span,
): NameRecorder {
  const recorder = new NameRecorder(SIR_SYNTAX);
  const { statements } = readStatements(text, file);
  const written = new WrittenWords(file, text.split('\n'));
  for (const statement of statements) {
    const { line, operation, args } = statement;
    // Plain LOWL writes a label in brackets, with no operation.
    if (operation !== 'LABEL') written.take(line, operation);
    for (const [index, argument] of args.entries()) {
      for (const word of wordsIn(argument.replace(/^OF\(/, '('))) {
        const span = written.take(line, word.text);
        if (span) noteArgument(recorder, statement, index, locate(span));
      }
    }
  }

  const { listed } = runtimeFor(statements, ownRuntime);
  for (const { key, span } of recorder.notes) {
    const name = SIR_SYNTAX.significantPart(span.text);
    const isShared = key === lowlKey(name) && (listed.has(name) || TRANSLATORS_NAMES.test(name));
    if (isShared) recorder.fixed.set(key, 'is a name that the run-time system knows');
  }
  for (const name of Object.keys(PREDEFINED_CONSTANTS)) recorder.fixed.set(constantKey(name), 'is built into LOWL');
  return recorder;
}
