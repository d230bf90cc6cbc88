// The workbench's preview of a file from a disk. The file's kind is judged by its content, as OS-9 names need no
// extension, and it is given a readable form: text as it is, modules disassembled, and object files described.
import { decodeText } from '../../../common/text';
import { ifReadable, UserError } from '../../../common/user-error';
import { startsWith68kModule } from '../../../formats/rbf/descriptor-module';
import { readModules, startsWithModule, type Module } from '../../../formats/os9/module';
import { readRofs, startsWithRof } from '../../../formats/os9/rof';
import { disassemble } from './disassemble';
import { moduleKind } from './ident';
import { dumpRof } from './rdump';

export const MAX_PREVIEW_BYTES = 1024 * 1024;

export interface ModuleSummary {
  name: string;
  /** The module's type, language and attributes, in words. */
  kind: string;
  size: number;
  edition: number;
  crc: number;
  crcIsGood: boolean;
}

export interface Preview {
  kind: 'text' | 'modules' | 'objects' | 'binary';
  /** What the file is or, for a damaged module or object file, what is wrong with it. */
  title: string;
  modules: ModuleSummary[];
  /** The text, the disassembly, or the description of the objects. */
  lines: string[];
  bytes: Uint8Array;
}

/** Whether a file is text in 8 bits or UTF-8. On an OS-9 disk, bytes that pass for UTF-16 are far more likely data. */
export function isText(bytes: Uint8Array): boolean {
  if (startsWithModule(bytes) || startsWithRof(bytes)) return false;
  const decoded = ifReadable(() => decodeText(bytes, ''));
  return decoded !== undefined && !decoded.style.encoding.startsWith('utf-16');
}

export function preview(bytes: Uint8Array, name: string): Preview {
  try {
    if (startsWithRof(bytes)) return previewObjects(bytes, name);
    if (startsWithModule(bytes)) return previewModules(bytes, name);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return previewBinary(bytes, error.message);
  }
  if (isText(bytes)) return previewText(bytes, name);
  return previewBinary(bytes, startsWith68kModule(bytes) ? 'OS-9/68000 module' : 'Binary file');
}

function previewObjects(bytes: Uint8Array, name: string): Preview {
  const members = readRofs(bytes, name);
  const title = members.length > 1 ? `Library of ${members.length} objects` : 'Relocatable object';
  const lines = members.flatMap(({ rof }) => dumpRof(rof, { globals: true, externals: true }));
  return { kind: 'objects', title, modules: [], lines, bytes };
}

function previewModules(bytes: Uint8Array, name: string): Preview {
  const modules = readModules(bytes, name).map(summarise);
  const title = modules.length > 1 ? `${modules.length} modules` : 'Module';
  return { kind: 'modules', title, modules, lines: disassemble(bytes, name), bytes };
}

function summarise(module: Module): ModuleSummary {
  const { name, size, edition, crc, crcIsGood } = module;
  return { name, size, edition, crc, crcIsGood, kind: moduleKind(module) };
}

function previewText(bytes: Uint8Array, name: string): Preview {
  return { kind: 'text', title: 'Text', modules: [], lines: decodeText(bytes, name).text.split('\n'), bytes };
}

function previewBinary(bytes: Uint8Array, title: string): Preview {
  return { kind: 'binary', title, modules: [], lines: [], bytes };
}
