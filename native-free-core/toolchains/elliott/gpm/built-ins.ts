import { signed } from '../../../chips/elliott903/words';
import { Fault } from './calls';
import type { Gpm } from './gpm';

/** Does its work on the innermost entered call. It may return the number of an argument, which is then evaluated. */
export type BuiltIn = (gpm: Gpm) => number | void;

/** Whatever comes before the signs and the digits is passed over. */
export function numberIn(text: string): number {
  const [, signs, digits] = /^[^\d+-]*([+-]*)(\d+)/.exec(text) ?? [];
  if (digits === undefined) throw new Fault('BAD NUMBER', `<${text}> is no number`);
  const size = [...digits].reduce((value, digit) => signed(10 * value + Number(digit)), 0);
  return signs.replaceAll('+', '').length % 2 === 0 ? size : signed(-size);
}

const OPERATIONS: Record<string, (left: number, right: number) => number> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': Math.imul,
  '/': (left, right) => Math.floor(left / right),
  R: (left, right) => left - right * Math.floor(left / right),
};

export const BUILT_INS: Record<string, BuiltIn> = {
  DEF: (gpm) => gpm.define(gpm.argument(1).slice(), gpm.argument(2).slice()),

  UPDATE(gpm) {
    const [definition, text] = [gpm.macroNamedBy(1), gpm.argument(2)];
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

  VAL(gpm) {
    const { builtIn, text, length } = gpm.macroNamedBy(1);
    if (builtIn) throw new Fault('INVALID CALL', `${gpm.text(1)} is built in, and has no text`);
    gpm.copy(text, 0, length);
  },

  BAR(gpm) {
    const [operator, left, right] = [gpm.text(1), numberIn(gpm.text(2)), numberIn(gpm.text(3))];
    if (!Object.hasOwn(OPERATIONS, operator))
      throw new Fault('INVALID CALL', `BAR takes + - * / or R, not <${operator}>`);
    if (right === 0 && '/R'.includes(operator)) throw new Fault('INVALID CALL', 'division by zero');
    gpm.emit(String(signed(OPERATIONS[operator](left, right))));
  },

  COND(gpm) {
    const key = gpm.text(1);
    let item = 2;
    while (item < gpm.argumentCount && gpm.text(item) !== key) item += 2;
    return item < gpm.argumentCount ? item + 1 : item;
  },

  LEG: (gpm) => 3 + Math.sign(numberIn(gpm.text(1))),
  NOTE: (gpm) => gpm.monitor(`**MONITOR: <${gpm.text(1)}>`),
  TRACE: (gpm) => void (gpm.macroNamedBy(1).traced = true),
  UNTRACE: (gpm) => void (gpm.macroNamedBy(1).traced = false),
};
