import { isMainline } from '../../../../formats/os9/rof';
import { listingChange, sharedDirectives, type Directives } from '../directives';
import type { ListingChange } from '../assembly';
import { FatalError } from '../scanner';
import { based, constant, type Term } from '../value';
import type { RelocatingAssembler } from './relocating-assembler';
import { AREA_BASES, MAX_AREA_SIZE, type PsectHeader } from './sections';

const MAX_PSECT_NAME = 16;
const BARE_PSECT: PsectHeader = {
  name: 'program',
  typeLanguage: 0,
  attributesRevision: 0,
  edition: 0,
  stack: 0,
  entry: 0,
};

function psectHeader(assembler: RelocatingAssembler): PsectHeader {
  const { scanner } = assembler;
  const name = scanner.until(',');
  if (/[^!-~]/.test(name)) scanner.fail('bad operand: a psect name must be plain ASCII', assembler.line.operandStart);
  const field = (size: 1 | 2, allowed: (term: Term) => boolean = () => false): number => {
    scanner.expect(',', 'comma expected: psect takes name,type,attributes,edition,stack,entry');
    scanner.skipBlanks();
    const { position } = scanner;
    const { number, terms } = assembler.expression();
    const stranger = terms.find((term) => !allowed(term));
    if (stranger) assembler.error(assembler.describeIllegal(stranger), position);
    if (size === 1) assembler.checkByte(number, position);
    return number & (size === 1 ? 0xff : 0xffff);
  };
  const header = {
    name: name.slice(0, MAX_PSECT_NAME),
    typeLanguage: field(1),
    attributesRevision: field(1),
    edition: field(1),
    stack: field(2),
  };
  // Only a mainline's entry is ever used.
  return { ...header, entry: field(2, ({ base }) => base === AREA_BASES.code || !isMainline(header)) };
}

/** By the shortest spelling: RMA takes any word that starts with one of these. */
export const RMA_DIRECTIVES: Directives<RelocatingAssembler> = {
  ...sharedDirectives<RelocatingAssembler>(),

  ifp1: { structure: 'if', run: ({ table }) => table.pass === 1 },

  psect: {
    run(assembler) {
      const { sections } = assembler;
      if (sections.header) assembler.misplaced('a file can have only one psect');
      sections.header = BARE_PSECT;
      sections.area = 'code';
      // A csect that is still open simply ends here.
      sections.offsets = undefined;
      if (!assembler.scanner.atEnd) sections.header = psectHeader(assembler);
    },
  },

  vsect: {
    run(assembler) {
      const { scanner, sections, line } = assembler;
      if (sections.area !== 'code' || sections.offsets !== undefined)
        assembler.misplaced('a vsect must lie directly in the psect');
      const word = scanner.word().toLowerCase();
      sections.area = word === 'dp' ? 'idpd' : 'idat';
      if (word === 'dp') return;
      scanner.position = line.operandStart;
      if (word.startsWith('dp'))
        scanner.fail('DP section???: write "vsect dp", or start the comment with something else');
      if (!scanner.atEnd)
        assembler.warn("this is not a direct-page section, though Microware's RMA takes any comment here for dp");
    },
  },

  csect: {
    run(assembler) {
      const { sections, scanner } = assembler;
      if (sections.area === 'idat' || sections.area === 'idpd') assembler.misplaced('a csect cannot lie in a vsect');
      sections.offsets = 0;
      if (!scanner.atEnd) sections.offsets = assembler.knownNumber() & 0xffff;
      assembler.showValue(assembler.counter);
    },
  },

  ends: {
    run({ sections }) {
      if (sections.offsets !== undefined) sections.offsets = undefined;
      else sections.area = sections.area === 'idat' || sections.area === 'idpd' ? 'code' : undefined;
    },
  },

  end: { run() {} },

  rmb: {
    ownsLabel: true,
    run(assembler) {
      const { sections } = assembler;
      if (sections.offsets !== undefined) {
        assembler.defineLabel(assembler.counter, 'equ');
        sections.offsets = (sections.offsets + assembler.knownNumber()) & 0xffff;
        return;
      }
      const area = sections.area === 'idpd' ? 'udpd' : 'udat';
      const label = based(AREA_BASES[area], sections.reserved[area], area === 'udpd' ? 'direct' : 'wide');
      assembler.defineLabel(label);
      if (sections.area === undefined || sections.area === 'code')
        assembler.misplaced('rmb belongs in a vsect or csect; in code, use rzb');
      assembler.admitData();
      assembler.showValue(label);
      sections.reserved[area] += assembler.knownNumber() & 0xffff;
      if (sections.reserved[area] > MAX_AREA_SIZE)
        throw new FatalError(
          'value out of range: the variables take more than 65,535 bytes',
          assembler.line.operandStart,
        );
    },
  },

  rzb: {
    run(assembler) {
      assembler.admitData();
      assembler.emitFill(0, assembler.knownNumber() & 0xffff);
    },
  },

  equ: {
    ownsLabel: true,
    run(assembler) {
      const value = assembler.defineByExpression('equ');
      assembler.showValue(value);
      const [term, ...others] = value.terms;
      if (
        assembler.line.global &&
        assembler.sections.area &&
        value.terms.length > 0 &&
        (others.length > 0 || term.negative || term.base.kind !== 'area')
      ) {
        assembler.error("illegal external reference: a global name must be a number or one of this psect's addresses");
      }
    },
  },

  set: {
    ownsLabel: true,
    run(assembler) {
      assembler.requireLabel();
      const value = constant(assembler.knownNumber() & 0xffff);
      assembler.defineLabel(value, 'set');
      assembler.showValue(value);
      if (assembler.line.global && assembler.sections.area)
        assembler.warn('the linker rejects a global name made by set; use equ', 0);
    },
  },

  common: {
    ownsLabel: true,
    run(assembler) {
      const name = assembler.keyOf(assembler.requireLabel(), 0);
      if (assembler.sections.area === undefined) assembler.misplaced('common belongs in the psect');
      if (assembler.version === 0) assembler.misplaced('c.asm has no common blocks; use rma');
      assembler.defineLabel(based(assembler.namedBase('common', name), 0, 'wide'), 'common');
      const size = assembler.knownNumber() & 0xffff;
      assembler.sections.commonSizes.set(name, size);
      assembler.showValue(constant(size));
    },
  },

  fail: { run: ({ scanner, line }) => scanner.fail(`fail: ${scanner.rest()}`, line.mnemonicStart) },

  opt: {
    run({ scanner, row }) {
      const changes: ListingChange[] = [];
      do {
        const { position } = scanner;
        const option = scanner.until(',;');
        changes.push(
          listingChange(option.replace(/^--?/, ''), !option.startsWith('-')) ??
            scanner.fail(`bad option: "${option}"`, position),
        );
      } while (scanner.take(','));
      if (row) row.control = { kind: 'options', changes };
    },
  },

  setdp: {
    run: (assembler) =>
      assembler.warn('setdp does nothing here: the linker lays out the direct page', assembler.line.mnemonicStart),
  },
  org: {
    run: (assembler) =>
      assembler.misplaced('a psect has no origin; use csect for offsets, or "ferrite asm" for a mod/emod source'),
  },
};
