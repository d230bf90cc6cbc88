// Highlighting for both assembler dialects. It goes by the fields of a line, as the assemblers do.
import { StreamLanguage, type StringStream } from '@codemirror/language';
import { operationsOf } from '@core/chips/m6809/instructions';
import { TOKEN_TAGS } from './language';

interface State {
  field: 'label' | 'mnemonic' | 'operand' | 'string' | 'comment';
}

const OPERATIONS = operationsOf('6309');
const TAKES_STRING = /^fc[csn]$/;
const TAKES_NOTHING = /^(else|end[cmrs]\w*|endif|emod|ifp[12]|macro|page?)$/;
const OPERAND_PARTS: [RegExp, string | null][] = [
  [/^('.'?|"[^"]*")/, 'string'],
  [/^(\$[\da-f]+|%[01]+|\d\w*)/i, 'number'],
  [/^([abdefwxyus]|cc|dp|pcr?)(?![\w.$@])/i, 'register'],
  [/^([\w.$@?\\]+|[^])/, null],
];

function mnemonic(stream: StringStream, state: State): string {
  stream.match(/^[^\s;]+/);
  const word = stream.current().toLowerCase();
  const operation = OPERATIONS.get(word);
  state.field = TAKES_STRING.test(word)
    ? 'string'
    : operation?.first.mode === 'inherent' || TAKES_NOTHING.test(word)
      ? 'comment'
      : 'operand';
  return operation || word === 'os9' ? 'instruction' : 'directive';
}

function operand(stream: StringStream, state: State): string | null {
  const [, style = null] = OPERAND_PARTS.find(([pattern]) => stream.match(pattern)) ?? [];
  if (/\s/.test(stream.peek() ?? '') && stream.current() !== ',') state.field = 'comment';
  return style;
}

export const assemblyHighlighting = StreamLanguage.define<State>({
  name: 'assembly',
  startState: () => ({ field: 'label' }),
  languageData: { commentTokens: { line: '*' } },
  tokenTable: TOKEN_TAGS,

  token(stream, state) {
    if (stream.sol()) state.field = /\s/.test(stream.peek() ?? '') ? 'mnemonic' : 'label';
    if (stream.eatSpace()) return null;
    const startsLine = state.field === 'label' || state.field === 'mnemonic';
    if (
      state.field === 'comment' ||
      (stream.peek() === ';' && state.field !== 'string') ||
      (startsLine && stream.peek() === '*')
    ) {
      stream.skipToEnd();
      return 'comment';
    }
    if (state.field === 'mnemonic') return mnemonic(stream, state);
    if (state.field === 'operand') return operand(stream, state);
    if (state.field === 'label') {
      state.field = 'mnemonic';
      if (!stream.match(/^[^\s:;]+:?/)) stream.next();
      return 'label';
    }
    state.field = 'comment';
    if (stream.skipTo(stream.next() ?? '')) stream.next();
    else stream.skipToEnd();
    return 'string';
  },
});
