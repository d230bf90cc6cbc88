// What a file is, judged by its content, and a readable form of it.
import { decodeText } from '../../../common/text';
import { UserError } from '../../../common/user-error';
import { startsWith68kModule } from '../../../formats/rbf/descriptor-module';
import { readModules, startsWithModule } from '../../../formats/os9/module';
import { readRofs, startsWithRof } from '../../../formats/os9/rof';
import { disassemble } from './disassemble';
import { moduleKind } from './ident';
import { dumpRof } from './rdump';

export const MAX_PREVIEW_BYTES = 1024 * 1024;

export interface ModuleSummary {
  name: string;
  kind: string;
  size: number;
  edition: number;
  crc: number;
  crcIsGood: boolean;
}

export interface Preview {
  kind: 'text' | 'modules' | 'objects' | 'binary';
  title: string;
  modules: ModuleSummary[];
  /** The text, the disassembly, or the description of the objects. */
  lines: string[];
  bytes: Uint8Array;
}

export function isText(bytes: Uint8Array): boolean {
  try {
    return (
      !startsWithModule(bytes) && !startsWithRof(bytes) && !decodeText(bytes, '').style.encoding.startsWith('utf-16')
    );
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

export function preview(bytes: Uint8Array, name: string): Preview {
  const binary: Preview = {
    kind: 'binary',
    title: startsWith68kModule(bytes) ? 'OS-9/68000 module' : 'Binary file',
    modules: [],
    lines: [],
    bytes,
  };
  try {
    if (startsWithRof(bytes)) {
      const members = readRofs(bytes, name);
      const lines = members.flatMap(({ rof }) => dumpRof(rof, { globals: true, externals: true }));
      return {
        ...binary,
        kind: 'objects',
        title: members.length > 1 ? `Library of ${members.length} objects` : 'Relocatable object',
        lines,
      };
    }
    if (startsWithModule(bytes)) {
      const modules = readModules(bytes, name).map(({ name, size, edition, crc, crcIsGood }, index, all) => ({
        name,
        size,
        edition,
        crc,
        crcIsGood,
        kind: moduleKind(all[index]),
      }));
      return {
        ...binary,
        kind: 'modules',
        title: modules.length > 1 ? `${modules.length} modules` : 'Module',
        modules,
        lines: disassemble(bytes, name),
      };
    }
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { ...binary, title: error.message };
  }
  return isText(bytes)
    ? { ...binary, kind: 'text', title: 'Text', lines: decodeText(bytes, name).text.split('\n') }
    : binary;
}
