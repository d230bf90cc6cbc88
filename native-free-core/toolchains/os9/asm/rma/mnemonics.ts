// Finds the instruction or directive that a mnemonic means to RMA. RMA matches a mnemonic by its start, so `endsect` is
// `ends`, and `ldaa` is `lda`. Real sources rely on that, but it also hides mistakes. So Ferrite warns of an unusual
// spelling, and refuses one that clearly means something else.
import { operationsOf, UNARY_COLUMNS, type Processor } from '../../../../chips/m6809/instructions';
import type { Directives, Statement } from '../statement';

const OPERATIONS = operationsOf('6809');
const OPERATIONS_OF_6309 = operationsOf('6309');
const MIN_MNEMONIC_LENGTH = 2;
const MAX_MNEMONIC_LENGTH = 6;
/** These longer spellings need no warning: `endsection` or any start of it, and `page`. */
const USUAL_SPELLINGS = /^(ends(e(c(t(i(on?)?)?)?)?)?|page)$/;
/** A letter after one of these would be meant as a register, so `clrx` is a mistake and not `clr`. */
const TAKES_REGISTER_LETTER = new Set([...Object.keys(UNARY_COLUMNS), 'lsl']);
const OF_ABSOLUTE_DIALECT = /^(mod|emod|if|ifp2|ifn?def|endif|fcn|zmb|fill|include|struct|endstruct)$/;

export interface Match<Self> {
  statement: Statement<Self>;
  /** The mnemonic that the word was taken for, where that may not be what was meant. */
  takenAs: string | undefined;
}

export function matchMnemonic<Self>(
  written: string,
  directives: Directives<Self>,
  processor: Processor,
): Match<Self> | undefined {
  const mnemonic = written.toLowerCase();
  const of6309 = processor === '6309' ? OPERATIONS_OF_6309.get(mnemonic) : undefined;
  if (of6309) return { statement: of6309, takenAs: undefined };
  if (!/^\w+$/.test(mnemonic) || isForeign(mnemonic)) return undefined;
  for (let length = Math.min(mnemonic.length, MAX_MNEMONIC_LENGTH); length >= MIN_MNEMONIC_LENGTH; length--) {
    const start = mnemonic.slice(0, length);
    const statement = Object.hasOwn(directives, start) ? directives[start] : OPERATIONS.get(start);
    if (!statement) continue;
    if (start === mnemonic || USUAL_SPELLINGS.test(mnemonic)) return { statement, takenAs: undefined };
    if (TAKES_REGISTER_LETTER.has(start) || start === 'end') return undefined;
    return { statement, takenAs: start };
  }
  return undefined;
}

/** A mnemonic of the 6309 or of the other dialect must not pass for its start, as `ldbt` for ldb or `endif` for end. */
function isForeign(mnemonic: string): boolean {
  if (OPERATIONS.has(mnemonic)) return false;
  return OPERATIONS_OF_6309.has(mnemonic) || OF_ABSOLUTE_DIALECT.test(mnemonic);
}

export function whyBadMnemonic(written: string): string {
  const mnemonic = written.toLowerCase();
  if (OPERATIONS_OF_6309.has(mnemonic)) return `${written} is a 6309 instruction, which RMA does not have`;
  if (OF_ABSOLUTE_DIALECT.test(mnemonic))
    return `${written} belongs to the mod/emod dialect ("ferrite asm"), not to RMA`;
  return `"${written}"`;
}
