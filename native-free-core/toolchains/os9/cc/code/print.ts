// Prints instructions in the syntax of the RMA assembler.
import { labelOf, type Instruction, type Operand } from './instruction';

/** Prints a symbol and an offset, as `12`, `name`, `name+12` or `name-12`. */
export function sum(symbol: string | undefined, offset: number): string {
  if (symbol === undefined) return String(offset);
  if (offset === 0) return symbol;
  return offset > 0 ? `${symbol}+${offset}` : `${symbol}${offset}`;
}

/** In an indexed operand, `<` forces an 8-bit offset and `>` a 16-bit one. */
function indexedText(operand: Operand, offset: string, long: boolean): string {
  const { base = '', accumulator, step = 0, wide } = operand;
  if (base === 'pc') return long ? `${offset},pcr` : `<${offset},pcr`;
  const register = step < 0 ? '-'.repeat(-step) + base : base + '+'.repeat(step);
  if (accumulator) return `${accumulator},${register}`;
  if (offset === '0') return `,${register}`;
  return `${wide ? '>' : ''}${offset},${register}`;
}

function operandText(operand: Operand, long: boolean): string {
  const value = sum(operand.symbol, operand.offset);
  switch (operand.mode) {
    case 'registers':
      return operand.registers?.join() ?? '';
    case 'label':
      return value;
    case 'immediate':
      return `#${value}`;
    case 'direct':
      return `<${value}`;
    case 'extended':
      return operand.indirect ? `[${value}]` : `>${value}`;
    case 'indexed': {
      const text = indexedText(operand, value, long);
      return operand.indirect ? `[${text}]` : text;
    }
  }
}

/** Prints a line without a label. The leading space is what tells the assembler that there is none. */
export const statement = (mnemonic: string, operand = ''): string => ` ${mnemonic.padEnd(5)} ${operand}`.trimEnd();

/** A jump table holds distances from its own start, since an OS-9 module may be loaded at any address. */
function jumpTableLines(table: string, index: string, targets: readonly string[]): string[] {
  return [
    statement('leax', `<${table},pcr`),
    statement('ldd', `${index},x`),
    statement('jmp', 'd,x'),
    table,
    ...targets.map((target) => statement('fdb', `${target}-${table}`)),
  ];
}

export function linesOf(instruction: Instruction): string[] {
  const { mnemonic, operand, targets, text, long = false } = instruction;
  if (text !== undefined) return [text];
  if (mnemonic === 'label') return [labelOf(instruction)];
  if (targets) return jumpTableLines(labelOf(instruction), operand?.accumulator ?? 'd', targets);
  const isLongBranch = long && operand?.mode === 'label';
  return [statement(isLongBranch ? `l${mnemonic}` : mnemonic, operand && operandText(operand, long))];
}
