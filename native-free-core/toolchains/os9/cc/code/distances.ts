// Branch relaxation, the last step before printing. A 6809 branch, call or PC-relative operand has a short form with an
// 8-bit offset and a long form with a 16-bit one. All start short, and those that do not reach are lengthened. That
// moves other code apart, so the check is repeated until nothing grows.
import { labelIndexes, labelOf, sizeOf, type Code, type Instruction } from './instruction';

const fitsSignedByte = (value: number): boolean => value >= -128 && value <= 127;

function isRelative({ mnemonic, operand, targets }: Instruction): boolean {
  return mnemonic !== 'label' && !targets && (operand?.mode === 'label' || operand?.base === 'pc');
}

/** Sets `long` on each relative instruction. `sizeOfData` gives the size of a raw line, where that is known. */
export function relaxBranches(code: Code, sizeOfData: (instruction: Instruction) => number | undefined): void {
  const labels = labelIndexes(code);
  const relative = [...code.keys()].filter((index) => isRelative(code[index]));
  // A label of another file may be at any distance.
  for (const index of relative) code[index].long = !labels.has(labelOf(code[index]));
  const sizes = code.map((instruction) => sizeOfData(instruction) ?? sizeOf(instruction));
  const addresses = new Int32Array(code.length + 1);
  let grew: boolean;
  do {
    grew = false;
    for (let index = 0; index < code.length; index++) addresses[index + 1] = addresses[index] + sizes[index];
    for (const index of relative) {
      const instruction = code[index];
      const target = addresses[labels.get(labelOf(instruction)) ?? 0] + (instruction.operand?.offset ?? 0);
      // An offset counts from the end of its instruction.
      if (instruction.long || fitsSignedByte(target - addresses[index + 1])) continue;
      instruction.long = true;
      sizes[index] = sizeOf(instruction);
      grew = true;
    }
  } while (grew);
}
