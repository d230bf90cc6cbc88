// Describes a relocatable object file (see formats/os9/rof.ts) in lines of text, for `ferrite rdump` and the preview.
// Numbers are in hexadecimal, and the one in brackets is the type or flag byte as the file holds it.
import { count, lowerHex } from '../../../common/format';
import { formatDate } from '../../../formats/os9/dates';
import { referenceFlags, SYMBOL_KINDS, type Reference, type Rof, type SymbolKind } from '../../../formats/os9/rof';

/** Says which tables are to follow the header. The common blocks come with the externals. */
export interface DumpDetail {
  globals?: boolean;
  externals?: boolean;
  locals?: boolean;
}

/** Here "dp" is the direct page, and "bss" is data without initial values. */
const KIND_NAMES: Record<SymbolKind, string> = {
  udat: 'non-dp bss',
  idat: 'non-dp data',
  udpd: 'dp bss',
  idpd: 'dp data',
  code: 'code',
  set: 'set value',
  cnst: 'constant',
  comm: 'common',
};

const NAME_WIDTH = 10;

export function dumpRof(rof: Rof, detail: DumpDetail): string[] {
  const sections = [header(rof)];
  if (detail.globals) sections.push(globalsSection(rof));
  if (detail.externals) sections.push(externalsSection(rof));
  if (detail.locals) sections.push(localsSection(rof));
  if (detail.externals && rof.commons.length > 0) sections.push(commonsSection(rof));
  return sections.flatMap((lines) => [...lines, '']);
}

function header(rof: Rof): string[] {
  const { content, reserved } = rof;
  return [
    `Module name: ${rof.name}`,
    `TyLa/RvAt:   ${lowerHex(rof.typeLanguage, 2)}/${lowerHex(rof.attributesRevision, 2)}`,
    `Asm valid:   ${rof.errors === 0 ? 'Yes' : 'No'}`,
    `Create date: ${formatDate(rof.date)}`,
    `Edition/ROF: ${rof.edition}/${rof.version}`,
    '  Section    Init Uninit',
    `   Code:     ${lowerHex(content.code.length, 4)}`,
    `     DP:       ${lowerHex(content.idpd.length, 2)}   ${lowerHex(reserved.udpd, 2)}`,
    `   Data:     ${lowerHex(content.idat.length, 4)} ${lowerHex(reserved.udat, 4)}`,
    `  Stack:     ${lowerHex(rof.stack, 4)}`,
    `Entry point: ${lowerHex(rof.entry, 4)}`,
  ];
}

function globalsSection({ globals }: Rof): string[] {
  const rows = globals.map(({ name, kind, value }) => {
    const type = lowerHex(SYMBOL_KINDS.indexOf(kind), 2);
    return `${name.padStart(NAME_WIDTH)} ${lowerHex(value, 4)} (${type}) to ${KIND_NAMES[kind]}`;
  });
  return [`${count(globals.length, 'global symbol')} defined:`, ...rows];
}

function externalsSection({ externals }: Rof): string[] {
  const rows = externals.flatMap(({ name, references }) => {
    const uses = references.map((reference) => describeReference(reference));
    return besideName(name, uses);
  });
  return [`${count(externals.length, 'external reference')}:`, ...rows];
}

function localsSection({ locals }: Rof): string[] {
  const rows = locals.map((local) => `   ${describeReference(local, local.target)} - to ${KIND_NAMES[local.target]}`);
  return [`${count(locals.length, 'local reference')}:`, ...rows];
}

function commonsSection({ commons }: Rof): string[] {
  const rows = commons.flatMap(({ name, size, references }) => {
    const uses = references.map((reference) => describeReference(reference, 'comm'));
    return besideName(name, [`size ${size}`, ...uses]);
  });
  return [`${count(commons.length, 'common block')}:`, ...rows];
}

/** Puts a name before the first text, and indents the other texts to match. */
function besideName(name: string, texts: readonly string[]): string[] {
  return texts.map((text, index) => `${(index === 0 ? name : '').padStart(NAME_WIDTH)} ${text}`);
}

/** Gives a text such as `0003 (a0) in code/word/pcr`. */
function describeReference(reference: Reference, target?: SymbolKind): string {
  const traits = [KIND_NAMES[reference.area], reference.size === 1 ? 'byte' : 'word'];
  if (reference.negative) traits.push('neg');
  if (reference.relative) traits.push('pcr');
  const flags = lowerHex(referenceFlags(reference, target), 2);
  return `${lowerHex(reference.offset, 4)} (${flags}) in ${traits.join('/')}`;
}
