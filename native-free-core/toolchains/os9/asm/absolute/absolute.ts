import { AbsoluteAssembler, type AbsoluteAssembly, type AbsoluteRequest } from './absolute-assembler';
import { ABSOLUTE_DIRECTIVES } from './directives';

export type { AbsoluteAssembly, AbsoluteRequest };

export function assembleAbsolute(request: AbsoluteRequest): AbsoluteAssembly {
  return new AbsoluteAssembler(request, ABSOLUTE_DIRECTIVES).assemble();
}
