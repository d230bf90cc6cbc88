import { labelIndexes, labelOf, sizeOf, type Code, type Instruction } from './instruction';

/** Makes every branch, call and PC-relative offset short, and then lengthens those that do not reach. */
export function settleDistances(
  code: Code,
  sizeOfData: (instruction: Instruction) => number | undefined = () => undefined,
): void {
  const labels = labelIndexes(code);
  const relative = code.flatMap(({ mnemonic, operand, targets }, index) =>
    mnemonic !== 'label' && !targets && (operand?.mode === 'label' || operand?.base === 'pc') ? [index] : [],
  );
  for (const index of relative) code[index].long = !labels.has(labelOf(code[index]));
  const sizes = code.map((instruction) => sizeOfData(instruction) ?? sizeOf(instruction));
  const starts = new Int32Array(code.length + 1);
  for (let grew = true; grew;) {
    sizes.forEach((size, index) => (starts[index + 1] = starts[index] + size));
    grew = false;
    for (const index of relative) {
      const instruction = code[index];
      const distance =
        starts[labels.get(labelOf(instruction)) ?? 0] + (instruction.operand?.offset ?? 0) - starts[index + 1];
      if (instruction.long || (distance >= -128 && distance <= 127)) continue;
      instruction.long = grew = true;
      sizes[index] = sizeOf(instruction);
    }
  }
}
