// RMA matches a mnemonic by its start, so `endsect` is `ends`, and `ldaa` is `lda`.
import { operationsOf, UNARY_COLUMNS, type Operation } from '../../../../chips/m6809/instructions';

const OPERATIONS = operationsOf('6809');
const OPERATIONS_OF_6309 = operationsOf('6309');
const LONGEST_MNEMONIC = 6;
const USUAL_SPELLINGS = /^(ends(e(c(t(i(on?)?)?)?)?)?|page)$/;
/** After these, a further letter would have to be a register. */
const NEEDS_REGISTER = new Set([...Object.keys(UNARY_COLUMNS), 'lsl']);
const OF_OTHER_DIALECT = /^(mod|emod|if|ifp2|ifn?def|endif|fcn|zmb|fill|include|struct|endstruct)$/;

export interface Match<Directive> {
  statement: Directive | Operation;
  /** What it was taken for, if that may not be what was meant. */
  doubtful: string | undefined;
}

export function matchMnemonic<Directive>(
  written: string,
  directives: Record<string, Directive>,
): Match<Directive> | undefined {
  const mnemonic = written.toLowerCase();
  // These would otherwise pass for something else: `ldbt` for ldb, `endif` for end.
  if (!OPERATIONS.has(mnemonic) && (OPERATIONS_OF_6309.has(mnemonic) || OF_OTHER_DIALECT.test(mnemonic)))
    return undefined;
  if (!/^\w+$/.test(mnemonic)) return undefined;
  for (let length = Math.min(mnemonic.length, LONGEST_MNEMONIC); length > 1; length--) {
    const start = mnemonic.slice(0, length);
    const statement = OPERATIONS.get(start) ?? (Object.hasOwn(directives, start) ? directives[start] : undefined);
    if (!statement) continue;
    if (start === mnemonic || USUAL_SPELLINGS.test(mnemonic)) return { statement, doubtful: undefined };
    return NEEDS_REGISTER.has(start) || start === 'end' ? undefined : { statement, doubtful: start };
  }
  return undefined;
}

export function whyBadMnemonic(written: string): string {
  const mnemonic = written.toLowerCase();
  if (OPERATIONS_OF_6309.has(mnemonic)) return `${written} is a 6309 instruction, which RMA does not have`;
  return OF_OTHER_DIALECT.test(mnemonic)
    ? `${written} belongs to the mod/emod dialect ("ferrite asm"), not to RMA`
    : `"${written}"`;
}
