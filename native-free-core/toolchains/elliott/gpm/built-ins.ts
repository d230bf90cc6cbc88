// The macros that are built into the GPM macro processor. Each finds its arguments by asking the scanner (gpm.ts), and
// yields its result through it. Numbers are decimal text, and wrap round at 18 bits as they do on the Elliott 903.
import { signed } from '../../../chips/elliott903/words';
import { Fault } from './calls';
import type { Gpm } from './gpm';

/**
 * A built-in macro may return the number of one of its arguments, which is then scanned as if it were the macro's text.
 */
export type BuiltIn = (gpm: Gpm) => number | void;

/** Reads the first number in a text, which may have several signs. Whatever comes before it is passed over. */
export function numberIn(text: string): number {
  const [, signs, digits] = /^[^\d+-]*([+-]*)(\d+)/.exec(text) ?? [];
  if (digits === undefined) throw new Fault('BAD NUMBER', `<${text}> is no number`);
  const size = [...digits].reduce((value, digit) => signed(10 * value + Number(digit)), 0);
  const minusSigns = signs.replaceAll('+', '').length;
  return minusSigns % 2 === 0 ? size : signed(-size);
}

/** Division rounds down, and R is the remainder that goes with that. */
const OPERATIONS: Record<string, (left: number, right: number) => number> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': Math.imul,
  '/': (left, right) => Math.floor(left / right),
  R: (left, right) => left - right * Math.floor(left / right),
};

export const BUILT_INS: Record<string, BuiltIn> = {
  /** `$DEF,name,text;` copies both arguments, since they are about to leave the stack. */
  DEF: (gpm) => gpm.define(gpm.argument(1).slice(), gpm.argument(2).slice()),

  /** `$UPDATE,name,text;` overwrites a macro's text, which is how a macro serves as a variable. */
  UPDATE(gpm) {
    const definition = gpm.macroNamedBy(1);
    const text = gpm.argument(2);
    const name = (): string => gpm.text(1);
    if (definition.builtIn) throw new Fault('INVALID CALL', `${name()} is built in`);
    if (gpm.isEntered(definition)) throw new Fault('UPDATING ENTERED MACRO', `${name()} is still being evaluated`);
    if (text.length > definition.text.length)
      throw new Fault(
        'UPDATE TOO LONG',
        `${name()} has room for ${definition.text.length} characters, not ${text.length}`,
      );
    definition.text.set(text);
    definition.length = text.length;
  },

  /** `$VAL,name;` yields a macro's text without evaluating it. */
  VAL(gpm) {
    const { builtIn, text, length } = gpm.macroNamedBy(1);
    if (builtIn) throw new Fault('INVALID CALL', `${gpm.text(1)} is built in, and has no text`);
    gpm.copy(text, 0, length);
  },

  /** `$BAR,+,1,2;` does binary arithmetic. */
  BAR(gpm) {
    const operator = gpm.text(1);
    const left = numberIn(gpm.text(2));
    const right = numberIn(gpm.text(3));
    if (!Object.hasOwn(OPERATIONS, operator))
      throw new Fault('INVALID CALL', `BAR takes + - * / or R, not <${operator}>`);
    if (right === 0 && '/R'.includes(operator)) throw new Fault('INVALID CALL', 'division by zero');
    gpm.emit(String(signed(OPERATIONS[operator](left, right))));
  },

  /** `$COND,key,value,text,...,otherwise;` chooses the text after the first value that equals the key. */
  COND(gpm) {
    const key = gpm.text(1);
    let item = 2;
    while (item < gpm.argumentCount && gpm.text(item) !== key) item += 2;
    return item < gpm.argumentCount ? item + 1 : item;
  },

  /** `$LEG,number,less,equal,greater;` chooses argument 2, 3 or 4 by the number's sign. */
  LEG: (gpm) => 3 + Math.sign(numberIn(gpm.text(1))),

  NOTE: (gpm) => gpm.monitor(`**MONITOR: <${gpm.text(1)}>`),

  TRACE(gpm) {
    gpm.macroNamedBy(1).traced = true;
  },

  UNTRACE(gpm) {
    gpm.macroNamedBy(1).traced = false;
  },
};
