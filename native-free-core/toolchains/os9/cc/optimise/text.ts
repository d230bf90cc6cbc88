// c.opt: the same optimiser, on any compiler's assembly. A line that is not fully understood is kept as it is.
import { signed16 } from '../../../../common/bytes';
import { operationsOf } from '../../../../chips/m6809/instructions';
import { parseLine } from '../../asm/source-line';
import { settleDistances } from '../code/distances';
import { D, isUnderstood, U, X } from '../code/effects';
import { isCall, label, op, type Code, type Instruction, type Operand } from '../code/instruction';
import { linesOf } from '../code/print';
import { Liveness } from './liveness';
import { Contents } from './contents';
import { applyRules, EARLY_RULES, LATE_RULES } from './peephole';

const OPERATIONS = operationsOf('6809');
const LONGEST_INSTRUCTION = 5;
const NAME = /^[A-Za-z_][\w.$]*$/;

function parseOperand(text: string, isRelative: boolean): Operand | undefined {
  if (isRelative) return NAME.test(text) ? { mode: 'label', symbol: text, offset: 0 } : undefined;
  if (/^#-?\d+$/.test(text)) return { mode: 'immediate', offset: signed16(Number(text.slice(1))) };
  const [, offset, base] = /^(-?\d*),([xyus])$/.exec(text) ?? [];
  return base ? { mode: 'indexed', base: base as Operand['base'], offset: Number(offset) } : undefined;
}

function parseInstruction(written: string, rest: string): Instruction | undefined {
  const mnemonic = written.toLowerCase().replace(/^l(?=b..$)/, '');
  const mode = OPERATIONS.get(mnemonic)?.first.mode;
  if (!mode || !isUnderstood(mnemonic)) return undefined;
  if (mode === 'inherent') return op(mnemonic);
  const operand = mode.startsWith('register') ? undefined : parseOperand(rest.split(/\s/)[0], mode === 'relative8');
  // Assembly does not say which objects are volatile, so any of them may be.
  const volatile = operand?.mode === 'indexed' && !mnemonic.startsWith('lea');
  return operand && { mnemonic, operand, volatile, passes: isCall(op(mnemonic)) ? D | X | U : 0 };
}

export function optimiseText(lines: readonly string[]): string[] {
  const raw = (text: string): Instruction => ({ mnemonic: 'raw', text });
  // Code that counts its own bytes, or that macros and conditions shape, cannot be changed safely.
  if (lines.some((line) => /^[\w.$:]*\s+((macro|rept|if\w+|use)\b|\w+\s+[<>#]?\*)/i.test(line))) return [...lines];
  let code: Code = lines.flatMap((text) => {
    const line = parseLine(text, '', 0);
    const instruction =
      line.kind === 'statement' && !line.global
        ? parseInstruction(line.mnemonic, text.slice(line.operandStart))
        : undefined;
    const isBare = line.kind === 'statement' && !line.global && line.mnemonic === '';
    if (!instruction && !isBare) return [raw(text)];
    // Any label may be reached from a line that is not understood.
    return [...(line.label ? [label(line.label), raw('')] : []), ...(instruction ? [instruction] : [])];
  });
  const slots = new Set<never>();
  code = new Contents(slots).improve(code, new Liveness(code, slots));
  for (const rules of [EARLY_RULES, LATE_RULES]) code = applyRules(code, rules, new Liveness(code, slots));
  code = code.filter(({ text }) => text !== '');
  const isInstruction = (text = ''): boolean => OPERATIONS.has(parseLine(text, '', 0).mnemonic.toLowerCase());
  settleDistances(code, ({ text }) =>
    text?.startsWith('*') ? 0 : isInstruction(text) ? LONGEST_INSTRUCTION : undefined,
  );
  return code.flatMap(linesOf);
}
