// The directives of RMA: those that both dialects share, and its own for sections, variables and constants.
// rma.ts explains what a psect, a vsect and a csect are. Messages start with the words of RMA's own.
import { isMainline } from '../../../../formats/os9/rof';
import type { ListingChange } from '../assembly';
import { listingChange, sharedDirectives } from '../directives';
import { FatalError } from '../scanner';
import type { Directives } from '../statement';
import { based, constant, type Term, type Value } from '../value';
import { illegalTermMessage, toWord } from './expressions';
import { checkByte } from './fields';
import type { RelocatingAssembler } from './relocating-assembler';
import { addressIn, AREA_BASES, areaOf, MAX_AREA_SIZE, type PsectHeader } from './sections';

const MAX_PSECT_NAME = 16;
/** What a `psect` without operands means. */
const BARE_PSECT: PsectHeader = {
  name: 'program',
  typeLanguage: 0,
  attributesRevision: 0,
  edition: 0,
  stack: 0,
  entry: 0,
};

/** psect name,type,attributes,edition,stack,entry */
function psect(assembler: RelocatingAssembler): void {
  const { sections } = assembler;
  if (sections.header) assembler.badMnemonic('a file can have only one psect');
  // The psect is opened before its operands are read, so that a fault in them does not spoil every later line.
  sections.header = BARE_PSECT;
  sections.area = 'code';
  // A csect that is still open simply ends here.
  sections.csectCounter = undefined;
  if (!assembler.scanner.atEnd) sections.header = readPsectHeader(assembler);
}

function readPsectHeader(assembler: RelocatingAssembler): PsectHeader {
  const { scanner, line } = assembler;
  const name = scanner.until(',');
  if (/[^!-~]/.test(name)) scanner.fail('bad operand: a psect name must be plain ASCII', line.operandStart);
  const typeLanguage = readPsectField(assembler, 1);
  const attributesRevision = readPsectField(assembler, 1);
  const edition = readPsectField(assembler, 1);
  const stack = readPsectField(assembler, 2);
  // The linker uses only the mainline's entry, so that of any other psect may be anything.
  const usesEntry = isMainline({ typeLanguage, attributesRevision });
  const entry = readPsectField(assembler, 2, ({ base }) => !usesEntry || base === AREA_BASES.code);
  return { name: name.slice(0, MAX_PSECT_NAME), typeLanguage, attributesRevision, edition, stack, entry };
}

/** Reads a comma and an expression of `size` bytes, which must be a plain number unless `allows` takes its terms. */
function readPsectField(assembler: RelocatingAssembler, size: 1 | 2, allows?: (term: Term) => boolean): number {
  const { scanner } = assembler;
  scanner.expect(',', 'comma expected: psect takes name,type,attributes,edition,stack,entry');
  scanner.skipBlanks();
  const { position } = scanner;
  const { number, terms } = assembler.expression();
  const illegal = terms.find((term) => !allows?.(term));
  if (illegal) assembler.error(illegalTermMessage(illegal), position);
  if (size === 2) return toWord(number);
  checkByte(assembler, number, position);
  return number & 0xff;
}

/** vsect [dp] */
function vsect(assembler: RelocatingAssembler): void {
  const { scanner, sections, line } = assembler;
  if (sections.area !== 'code' || sections.inCsect) assembler.badMnemonic('a vsect must lie directly in the psect');
  const word = scanner.word().toLowerCase();
  if (word === 'dp') {
    sections.area = 'idpd';
    return;
  }
  // Anything else is a comment.
  sections.area = 'idat';
  scanner.position = line.operandStart;
  if (word.startsWith('dp')) scanner.fail('DP section???: write "vsect dp", or start the comment with something else');
  if (!scanner.atEnd)
    assembler.warn("this is not a direct-page section, though Microware's RMA takes any comment here for dp");
}

/** csect [start] */
function csect(assembler: RelocatingAssembler): void {
  const { sections, scanner } = assembler;
  if (sections.inVsect) assembler.badMnemonic('a csect cannot lie in a vsect');
  sections.csectCounter = 0;
  if (!scanner.atEnd) sections.csectCounter = toWord(assembler.knownNumber());
  assembler.showValue(assembler.counter);
}

/** [name] rmb size: reserves memory bytes in a vsect, or moves the counter of a csect on. */
function rmb(assembler: RelocatingAssembler): void {
  const { sections, line } = assembler;
  if (sections.csectCounter !== undefined) {
    assembler.defineLabel(assembler.counter, 'equ');
    sections.csectCounter = toWord(sections.csectCounter + assembler.knownNumber());
    return;
  }
  // A vsect has two counters. This directive uses that of the uninitialised data, and all others the initialised one.
  const area = sections.area === 'idpd' ? 'udpd' : 'udat';
  const address = addressIn(area, sections.reserved[area]);
  assembler.defineLabel(address);
  if (!sections.inVsect) assembler.badMnemonic('rmb belongs in a vsect or csect; in code, use rzb');
  assembler.requireDataAllowed();
  assembler.showValue(address);
  const size = toWord(assembler.knownNumber());
  if (assembler.row) assembler.row.reserved = size;
  sections.reserved[area] += size;
  if (sections.reserved[area] > MAX_AREA_SIZE)
    throw new FatalError('value out of range: the variables take more than 65,535 bytes', line.operandStart);
}

/** rzb count: emits that many zero bytes. */
function rzb(assembler: RelocatingAssembler): void {
  assembler.requireDataAllowed();
  assembler.emitZeros(toWord(assembler.knownNumber()));
}

/** name equ expression */
function equ(assembler: RelocatingAssembler): void {
  const value = assembler.defineByExpression('equ');
  assembler.showValue(value);
  if (isLabelExported(assembler) && !canBeExported(value))
    assembler.error("illegal external reference: a global name must be a number or one of this psect's addresses");
}

function isLabelExported({ line, sections }: RelocatingAssembler): boolean {
  return line.global && sections.area !== undefined;
}

/** An object file can hold a global name only as a number, or as an offset in one area. */
function canBeExported(value: Value): boolean {
  return value.terms.length === 0 || (areaOf(value) !== undefined && !value.terms[0].negative);
}

/** name set expression: like equ, but only for plain numbers, and the name may be set again. */
function set(assembler: RelocatingAssembler): void {
  assembler.requireLabel();
  const value = constant(toWord(assembler.knownNumber()));
  assembler.defineLabel(value, 'set');
  assembler.showValue(value);
  if (isLabelExported(assembler)) assembler.warn('the linker rejects a global name made by set; use equ', 0);
}

/** name common size: declares a block of variables that is shared by every psect which declares that name. */
function common(assembler: RelocatingAssembler): void {
  const { sections, names } = assembler;
  const key = assembler.keyOf(assembler.requireLabel(), 0);
  if (sections.area === undefined) assembler.badMnemonic('common belongs in the psect');
  if (assembler.isCAsm) assembler.badMnemonic('c.asm has no common blocks; use rma');
  assembler.defineLabel(based(names.baseOf('common', key), 0, 'wide'), 'common');
  const size = toWord(assembler.knownNumber());
  sections.commonSizes.set(key, size);
  assembler.showValue(constant(size));
}

/** opt l,-c,w80: changes the options of the listing. A dash turns an option off. */
function opt({ scanner, row }: RelocatingAssembler): void {
  const changes: ListingChange[] = [];
  do {
    const { position } = scanner;
    const option = scanner.until(',;');
    const change = listingChange(option.replace(/^--?/, ''), !option.startsWith('-'));
    if (!change) return scanner.fail(`bad option: "${option}"`, position);
    changes.push(change);
  } while (scanner.take(','));
  if (row) row.control = { kind: 'options', changes };
}

function setdp(assembler: RelocatingAssembler): void {
  assembler.warn('setdp does nothing here: the linker lays out the direct page', assembler.line.mnemonicStart);
}

function org(assembler: RelocatingAssembler): void {
  assembler.badMnemonic('a psect has no origin; use csect for offsets, or "ferrite asm" for a mod/emod source');
}

/** Each directive is listed by its shortest spelling, since RMA takes any word that starts so: `ends` is `endsect`. */
export const RMA_DIRECTIVES: Directives<RelocatingAssembler> = {
  ...sharedDirectives<RelocatingAssembler>(),
  ifp1: { block: 'if', run: ({ table }) => table.pass === 1 },

  psect: { run: psect },
  vsect: { run: vsect },
  csect: { run: csect },
  ends: { run: ({ sections }) => sections.endSection() },
  // RMA reads on after an `end`.
  end: { run() {} },

  rmb: { ownsLabel: true, run: rmb },
  rzb: { run: rzb },
  equ: { ownsLabel: true, run: equ },
  set: { ownsLabel: true, run: set },
  common: { ownsLabel: true, run: common },

  fail: { run: ({ scanner, line }) => scanner.fail(`fail: ${scanner.rest()}`, line.mnemonicStart) },
  opt: { run: opt },
  setdp: { run: setdp },
  org: { run: org },
};
