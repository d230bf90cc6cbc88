// `label - k` may fall below zero, which one instruction cannot load. That shows only once the labels have their
// addresses, and the word that it then takes moves them again. So the longer form is one that suits either sign.
import { encode, encodeValue, Op } from '../../chips/um/instructions';
import type { Step } from './expansion';
import type { Constant } from './parser';

/** Gives each load of a negative address a second step. */
export function widened(steps: Step[], isNegative: (address: Constant) => boolean): Step[] {
  if (!steps.some(({ value }) => value && 'label' in value && value.value < 0)) return steps;
  const addresses = steps.map(({ value }) => (value && 'label' in value && isNegative(value) ? value : undefined));
  return steps.flatMap((step, index): Step[] => {
    const { result, value } = step;
    const signed = addresses[index];
    if (signed) return [Op.value, Op.nand].map((op) => ({ op, result, operands: [], signed }));
    if (!value || !('index' in value)) return [step];
    return [{ ...step, value: { index: value.index + addresses.slice(0, value.index).filter(Boolean).length } }];
  });
}

/** The complement is loaded and turned back; or, if the address is no longer negative, the second word does nothing. */
export function signedWord({ op, result = 0 }: Step, address: number): number {
  if (op === Op.value) return encodeValue(result, address < 0 ? ~address : address);
  return encode(address < 0 ? Op.nand : Op.move, result, result, result);
}
