// Checks each one-byte field of a psect once the linker knows its value (see patching.ts).
//
// RLINK keeps the low byte of anything but a branch, in silence. That is the only way to take the low byte of an
// external name, so `ldb #name` and `fcb name` must link. But a direct address or an index offset that is cut makes a
// wrong program.
//
// An object file says that a field is one byte, and whether it is relative, but not what it is for: `lda <name` and
// `fcb $96,name` give the same file. So the code is followed from its entry points, and an overflow is an error only
// where that shows the field to be an address or an offset. Wherever that is unsure, the overflow earns a warning.
import { signed16, signed8 } from '../../../common/bytes';
import { hex } from '../../../common/format';
import { decode, type Decoded } from '../../../chips/m6809/disassembler';
import { stackBits } from '../../../chips/m6809/encoder';
import { INSTRUCTIONS, type Instruction } from '../../../chips/m6809/instructions';
import { IndexForm, FORM_MASK, LONG_FORM } from '../../../chips/m6809/postbytes';
import { Request } from '../../../formats/os9/requests';
import { isMainline, type FilledArea, type Rof, type SymbolKind } from '../../../formats/os9/rof';
import { fitsInByte } from '../asm/value';

export interface ByteField {
  area: FilledArea;
  offset: number;
  /** What the field's first reference is to. */
  kind: SymbolKind;
  /** What the linker adds to the field, over all its references. */
  sum: number;
  relative: boolean;
}

export interface Problem {
  severity: 'error' | 'warning';
  message: string;
}

/** The last byte of each 6809 opcode that an indexed postbyte follows. */
const INDEXED_OPCODES = new Set(
  INSTRUCTIONS.filter(({ mode, processor }) => mode === 'indexed' && processor === '6809').map(
    ({ opcode }) => opcode & 0xff,
  ),
);
/** The direct forms of `neg` to `clr` come before this opcode, and are also the commonest bytes in a table. */
const FIRST_UNCOMMON_BYTE = 0x10;
const NEVER_FALLS_THROUGH = /^(l?bra|jmp|rts|rti)$/;
const PULLS_PC = stackBits('pc') ?? 0;

export class ByteFieldChecker {
  /** The code is followed only if some field overflows, which is rare. */
  private reached: Map<number, Instruction> | undefined;

  /** `code` is the psect's code after patching. The `rof` still holds what the assembler wrote. */
  constructor(
    private readonly rof: Rof,
    private readonly code: Uint8Array,
  ) {}

  check(field: ByteField): Problem | undefined {
    const { area, offset, sum } = field;
    const stored = this.rof.content[area][offset];
    if (field.relative) return checkDistance(field, stored);
    // The byte that the assembler stored may stand for a negative number, so the field may fit by either reading.
    const ifSigned = signed16(sum + signed8(stored));
    const ifUnsigned = signed16(sum + stored);
    if (!fitsInByte(ifSigned) && !fitsInByte(ifUnsigned)) return this.describeOverflow(field, ifSigned & 0xffff);
    if (area !== 'code' || !followsByteOffsetPostbyte(this.code, offset)) return undefined;
    // An address is never negative, but a constant may be meant so.
    return checkOffsetSign(field.kind === 'cnst' || sum < 0 ? ifSigned : this.code[offset]);
  }

  private describeOverflow(field: ByteField, value: number): Problem {
    const message = `${value} does not fit in a byte`;
    if (this.isAddressOrOffset(field)) return { severity: 'error', message: `value out of range: ${message}` };
    return { severity: 'warning', message: `${message}, so its low byte, $${hex(value & 0xff, 2)}, is taken` };
  }

  private isAddressOrOffset({ area, offset, kind }: ByteField): boolean {
    if (area !== 'code') return false;
    this.reached ??= reachedInstructions(this.rof, this.code);
    const instruction = this.reached.get(offset);
    if (instruction?.mode === 'indexed') return followsByteOffsetPostbyte(this.code, offset);
    if (instruction?.mode !== 'direct') return false;
    // What looks like `neg <name` may be a table that follows a call, unless the name is that of a variable.
    return instruction.opcode >= FIRST_UNCOMMON_BYTE || (kind !== 'cnst' && kind !== 'code');
  }
}

function checkDistance({ offset, sum }: ByteField, stored: number): Problem | undefined {
  // The assembler took off the offset of the next instruction, and kept only the low byte.
  const next = offset + 1;
  const addend = signed8(stored + next);
  const distance = signed16(sum + addend - next);
  if (distance === signed8(distance)) return undefined;
  const message = `value out of range: a distance of ${distance} does not fit in a byte; use the long form`;
  return { severity: 'error', message };
}

/** The processor takes a one-byte offset as signed, so 200 fits in the byte but acts as -56. */
function checkOffsetSign(meant: number): Problem | undefined {
  if (meant === signed8(meant)) return undefined;
  const taken = meant < 0 ? 'positive' : 'negative';
  const message = `an offset of ${meant} in one byte will be taken as ${taken}; force a wide one with >`;
  return { severity: 'warning', message };
}

/** Whether the two bytes before `offset` look like an indexed opcode and the postbyte for an offset of one byte. */
function followsByteOffsetPostbyte(code: Uint8Array, offset: number): boolean {
  const form = code[offset - 1] & (LONG_FORM | FORM_MASK);
  return form === (LONG_FORM | IndexForm.offset8) && INDEXED_OPCODES.has(code[offset - 2]);
}

/** The instructions that the psect's entry and global names lead to, each by the offset of its last byte. */
function reachedInstructions(rof: Rof, code: Uint8Array): Map<number, Instruction> {
  const namedReferences = [...rof.externals, ...rof.commons].flatMap(({ references }) => references);
  const codeFields = [...rof.locals, ...namedReferences].filter(({ area }) => area === 'code');
  // No opcode is left to the linker, so a path that reaches a field has run into data, and must end there.
  const visited = new Set(codeFields.map(({ offset }) => offset));
  const pending = rof.globals.filter(({ kind }) => kind === 'code').map(({ value }) => value);
  if (isMainline(rof)) pending.push(rof.entry);

  const reached = new Map<number, Instruction>();
  for (let offset = pending.pop(); offset !== undefined; offset = pending.pop()) {
    if (offset < 0 || visited.has(offset)) continue;
    const decoded = decode(code, offset, '6809');
    if (!decoded) continue;
    const end = offset + decoded.length;
    visited.add(offset);
    reached.set(end - 1, decoded.instruction);
    pending.push(...successors(decoded, end, code));
  }
  return reached;
}

/** The offsets at which execution may go on after an instruction that ends at `end`. */
function successors({ instruction, target }: Decoded, end: number, code: Uint8Array): number[] {
  const { mnemonic, mode } = instruction;
  // The code of an OS-9 request follows its swi2.
  if (mnemonic === 'swi2') return code[end] === Request.F$Exit ? [] : [end + 1];
  const branches = target !== undefined && mode !== 'indexed' ? [target] : [];
  const returns = mnemonic === 'puls' && (code[end - 1] & PULLS_PC) !== 0;
  return returns || NEVER_FALLS_THROUGH.test(mnemonic) ? branches : [...branches, end];
}
