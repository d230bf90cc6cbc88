import { RMA_DIRECTIVES } from './directives';
import { RelocatingAssembler, type RelocatingAssembly, type RelocatingRequest } from './relocating-assembler';

export type { RelocatingAssembly, RelocatingRequest };

export function assembleRelocatable(request: RelocatingRequest): RelocatingAssembly {
  return new RelocatingAssembler(request, RMA_DIRECTIVES).assemble();
}
