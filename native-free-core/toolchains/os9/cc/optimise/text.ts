// The optimiser behind the c.opt command, which works on the assembly text of any compiler. Lines are parsed into
// instructions, improved by the passes that need no knowledge of the C, and printed again. A line that is not fully
// understood is kept as it is, and nothing is assumed across it.
import { signed16 } from '../../../../common/bytes';
import { operationsOf } from '../../../../chips/m6809/instructions';
import { parseLine } from '../../asm/source-line';
import { relaxBranches } from '../code/distances';
import { D, isUnderstood, U, X } from '../code/effects';
import { isCall, label, op, type Code, type Instruction, type Operand } from '../code/instruction';
import { linesOf } from '../code/print';
import { Contents } from './contents';
import { EARLY_RULES } from './early-rules';
import { LATE_RULES } from './late-rules';
import { Liveness } from './liveness';
import { applyRules } from './peephole';

const OPERATIONS = operationsOf('6809');
const MAX_INSTRUCTION_SIZE = 5;
const NAME = /^[A-Za-z_][\w.$]*$/;
/** This matches a line that uses macros, conditions or another file, or that counts bytes from `*`, its own address. */
const UNSAFE_LINE = /^[\w.$:]*\s+((macro|rept|if\w+|use)\b|\w+\s+[<>#]?\*)/i;

const raw = (text: string): Instruction => ({ mnemonic: 'raw', text });

/** Understands only a branch's label, a decimal constant such as `#12`, and a decimal offset such as `4,s`. */
function parseOperand(text: string, isRelative: boolean): Operand | undefined {
  if (isRelative) return NAME.test(text) ? { mode: 'label', symbol: text, offset: 0 } : undefined;
  if (/^#-?\d+$/.test(text)) return { mode: 'immediate', offset: signed16(Number(text.slice(1))) };
  const [, offset, base] = /^(-?\d*),([xyus])$/.exec(text) ?? [];
  return base ? { mode: 'indexed', base: base as Operand['base'], offset: Number(offset) } : undefined;
}

function parseInstruction(written: string, rest: string): Instruction | undefined {
  // A long branch is read as its short form, since its length is chosen afresh.
  const mnemonic = written.toLowerCase().replace(/^l(?=b..$)/, '');
  const mode = OPERATIONS.get(mnemonic)?.first.mode;
  if (!mode || !isUnderstood(mnemonic)) return undefined;
  if (mode === 'inherent') return op(mnemonic);
  const operand = mode.startsWith('register') ? undefined : parseOperand(rest.split(/\s/)[0], mode === 'relative8');
  // Assembly does not say which objects are volatile, so any of them may be.
  const volatile = operand?.mode === 'indexed' && !mnemonic.startsWith('lea');
  return operand && { mnemonic, operand, volatile, passes: isCall(op(mnemonic)) ? D | X | U : 0 };
}

function parseText(text: string): Code {
  const line = parseLine(text, '', 0);
  if (line.kind !== 'statement' || line.global) return [raw(text)];
  const instruction = parseInstruction(line.mnemonic, text.slice(line.operandStart));
  if (!instruction && line.mnemonic !== '') return [raw(text)];
  // A line that is not understood may jump to any label. An empty raw line makes the passes assume nothing there.
  const code = line.label ? [label(line.label), raw('')] : [];
  return instruction ? [...code, instruction] : code;
}

/** Returns the most bytes that a raw line can take, or undefined if there is no telling. */
function maxSizeOfRawLine({ text = '' }: Instruction): number | undefined {
  if (text.startsWith('*')) return 0;
  return OPERATIONS.has(parseLine(text, '', 0).mnemonic.toLowerCase()) ? MAX_INSTRUCTION_SIZE : undefined;
}

export function optimiseText(lines: readonly string[]): string[] {
  if (lines.some((line) => UNSAFE_LINE.test(line))) return [...lines];
  const noSlots = new Set<never>();
  let code = lines.flatMap(parseText);
  code = new Contents(noSlots).improve(code, new Liveness(code, noSlots));
  for (const rules of [EARLY_RULES, LATE_RULES]) code = applyRules(code, rules, new Liveness(code, noSlots));
  code = code.filter(({ text }) => text !== '');
  relaxBranches(code, maxSizeOfRawLine);
  return code.flatMap(linesOf);
}
