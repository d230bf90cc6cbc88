// Colours 6809 assembly, in both dialects. As in the assemblers, what a word means depends on the field that it is in:
//
//   loop     lda   ,x+     anything after the operand is a comment
//   label    mnemonic operand comment
//
// The tokenizer's state is the field that comes next. A label starts in the first column, and a comment needs no
// marker.
import { operationsOf } from '../../../chips/m6809/instructions';
import { matchRules, type StyledToken, type TokenRule } from '../../../common/tokenizer';

/** The operand of a directive such as `fcc` is a field of its own kind, because it may hold blanks and semicolons. */
type Field = 'label' | 'mnemonic' | 'operand' | 'string' | 'comment';

const OPERATIONS = operationsOf('6309');
const TAKES_STRING = /^fc[csn]$/;
const TAKES_NOTHING = /^(else|end[cmrs]\w*|endif|emod|ifp[12]|macro|page?)$/;
const OPERAND_RULES: TokenRule[] = [
  [/^('.'?|"[^"]*")/, 'string'],
  [/^(\$[\da-f]+|%[01]+|\d\w*)/i, 'number'],
  [/^([abdefwxyus]|cc|dp|pcr?)(?![\w.$@])/i, 'register'],
  [/^[\w.$@?\\]+/, undefined],
];

const isBlank = (character: string): boolean => /\s/.test(character);

/** Returns the index just past what the pattern matches at `start`, or past one character if it does not match. */
function endOfMatch(pattern: RegExp, line: string, start: number): number {
  return start + (pattern.exec(line.slice(start))?.[0].length ?? 1);
}

function fieldAfter(mnemonic: string): Field {
  if (TAKES_STRING.test(mnemonic)) return 'string';
  const hasNoOperand = OPERATIONS.get(mnemonic)?.first.mode === 'inherent' || TAKES_NOTHING.test(mnemonic);
  return hasNoOperand ? 'comment' : 'operand';
}

function mnemonicToken(line: string, start: number): StyledToken {
  const end = endOfMatch(/^[^\s;]+/, line, start);
  const mnemonic = line.slice(start, end).toLowerCase();
  const isInstruction = OPERATIONS.has(mnemonic) || mnemonic === 'os9';
  return { end, style: isInstruction ? 'instruction' : 'directive', state: fieldAfter(mnemonic) };
}

/** A blank ends the operand, unless it follows a comma. */
function operandToken(line: string, start: number): StyledToken {
  const { end, style } = matchRules(OPERAND_RULES, line, start);
  const endsOperand = isBlank(line.charAt(end)) && line.slice(start, end) !== ',';
  return { end, style, state: endsOperand ? 'comment' : 'operand' };
}

/** Whatever character starts a string also ends it. */
function stringToken(line: string, start: number): StyledToken {
  const closeAt = line.indexOf(line[start], start + 1);
  return { end: closeAt < 0 ? line.length : closeAt + 1, style: 'string', state: 'comment' };
}

function startsComment(character: string, field: Field): boolean {
  if (character === ';') return field !== 'string';
  if (character === '*' && (field === 'label' || field === 'mnemonic')) return true;
  return field === 'comment';
}

export function assemblyToken(line: string, start: number, state: string): StyledToken {
  let field = state as Field;
  if (start === 0) field = isBlank(line[0]) ? 'mnemonic' : 'label';

  if (isBlank(line[start])) return { end: endOfMatch(/^\s+/, line, start), state: field };
  if (startsComment(line[start], field)) return { end: line.length, style: 'comment', state: 'comment' };
  if (field === 'label') return { end: endOfMatch(/^[^\s:;]+:?/, line, start), style: 'label', state: 'mnemonic' };
  if (field === 'mnemonic') return mnemonicToken(line, start);
  if (field === 'operand') return operandToken(line, start);
  return stringToken(line, start);
}
