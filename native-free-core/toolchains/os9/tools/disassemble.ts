// The disassembler behind `ferrite dis` and the preview of a module. It turns a file of modules, or of bare code, into
// source that `ferrite asm` turns back into the same bytes. This file cuts the input into modules and writes their
// headers, and code-map.ts tells the code in each from the data.
import { printable } from '../../../common/format';
import { ifReadable, UserError } from '../../../common/user-error';
import type { Processor } from '../../../chips/m6809/instructions';
import {
  CRC_SIZE,
  HEADER_SIZE,
  Language,
  LANGUAGE_MASK,
  ModuleType,
  readModule,
  SHORT_HEADER_SIZE,
  startsWithModule,
  TYPE_MASK,
  type Module,
} from '../../../formats/os9/module';
import { CodeMap, hexNumber, sourceLine } from './code-map';

export const MAX_DISASSEMBLY_BYTES = 4 * 1024 * 1024;
/** Bare code is cut into pieces that fit in the 6809's address space. */
const MAX_BARE_SIZE = 0x10000;

/** A driver or a file manager is entered through a table of long branches, with one for each of its routines. */
const ENTRY_COUNTS: Record<number, number | undefined> = { [ModuleType.Drivr]: 6, [ModuleType.FlMgr]: 13 };
const LONG_BRANCH_SIZE = 3;

/** Without a `processor`, the 6309's instructions are known only in a module that is marked as 6309 code. */
export function disassemble(file: Uint8Array, fileName: string, processor?: Processor): string[] {
  if (file.length > MAX_DISASSEMBLY_BYTES)
    throw new UserError(`${fileName} is too large to disassemble: the limit is 4 MiB`);
  const parts: string[][] = [];
  let offset = 0;
  while (offset < file.length) {
    // All the parts go into one source, so the labels of each but the first get a suffix.
    const suffix = parts.length === 0 ? '' : `_${parts.length + 1}`;
    const module = soundModuleAt(file, offset);
    const end = module ? offset + module.size : endOfBareCode(file, offset);
    if (module) parts.push(disassembleModule(module, processor, suffix));
    else parts.push(disassembleBare(file.subarray(offset, end), processor ?? '6809', suffix));
    offset = end;
  }
  return [sourceLine('', 'use', 'os9.d'), ...parts.flatMap((part) => ['', ...part])];
}

/** A damaged module counts as bare code, since `emod` would mend its CRC and so change its bytes. */
function soundModuleAt(file: Uint8Array, offset: number): Module | undefined {
  if (!startsWithModule(file.subarray(offset))) return undefined;
  const module = ifReadable(() => readModule(file, '', offset));
  return module?.crcIsGood ? module : undefined;
}

function endOfBareCode(file: Uint8Array, start: number): number {
  const limit = Math.min(file.length, start + MAX_BARE_SIZE);
  let end = start + 1;
  while (end < limit && !soundModuleAt(file, end)) end++;
  return end;
}

function disassembleModule(module: Module, processor: Processor | undefined, suffix: string): string[] {
  const { size, nameOffset, typeLanguage, attributesRevision, entry, storage } = module;
  const type = typeLanguage & TYPE_MASK;
  const language = typeLanguage & LANGUAGE_MASK;
  // Where the name starts within the first 13 bytes, the header has no entry and no storage size.
  const hasFullHeader = size >= HEADER_SIZE + CRC_SIZE && nameOffset >= HEADER_SIZE;
  const isMachineCode = language === Language.Objct || language === Language.Obj6309;
  const hasCode = hasFullHeader && isMachineCode && type !== ModuleType.Devic && type !== ModuleType.Data;

  const headerSize = hasFullHeader ? HEADER_SIZE : SHORT_HEADER_SIZE;
  const markedProcessor = language === Language.Obj6309 ? '6309' : '6809';
  const map = new CodeMap(module.bytes.subarray(0, -CRC_SIZE), headerSize, processor ?? markedProcessor, suffix);
  map.addLabel(nameOffset, 'name');
  if (hasCode) {
    map.addLabel(entry, 'start');
    const entryCount = ENTRY_COUNTS[type] ?? 1;
    for (let index = 0; index < entryCount; index++) map.followCode(entry + index * LONG_BRANCH_SIZE);
    map.guessUnreachedCode();
  }

  const end = `eom${suffix}`;
  const operands = [end, map.nameOf(nameOffset), hexNumber(typeLanguage, 2), hexNumber(attributesRevision, 2)];
  if (hasFullHeader) operands.push(hasCode ? map.nameOf(entry) : hexNumber(entry, 4), hexNumber(storage, 4));
  return [
    `* Module ${printable(module.name)}`,
    sourceLine('', 'mod', operands.join(',')),
    ...map.sourceLines(),
    sourceLine('', 'emod'),
    sourceLine(end, 'equ', '*'),
  ];
}

/** Bare code has no known entry, so whatever decodes as an instruction is taken for one. */
function disassembleBare(bytes: Uint8Array, processor: Processor, suffix: string): string[] {
  const map = new CodeMap(bytes, 0, processor, suffix);
  for (let offset = 0; offset < bytes.length; offset++) map.followCode(offset);
  return [sourceLine('', 'org', '0'), ...map.sourceLines()];
}
