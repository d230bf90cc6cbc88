// The table of the absolute dialect's directives, with those for names, conditions and modules. The rest come from
// ../directives.ts, which RMA shares, and from data-directives.ts and pragma-lines.ts.
import { HEADER_SIZE, MAX_MODULE_SIZE, moduleHeader, SHORT_HEADER_SIZE } from '../../../../formats/os9/module';
import type { ListingControl } from '../assembly';
import { listingControl, sharedDirectives } from '../directives';
import type { Directive, Directives } from '../statement';
import type { AbsoluteAssembler } from './absolute-assembler';
import { DATA_DIRECTIVES } from './data-directives';
import { opt, pragma } from './pragma-lines';
import { SYNONYMS } from './synonyms';

const SHARED = sharedDirectives<AbsoluteAssembler>();

/** `mod` may leave out the entry and the storage size, as a device descriptor has neither. */
const SHORT_MOD_OPERANDS = 4;
const FULL_MOD_OPERANDS = 6;

/** name equ expression, or name set expression */
function definition(role: 'equ' | 'set'): Directive<AbsoluteAssembler> {
  return {
    ownsLabel: true,
    run(assembler) {
      const value = assembler.defineByExpression(role);
      assembler.showAddress(value.number);
    },
  };
}

/** Reads the operand of `ifdef` or `ifndef`, which is one name or several with `|` between them. */
function isAnyDefined(assembler: AbsoluteAssembler): boolean {
  const { scanner } = assembler;
  let isFound = false;
  do {
    const name = scanner.word();
    if (name === '') scanner.fail('bad operand: a name is missing');
    assembler.observer?.use(assembler.keyOf(name), name, scanner.position);
    if (assembler.isDefined(name)) isFound = true;
  } while (scanner.take('|'));
  return isFound;
}

/** name macro [noexpand] */
function macro(assembler: AbsoluteAssembler): void {
  SHARED.macro.run(assembler);
  const { text, operandStart } = assembler.line;
  if (assembler.isListed && /^noexpand\b/i.test(text.slice(operandStart)))
    assembler.warn('noexpand is ignored: the listing shows every expansion');
}

/**
 * spc [lines]: unlike the shared directive, this one takes a name from a later line, as no bytes depend on the count.
 */
function blankLines(assembler: AbsoluteAssembler): ListingControl {
  return { kind: 'space', lines: assembler.scanner.atEnd ? 1 : assembler.expression().number & 0xff };
}

/** org address */
function org(assembler: AbsoluteAssembler): void {
  assembler.counters.setOrigin(assembler.expression());
  assembler.defineLabel(assembler.counter);
  assembler.showAddress(assembler.output.data);
}

/** setdp page: says which page the DP register selects, so that addresses in that page get the direct form. */
function setdp(assembler: AbsoluteAssembler): void {
  assembler.directPage = assembler.knownNumber() & 0xff;
}

/** mod size,name,type,attributes[,entry,storage]: starts a module, and emits its header. */
function mod(assembler: AbsoluteAssembler): void {
  const { scanner, line, output, counters } = assembler;
  if (output.module) assembler.error('bad mnemonic: the module before this one has no emod', line.mnemonicStart);
  counters.beginModule();
  assembler.showAddress(0);
  assembler.defineLabel(assembler.counter);

  const operands: number[] = [];
  do {
    operands.push(assembler.expression().number);
  } while (scanner.take(','));
  if (operands.length !== SHORT_MOD_OPERANDS && operands.length !== FULL_MOD_OPERANDS)
    scanner.fail('bad operand: mod takes size,name,type,attributes,entry,storage', line.operandStart);

  const [size, nameOffset, typeLanguage, attributesRevision, entry, storage] = operands;
  const header = moduleHeader({ size, nameOffset, typeLanguage, attributesRevision, entry, storage });
  const headerSize = operands.length === FULL_MOD_OPERANDS ? HEADER_SIZE : SHORT_HEADER_SIZE;
  assembler.emitBytes(header.subarray(0, headerSize));
}

/** emod: emits the CRC, which ends the module. */
function emod(assembler: AbsoluteAssembler): void {
  const { scanner, line, output, counters } = assembler;
  if (!output.module) return scanner.fail('bad mnemonic: emod without mod', line.mnemonicStart);
  const { start } = output.module;
  counters.endModule(start);
  if (output.bytes.length - start > MAX_MODULE_SIZE)
    assembler.error('value out of range: the module takes more than 65,535 bytes', line.mnemonicStart);
}

/** end [entry]: only a Disk BASIC binary records the entry. */
function end(assembler: AbsoluteAssembler): void {
  const { output, scanner } = assembler;
  if (output.format === 'decb' && !scanner.atEnd) output.entry = assembler.expression().number;
  assembler.endAssembly();
}

function refuseMissing({ scanner, line }: AbsoluteAssembler): void {
  scanner.fail(`bad mnemonic: Ferrite lacks lwasm's ${line.mnemonic}`, line.mnemonicStart);
}

function refuseSections({ scanner, line }: AbsoluteAssembler): void {
  const reason = `${line.mnemonic} needs lwlink's object files; for separate assembly use RMA's psect`;
  scanner.fail(`bad mnemonic: ${reason}`, line.mnemonicStart);
}

const BY_MAIN_NAME: Directives<AbsoluteAssembler> = {
  ...SHARED,
  ...DATA_DIRECTIVES,
  equ: definition('equ'),
  set: definition('set'),
  struct: { ownsLabel: true, run: (assembler) => assembler.structures.begin(assembler) },
  endstruct: { ownsLabel: true, run: (assembler) => assembler.structures.end(assembler) },
  macro: { ...SHARED.macro, run: macro },

  ifdef: { block: 'if', run: isAnyDefined },
  ifndef: { block: 'if', run: (assembler) => !isAnyDefined(assembler) },
  // lwasm reads a source only once, so to lwasm the tests for the first and second pass are both always true.
  ifp1: { block: 'if', run: () => true },
  // Even a conditional that is refused must be known as one, or among skipped lines its endc would close another.
  ifpragma: { block: 'if', run: refuseMissing },

  org: { ownsLabel: true, run: org },
  setdp: { run: setdp },
  mod: { ownsLabel: true, run: mod },
  emod: { run: emod },
  end: { run: end },
  section: { run: refuseSections },

  opt: { run: opt },
  pragma: { run: pragma },
  spc: listingControl(blankLines),
  error: { run: ({ scanner, line }) => scanner.fail(scanner.rest(), line.mnemonicStart) },
  warning: { run: (assembler) => assembler.warn(assembler.scanner.rest(), assembler.line.mnemonicStart) },
};

/** These spellings are not in synonyms.ts, because the editor's reference describes them separately or not at all. */
const UNLISTED_SYNONYMS = {
  zmb: ['rzb'],
  equ: ['='],
  endstruct: ['ends'],
  error: ['fail'],
  ifpragma: ['ifopt', 'ifstr'],
  section: ['sect', '.area', 'endsect', 'endsection', 'export', 'import', 'extern', 'external', '.globl'],
};

function withSynonyms(directives: Directives<AbsoluteAssembler>): Directives<AbsoluteAssembler> {
  const all = { ...directives };
  for (const [name, synonyms = []] of [...Object.entries(SYNONYMS), ...Object.entries(UNLISTED_SYNONYMS)]) {
    for (const synonym of synonyms) all[synonym] = directives[name];
  }
  return all;
}

export const ABSOLUTE_DIRECTIVES = withSynonyms(BY_MAIN_NAME);
