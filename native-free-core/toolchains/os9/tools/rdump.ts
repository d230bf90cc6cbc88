// Describes a relocatable object.
import { count, hex } from '../../../common/format';
import { formatDate } from '../../../formats/os9/dates';
import { referenceFlags, SYMBOL_KINDS, type Reference, type Rof, type SymbolKind } from '../../../formats/os9/rof';

export interface DumpDetail {
  globals?: boolean;
  externals?: boolean;
  locals?: boolean;
}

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

const lowerHex = (value: number, digits: number): string => hex(value, digits).toLowerCase();

function describeReference(reference: Reference, target?: SymbolKind): string {
  const traits = [
    KIND_NAMES[reference.area],
    reference.size === 1 ? 'byte' : 'word',
    ...(reference.negative ? ['neg'] : []),
    ...(reference.relative ? ['pcr'] : []),
  ];
  return `${lowerHex(reference.offset, 4)} (${lowerHex(referenceFlags(reference, target), 2)}) in ${traits.join('/')}`;
}

export function dumpRof(rof: Rof, detail: DumpDetail): string[] {
  const { content, reserved } = rof;
  const section = (wanted: boolean | undefined, heading: string, rows: string[]): string[] =>
    wanted ? ['', `${heading}:`, ...rows] : [];
  const named = (name: string, texts: string[]): string[] =>
    texts.map((text, index) => `${(index === 0 ? name : '').padStart(10)} ${text}`);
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
    ...section(
      detail.globals,
      `${count(rof.globals.length, 'global symbol')} defined`,
      rof.globals.flatMap(({ name, kind, value }) =>
        named(name, [`${lowerHex(value, 4)} (${lowerHex(SYMBOL_KINDS.indexOf(kind), 2)}) to ${KIND_NAMES[kind]}`]),
      ),
    ),
    ...section(
      detail.externals,
      count(rof.externals.length, 'external reference'),
      rof.externals.flatMap(({ name, references }) =>
        named(
          name,
          references.map((reference) => describeReference(reference)),
        ),
      ),
    ),
    ...section(
      detail.locals,
      count(rof.locals.length, 'local reference'),
      rof.locals.map(
        (reference) => `   ${describeReference(reference, reference.target)} - to ${KIND_NAMES[reference.target]}`,
      ),
    ),
    ...section(
      detail.externals && rof.commons.length > 0,
      count(rof.commons.length, 'common block'),
      rof.commons.flatMap(({ name, size, references }) =>
        named(name, [`size ${size}`, ...references.map((reference) => describeReference(reference, 'comm'))]),
      ),
    ),
    '',
  ];
}
