// What the command and the workbench know of the OS-9 toolchain without loading its tools, which toolchain.ts has.
import { NOTATION } from '../../chips/m6809/notation';
import type { ImageOutline } from '../../common/program-images';
import type { ToolchainProfile } from '../../common/toolchain';
import { deviceOf, systemKindOf } from '../../formats/os9/devices';
import { readModules, startsWithModule } from '../../formats/os9/module';
import { moduleNameFor } from './build/module-name';

function outlineImages(bytes: Uint8Array, fileName: string): ImageOutline[] {
  return readModules(bytes, fileName).map((module) => {
    const device = deviceOf(module);
    const needs = device ? [device.driver, device.fileManager] : [];
    return { name: module.name, systemKind: systemKindOf(module), needs };
  });
}

export const OS9_TOOLCHAIN: ToolchainProfile = {
  name: 'OS-9/6809',
  programKind: 'os9-module',
  notation: NOTATION,
  sourceExtensions: ['.a', '.c', '.asm', '.as', '.s', '.r'],
  // A program on OS-9 is a file with no extension.
  programExtension: '',
  isProgram: startsWithModule,
  moduleNameFor,
  outlineImages,
  projectOptions: {
    libraryExtensions: ['.l', '.r'],
    pragmas: [
      { name: 'symbolcase', description: 'The case of a name matters' },
      { name: '6309', description: "Psects and #asm may use the 6309's instructions" },
      { name: '6809', description: "The 6309's instructions are errors" },
      { name: 'nopcaspcr', description: 'label,pc is a plain offset' },
      { name: 'nocondundefzero', description: 'An undefined name in a condition is an error' },
      { name: 'forwardrefmax', description: 'A name from a later line gets the widest operand' },
      { name: 'noindex0tonone', description: 'An offset of 0 is kept' },
      { name: 'dollarlocal', description: 'A name with a $ is local' },
      { name: 'shadow', description: 'A macro may hide an instruction' },
      { name: 'cescapes', description: "Strings have C's escapes" },
    ],
  },
};
