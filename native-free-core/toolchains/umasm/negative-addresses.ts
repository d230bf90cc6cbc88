// Handles an operand `label - k` of UMASM that falls below zero, which the machine's one instruction for constants
// cannot load. That shows only once the labels have their addresses, and the extra word that it takes then moves them
// again, perhaps making the address positive. So the load becomes two words that suit either sign, and the layout need
// not be repeated until it settles:
//
//   below zero:   r := ~address;  r := r nand r
//   otherwise:    r := address;   if (r != 0) r := r      (which does nothing)
import { encode, encodeValue, Op } from '../../chips/um/instructions';
import type { Step } from './expansion';
import type { Constant } from './parser';

function addressLoadedBy({ value }: Step): Constant | undefined {
  return value && 'label' in value ? value : undefined;
}

/** Gives each load of a negative address in a statement its second step. */
export function widened(steps: Step[], isNegative: (address: Constant) => boolean): Step[] {
  const subtractsFromLabel = steps.some((step) => (addressLoadedBy(step)?.value ?? 0) < 0);
  if (!subtractsFromLabel) return steps;

  const negatives = steps.map(addressLoadedBy).map((address) => (address && isNegative(address) ? address : undefined));
  return steps.flatMap((step, index): Step[] => {
    const { result, value } = step;
    const signed = negatives[index];
    if (signed) return [Op.value, Op.nand].map((op) => ({ op, result, operands: [], signed }));
    if (!value || !('index' in value)) return [step];
    // The target of a jump within the statement moves on by the steps that are added before it.
    const added = negatives.slice(0, value.index).filter(Boolean).length;
    return [{ ...step, value: { index: value.index + added } }];
  });
}

/** Encodes either step of a widened load, given the final address. */
export function signedWord({ op, result = 0 }: Step, address: number): number {
  if (op === Op.value) return encodeValue(result, address < 0 ? ~address : address);
  return encode(address < 0 ? Op.nand : Op.move, result, result, result);
}
