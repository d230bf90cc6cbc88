// RLINK: psects into a memory module.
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
import { nameBytes } from '../../../formats/os9/names';
import { layOut, type Layout } from './layout';
import { patch, type PatchedUnit } from './patching';
import { select, type LinkDiagnostic, type Unit } from './selection';

export interface LinkRequest {
  name: string;
  /** All of these are linked; the first is the mainline. */
  objects: readonly Unit[];
  libraries?: readonly (readonly Unit[])[];
  edition?: number;
  extraMemory?: number;
  /** Makes a subroutine module for Basic09's RUN. */
  basic09?: { entry: string; allowVariables: boolean };
}

export interface Linked {
  diagnostics: LinkDiagnostic[];
  /** Absent after an error. */
  result?: { module: Uint8Array; layout: Layout; patched: PatchedUnit[]; storage: number };
}

const DIRECT_PAGE_SIZE = 256;
const MAX_STORAGE = 0xffff;
const POINTERS_PER_GROUP = 7;
const BASIC09_HEADER = {
  typeLanguage: ModuleType.Sbrtn | Language.Objct,
  attributesRevision: REENTRANT | 1,
  edition: 0,
};

export function link(request: LinkRequest): Linked {
  const { name, objects, basic09 } = request;
  const selection = select(objects, request.libraries ?? [], !basic09, basic09 ? [basic09.entry] : []);
  const { diagnostics } = selection;
  const fail = (message: string): void => void diagnostics.push({ severity: 'error', message, file: objects[0].file });
  if (!/^[!-~]+$/.test(name))
    fail(`"${name}" cannot be a module's name, which must be plain ASCII without blanks; give one with -n=`);
  if (hasErrors(diagnostics)) return { diagnostics };

  const layout = layOut(selection, name);
  const { sizes, units, symbols } = layout;
  const storage = units.reduce((sum, { rof }) => sum + rof.stack, layout.dataEnd + (request.extraMemory ?? 0));
  if (sizes.idpd + sizes.udpd > DIRECT_PAGE_SIZE)
    fail(`direct page allocation is ${sizes.idpd + sizes.udpd} bytes, and the page has ${DIRECT_PAGE_SIZE}`);
  if (storage > MAX_STORAGE)
    fail(`value out of range: the data and the stack take ${count(storage, 'byte')}, and the limit is 65,535`);
  if (basic09) basic09Conflicts(layout, basic09).forEach(fail);
  if (hasErrors(diagnostics)) return { diagnostics };

  const patched = units.map((unit) => patch(unit, layout));
  diagnostics.push(...patched.flatMap((unit) => unit.diagnostics));
  const [mainline] = units;
  const { typeLanguage, attributesRevision, edition } = basic09 ? BASIC09_HEADER : mainline.rof;
  const body = moduleBody(name, request.edition ?? edition, patched);
  const size = HEADER_SIZE + body.length + CRC_SIZE;
  if (size > MAX_MODULE_SIZE)
    fail(`value out of range: the module takes ${count(size, 'byte')}, and the limit is 65,535`);
  if (hasErrors(diagnostics)) return { diagnostics };

  const entry = basic09 ? symbols.get(basic09.entry)?.value : mainline.bases.code + mainline.rof.entry;
  const header = moduleHeader({ size, nameOffset: HEADER_SIZE, typeLanguage, attributesRevision, entry, storage });
  const module = writeCrc(new ByteWriter().bytes(header).bytes(body).fill(0, CRC_SIZE).toBytes());
  return { diagnostics, result: { module, layout, patched, storage } };
}

function basic09Conflicts(
  { sizes, symbols, dataEnd }: Layout,
  { entry, allowVariables }: NonNullable<LinkRequest['basic09']>,
): string[] {
  if (symbols.get(entry)?.kind !== 'code') return [`the entry point ${entry} is not a global name in the code`];
  if (sizes.idat + sizes.idpd > 0) return ['BASIC09 conflict: a Basic09 subroutine can have no initialised data'];
  if (sizes.udpd > 0) return ['BASIC09 conflict: a Basic09 subroutine can have no direct page data'];
  return dataEnd > 0 && !allowVariables
    ? [`BASIC09 conflict: the static data takes ${count(dataEnd, 'byte')}, which needs -t`]
    : [];
}

function moduleBody(name: string, edition: number, patched: readonly PatchedUnit[]): Uint8Array {
  const body = new ByteWriter().bytes(nameBytes(name)).byte(edition);
  for (const { content } of patched) body.bytes(content.code);
  for (const area of ['idpd', 'idat'] as const) {
    body.word(patched.reduce((sum, { content }) => sum + content[area].length, 0));
    for (const { content } of patched) body.bytes(content[area]);
  }
  for (const kind of ['code', 'data'] as const) {
    const pointers = patched.flatMap((unit) => unit.pointers[kind]);
    body.word(pointers.length);
    // The original keeps them in a chain of small blocks, newest first.
    for (let group = Math.ceil(pointers.length / POINTERS_PER_GROUP) - 1; group >= 0; group--) {
      for (const offset of pointers.slice(group * POINTERS_PER_GROUP, (group + 1) * POINTERS_PER_GROUP))
        body.word(offset);
    }
  }
  return body.zeroEndedText(name).toBytes();
}
