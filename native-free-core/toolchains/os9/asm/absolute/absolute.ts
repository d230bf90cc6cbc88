// The entry point of the absolute assembler, which gives the bytes that lwasm gives. NitrOS-9 is written for lwasm.
//
// There is no linker in this dialect. A source writes a whole OS-9 module, from its header to its CRC:
//
//            mod    eom,name,Prgrm+Objct,ReEnt,start,size
//   count    rmb    2         a variable, counted by "."
//   size     equ    .
//   name     fcs    /hello/   code and constants, counted by "*"
//   start    clrb
//            os9    F$Exit
//            emod
//   eom      equ    *
//
// Inside a module there are two location counters, as above. Outside one they move together, and the output can also be
// a raw image of memory or a Disk BASIC binary (see output.ts). Pragmas switch details of the language (pragmas.ts).
// Where Ferrite knowingly departs from lwasm, it warns. ../assembler.ts tells how the passes work.
import { AbsoluteAssembler, type AbsoluteAssembly, type AbsoluteRequest } from './absolute-assembler';
import { ABSOLUTE_DIRECTIVES } from './directives';

export type { AbsoluteAssembly, AbsoluteRequest };

export function assembleAbsolute(request: AbsoluteRequest): AbsoluteAssembly {
  return new AbsoluteAssembler(request, ABSOLUTE_DIRECTIVES).assemble();
}
