// The linker, which turns object files into an OS-9 memory module, with the bytes that Microware's RLINK gives.
//
// Each object file holds one psect (program section): some code and data, the names that it defines, and references to
// the fields that need an address added (see formats/os9/rof.ts). The first psect is the mainline, which gives the
// module its type and its entry point. Linking takes four steps, and stops after any that finds an error:
//
//   1. selection.ts    takes every object, and those members of the libraries that define a name which is wanted
//   2. layout.ts       gives each psect its place in the module and in the data area, and so each name its value
//   3. patching.ts     adds those values into the fields, and byte-fields.ts checks the fields of one byte
//   4. module-body.ts  joins the code and the initial data; this file then adds the header and the CRC
//
// No address in the result is absolute. Code is reached by its distance from the program counter, and variables by
// their offsets in the data area that OS-9 gives each process, so the module can be loaded anywhere and shared.
import { ByteWriter } from '../../../common/bytes';
import { hasErrors } from '../../../common/diagnostics';
import { count } from '../../../common/format';
import {
  CRC_SIZE,
  HEADER_SIZE,
  Language,
  MAX_MODULE_SIZE,
  moduleHeader,
  ModuleType,
  REENTRANT,
  writeCrc,
} from '../../../formats/os9/module';
import { layOut, type Layout } from './layout';
import { moduleBody } from './module-body';
import { patch, type PatchedUnit } from './patching';
import { select, type LinkDiagnostic, type Unit } from './selection';

export interface LinkRequest {
  /** The name of the module. */
  name: string;
  /** Every one of these objects is linked, and the first must be the mainline. */
  objects: readonly Unit[];
  /** The members of each library, which are linked only as they are needed. */
  libraries?: readonly (readonly Unit[])[];
  /** The module's edition number, if that is not to be the mainline's. */
  edition?: number;
  /** The number of bytes to add to the data area. */
  extraMemory?: number;
  /** Asks for a subroutine module for Basic09's RUN, which has no mainline and starts at the global name `entry`. */
  basic09?: Basic09Request;
}

interface Basic09Request {
  entry: string;
  allowVariables: boolean;
}

export interface Linked {
  diagnostics: LinkDiagnostic[];
  /** The result is absent after an error. `storage` is the size of the data area, with the stack. */
  result?: { module: Uint8Array; layout: Layout; patched: PatchedUnit[]; storage: number };
}

const DIRECT_PAGE_SIZE = 256;
const MAX_STORAGE = 0xffff;
/** A Basic09 subroutine has no mainline to take these from. */
const BASIC09_HEADER = {
  typeLanguage: ModuleType.Sbrtn | Language.Objct,
  attributesRevision: REENTRANT | 1,
  edition: 0,
};

export function link(request: LinkRequest): Linked {
  const { name, objects, libraries = [], extraMemory = 0, basic09 } = request;
  const { units, diagnostics } = select(objects, libraries, basic09?.entry);
  const fail = (message: string): void => {
    diagnostics.push({ severity: 'error', message, file: objects[0].file });
  };
  if (!/^[!-~]+$/.test(name))
    fail(`"${name}" cannot be a module's name, which must be plain ASCII without blanks; give one with -n=`);
  if (hasErrors(diagnostics)) return { diagnostics };

  const layout = layOut(units, name);
  const stack = units.reduce((sum, { rof }) => sum + rof.stack, 0);
  const storage = layout.dataEnd + stack + extraMemory;
  for (const problem of dataAreaProblems(layout, storage)) fail(problem);
  const conflict = basic09 && basic09Conflict(layout, basic09);
  if (conflict) fail(conflict);
  if (hasErrors(diagnostics)) return { diagnostics };

  const patched = layout.units.map((unit) => patch(unit, layout));
  diagnostics.push(...patched.flatMap((unit) => unit.diagnostics));

  const [mainline] = layout.units;
  const { typeLanguage, attributesRevision, edition } = basic09 ? BASIC09_HEADER : mainline.rof;
  const body = moduleBody(name, request.edition ?? edition, patched);
  const size = HEADER_SIZE + body.length + CRC_SIZE;
  if (size > MAX_MODULE_SIZE)
    fail(`value out of range: the module takes ${count(size, 'byte')}, and the limit is 65,535`);
  if (hasErrors(diagnostics)) return { diagnostics };

  const entry = basic09 ? layout.symbols.get(basic09.entry)?.value : mainline.bases.code + mainline.rof.entry;
  const header = moduleHeader({ size, nameOffset: HEADER_SIZE, typeLanguage, attributesRevision, entry, storage });
  const module = writeCrc(new ByteWriter().bytes(header).bytes(body).fill(0, CRC_SIZE).toBytes());
  return { diagnostics, result: { module, layout, patched, storage } };
}

function dataAreaProblems({ sizes }: Layout, storage: number): string[] {
  const problems: string[] = [];
  const direct = sizes.idpd + sizes.udpd;
  if (direct > DIRECT_PAGE_SIZE)
    problems.push(`direct page allocation is ${direct} bytes, and the page has ${DIRECT_PAGE_SIZE}`);
  if (storage > MAX_STORAGE)
    problems.push(`value out of range: the data and the stack take ${count(storage, 'byte')}, and the limit is 65,535`);
  return problems;
}

/** A subroutine runs in Basic09's own process, where no start-up code sets up its data and the direct page is taken. */
function basic09Conflict(layout: Layout, { entry, allowVariables }: Basic09Request): string | undefined {
  const { sizes, symbols, dataEnd } = layout;
  if (symbols.get(entry)?.kind !== 'code') return `the entry point ${entry} is not a global name in the code`;
  if (sizes.idat + sizes.idpd > 0) return 'BASIC09 conflict: a Basic09 subroutine can have no initialised data';
  if (sizes.udpd > 0) return 'BASIC09 conflict: a Basic09 subroutine can have no direct page data';
  if (dataEnd > 0 && !allowVariables)
    return `BASIC09 conflict: the static data takes ${count(dataEnd, 'byte')}, which needs -t`;
  return undefined;
}
