// The entry point of the relocating assembler, which gives the object files of Microware's RMA and c.asm.
//
// A source holds one `psect` (program section): code that can be placed at any address. Inside the psect, a `vsect`
// (variable section) declares data, and `vsect dp` declares data for the direct page, which a one-byte address reaches.
// A `csect` (constant section) emits nothing, and only numbers its labels, as for the fields of a record.
//
//            psect  hello,$11,$81,1,200,start    name, type, attributes, edition, stack, entry
//            vsect
//   count:   rmb    2                            a colon makes a name global
//            endsect
//   start    lbsr   print                        a name that is not defined is external
//            endsect
//
// The linker places the code and the data, so a label is only an offset in one of five areas, and each use of one
// leaves a reference for the linker to complete (see formats/os9/rof.ts). ../assembler.ts tells how the passes work.
import { RMA_DIRECTIVES } from './directives';
import { RelocatingAssembler, type RelocatingAssembly, type RelocatingRequest } from './relocating-assembler';

export type { RelocatingAssembly, RelocatingRequest };

export function assembleRelocatable(request: RelocatingRequest): RelocatingAssembly {
  return new RelocatingAssembler(request, RMA_DIRECTIVES).assemble();
}
