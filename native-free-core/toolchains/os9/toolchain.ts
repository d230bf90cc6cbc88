// The OS-9 toolchain, as targets/ lists it. It turns C and assembly sources into a memory module, which is OS-9's form
// of program.
//
//   cc/     compiles Microware's dialect of C to assembly
//   asm/    assembles RMA's sources to object files, and `mod`/`emod` sources straight to a module
//   link/   joins object files and libraries into a module, as RLINK does
//   sdk/    has the built-in headers, defs files and C library
//   build/  takes each source through the steps that it needs
//
// names/ tells the editor what each name means. commands/ offers the same tools one by one, with their originals'
// options. tools/ describes and disassembles what they make, and reference/ has the text for the editor's hovers.
// outline/ tells what each source defines and needs, for working out which files make a program.
import type { Toolchain } from '../../common/toolchain';
import { buildAdapting } from './build/adapting';
import { buildProgram } from './build/build';
import { variantsOf } from './build/variants';
import { findNames } from './names/names';
import { os9Outliner } from './outline/outliner';
import { OS9_TOOLCHAIN } from './profile';
import { disassemble } from './tools/disassemble';

export const os9Toolchain: Toolchain = {
  ...OS9_TOOLCHAIN,
  build: (request) => buildAdapting(request, buildProgram),
  variantsOf,
  names: findNames,
  outliner: os9Outliner,
  describe: ({ name, bytes }) => disassemble(bytes, name),
};
