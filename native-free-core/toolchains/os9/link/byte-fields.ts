// Judges a one-byte field once its value is known. The original keeps the low byte of anything but a branch in silence.
// That is the only way to take the low byte of an external name, so `ldb #name` and `fcb name` must link. But a direct
// address or an index offset that is cut makes a wrong program.
//
// A ROF says that a field is one byte, and whether it is relative, but not what it is for: `lda <name` and
// `fcb $96,name` give the same file. So the code is followed from its entry points, and a field is an error only where
// that shows it to be an address or an offset. Wherever that is unsure, it is a warning.
import { signed16, signed8 } from '../../../common/bytes';
import { hex } from '../../../common/format';
import { decode, type Decoded } from '../../../chips/m6809/disassembler';
import { stackBits } from '../../../chips/m6809/encoder';
import { INSTRUCTIONS, type Instruction } from '../../../chips/m6809/instructions';
import { IndexForm, FORM_MASK, LONG_FORM } from '../../../chips/m6809/postbytes';
import { Request } from '../../../formats/os9/requests';
import { isMainline, type FilledArea, type Rof, type SymbolKind } from '../../../formats/os9/rof';

export interface ByteField {
  area: FilledArea;
  offset: number;
  /** What its first term refers to. */
  kind: SymbolKind;
  /** What the linker adds to it: only the sum of its terms has to fit. */
  sum: number;
  relative: boolean;
}

export interface Problem {
  severity: 'error' | 'warning';
  message: string;
}

const INDEXED_OPCODES = new Set(
  INSTRUCTIONS.filter(({ mode, processor }) => mode === 'indexed' && processor === '6809').map(
    ({ opcode }) => opcode & 0xff,
  ),
);
/** The direct forms of `neg` to `clr` come before this opcode, and are also the commonest bytes in a table. */
const FIRST_UNCOMMON_BYTE = 0x10;
const NEVER_FALLS_THROUGH = /^(l?bra|jmp|rts|rti)$/;

export class ByteFieldJudge {
  private reached: Map<number, Instruction> | undefined;

  /** `code` has been patched. */
  constructor(
    private readonly rof: Rof,
    private readonly code: Uint8Array,
  ) {}

  judge(field: ByteField): Problem | undefined {
    const { area, offset, sum } = field;
    const stored = this.rof.content[area][offset];
    if (field.relative) return judgeDistance(field, stored);
    // A stored byte from $80 up may stand for a negative number.
    const values = [sum + signed8(stored), sum + stored].map(signed16);
    if (!values.some((value) => value >= -0x100 && value <= 0xff)) return this.judgeOverflow(field, values[0] & 0xffff);
    if (area !== 'code' || !isByteOffset(this.code, offset)) return undefined;
    // An address is never negative, but a constant may be meant so.
    const meant = field.kind === 'cnst' || sum < 0 ? values[0] : this.code[offset];
    if (meant === signed8(meant)) return undefined;
    const taken = meant < 0 ? 'positive' : 'negative';
    return {
      severity: 'warning',
      message: `an offset of ${meant} in one byte will be taken as ${taken}; force a wide one with >`,
    };
  }

  private judgeOverflow(field: ByteField, value: number): Problem {
    const message = `${value} does not fit in a byte`;
    return this.isAddressOrOffset(field)
      ? { severity: 'error', message: `value out of range: ${message}` }
      : { severity: 'warning', message: `${message}, so its low byte, $${hex(value & 0xff, 2)}, is taken` };
  }

  private isAddressOrOffset({ area, offset, kind }: ByteField): boolean {
    if (area !== 'code') return false;
    this.reached ??= reachedInstructions(this.rof, this.code);
    const instruction = this.reached.get(offset);
    if (instruction?.mode === 'indexed') return isByteOffset(this.code, offset);
    if (instruction?.mode !== 'direct') return false;
    return instruction.opcode >= FIRST_UNCOMMON_BYTE || (kind !== 'cnst' && kind !== 'code');
  }
}

function judgeDistance({ offset, sum }: ByteField, stored: number): Problem | undefined {
  // The assembler took off the offset of the next instruction, and kept only the low byte.
  const next = offset + 1;
  const distance = signed16(sum + signed8(stored + next) - next);
  if (distance === signed8(distance)) return undefined;
  return {
    severity: 'error',
    message: `value out of range: a distance of ${distance} does not fit in a byte; use the long form`,
  };
}

function isByteOffset(code: Uint8Array, offset: number): boolean {
  const postbyte = code[offset - 1] & (LONG_FORM | FORM_MASK);
  return postbyte === (LONG_FORM | IndexForm.offset8) && INDEXED_OPCODES.has(code[offset - 2]);
}

/** The instructions that the psect's entry and global names lead to, each by the offset of its last byte. */
function reachedInstructions(rof: Rof, code: Uint8Array): Map<number, Instruction> {
  const references = [...rof.locals, ...[...rof.externals, ...rof.commons].flatMap((name) => name.references)];
  // No opcode is left to the linker, so a field in an opcode's place is data.
  const seen = new Set(references.filter(({ area }) => area === 'code').map(({ offset }) => offset));
  const starts = rof.globals.filter(({ kind }) => kind === 'code').map(({ value }) => value);
  if (isMainline(rof)) starts.push(rof.entry);

  const reached = new Map<number, Instruction>();
  for (let offset = starts.pop(); offset !== undefined; offset = starts.pop()) {
    const decoded = offset < 0 || seen.has(offset) ? undefined : decode(code, offset, '6809');
    if (!decoded) continue;
    seen.add(offset);
    reached.set(offset + decoded.length - 1, decoded.instruction);
    starts.push(...successors(decoded, offset + decoded.length, code));
  }
  return reached;
}

function successors({ instruction, target }: Decoded, end: number, code: Uint8Array): number[] {
  const { mnemonic, mode } = instruction;
  // A system call's number follows its swi2.
  if (mnemonic === 'swi2') return code[end] === Request.F$Exit ? [] : [end + 1];
  const returns = mnemonic === 'puls' && (code[end - 1] & (stackBits('pc') ?? 0)) !== 0;
  const branch = target !== undefined && mode !== 'indexed' ? [target] : [];
  return returns || NEVER_FALLS_THROUGH.test(mnemonic) ? branch : [...branch, end];
}
