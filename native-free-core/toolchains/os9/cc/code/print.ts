import { labelOf, type Instruction, type Operand } from './instruction';

export function sum(symbol: string | undefined, offset: number): string {
  return symbol === undefined ? String(offset) : offset === 0 ? symbol : `${symbol}${offset > 0 ? '+' : ''}${offset}`;
}

function operandText(operand: Operand, long: boolean): string {
  const { mode, symbol, offset, base = '', accumulator, step = 0, registers = [], wide } = operand;
  const value = sum(symbol, offset);
  if (mode === 'registers') return registers.join();
  if (mode === 'extended') return operand.indirect ? `[${value}]` : `>${value}`;
  if (mode !== 'indexed') return { immediate: '#', direct: '<', label: '' }[mode] + value;
  const text =
    base === 'pc'
      ? `${long ? '' : '<'}${value},pcr`
      : `${accumulator ?? (value === '0' ? '' : (wide ? '>' : '') + value)},${'-'.repeat(Math.max(0, -step))}${base}${'+'.repeat(Math.max(0, step))}`;
  return operand.indirect ? `[${text}]` : text;
}

export const statement = (mnemonic: string, operand = ''): string => ` ${mnemonic.padEnd(5)} ${operand}`.trimEnd();

export function linesOf(instruction: Instruction): string[] {
  const { mnemonic, operand, targets, text, long = false } = instruction;
  const name = labelOf(instruction);
  if (text !== undefined) return [text];
  if (mnemonic === 'label') return [name];
  if (!targets)
    return [
      statement(long && operand?.mode === 'label' ? `l${mnemonic}` : mnemonic, operand && operandText(operand, long)),
    ];
  return [
    statement('leax', `<${name},pcr`),
    statement('ldd', `${operand?.accumulator ?? 'd'},x`),
    statement('jmp', 'd,x'),
    name,
    ...targets.map((target) => statement('fdb', `${target}-${name}`)),
  ];
}
