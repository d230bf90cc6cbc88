import { latin1Bytes } from '../../../common/bytes';
import { UserError } from '../../../common/user-error';
import { dateBytes } from '../../formats/dates';
import { HEADER_SIZE, MAX_MODULE_SIZE, moduleHeader, SHORT_HEADER_SIZE } from '../../formats/module';
import type { Directive } from '../assembler';
import { dataList, fileName, sharedDirectives, text, type Directives } from '../directives';
import type { AbsoluteAssembler } from './absolute-assembler';
import { applyPragma } from './pragmas';

type Own = Directive<AbsoluteAssembler>;

const shared = sharedDirectives<AbsoluteAssembler>();

const reserve = (unit: number): Own => ({
  ownsLabel: true,
  run: (assembler) => void assembler.reserve(() => assembler.amount(assembler.output.module ? 'data' : 'code') * unit),
});
const zeros = (unit: number): Own => ({ run: (assembler) => assembler.emitFill(0, assembler.amount() * unit) });
const stamp = (bytesOf: (now: Date) => Iterable<number>): Own => ({
  run(assembler) {
    for (const byte of bytesOf(assembler.options.now)) assembler.emitByte(byte);
  },
});
const ignored: Own = { run: ({ scanner }) => void scanner.rest() };
const needsLinker: Own = {
  run: ({ scanner, line }) =>
    scanner.fail(
      `bad mnemonic: ${line.mnemonic} needs lwlink's object files; for separate assembly use RMA's psect`,
      line.mnemonicStart,
    ),
};

const definition = (role: 'equ' | 'set'): Own => ({
  ownsLabel: true,
  run(assembler) {
    assembler.requireLabel();
    const value = assembler.definedValue();
    assembler.defineLabel(value, role);
    assembler.showAddress(value.number);
  },
});

const ifDefined = (wanted: boolean): Own => ({
  structure: 'if',
  run(assembler) {
    const { scanner } = assembler;
    let defined = false;
    do defined = assembler.isDefined(scanner.word() || scanner.fail('bad operand: a name is missing')) || defined;
    while (scanner.take('|'));
    return defined === wanted;
  },
});

const OWN = {
  fqb: dataList<AbsoluteAssembler>(4),
  fcn: text<AbsoluteAssembler>('zero'),
  rmb: reserve(1),
  rmd: reserve(2),
  rmq: reserve(4),
  zmb: zeros(1),
  zmd: zeros(2),
  zmq: zeros(4),
  equ: definition('equ'),
  set: definition('set'),
  ifdef: ifDefined(true),
  ifndef: ifDefined(false),
  // There is no first pass to speak of, so both are always true.
  ifp1: { structure: 'if', run: () => true },
  opt: ignored,
  section: needsLinker,

  /** The time of assembly, as C's `ctime` writes it and as OS-9's six bytes. */
  dts: stamp((now) =>
    latin1Bytes(
      now
        .toString()
        .replace(
          /^(\w+ \w+) 0?(\d+) (\d+) (\S+).*/,
          (_all, start: string, day: string, year: string, time: string) =>
            `${start} ${day.padStart(2)} ${time} ${year}`,
        ),
    ),
  ),
  dtb: stamp((now) => dateBytes(now, 6)),

  fdbs: {
    run(assembler) {
      do {
        const { number } = assembler.expression();
        assembler.emitByte(number);
        assembler.emitByte(number >> 8);
      } while (assembler.scanner.take(','));
    },
  },

  fill: {
    run(assembler) {
      const { number } = assembler.expression();
      assembler.scanner.expect(',', 'comma expected: fill takes byte,count');
      assembler.emitFill(number, assembler.amount());
    },
  },

  align: {
    run(assembler) {
      const { scanner, output } = assembler;
      const unit = assembler.amount();
      const filler = scanner.take(',') ? assembler.expression().number : 0;
      if (unit <= 0) scanner.fail('value out of range: align needs a number above 0', assembler.line.operandStart);
      assembler.emitFill(filler, (unit - (output.code % unit)) % unit);
    },
  },

  includebin: {
    run(assembler) {
      const { includes, line, scanner } = assembler;
      const name = fileName(assembler);
      const path =
        includes.find(name, line.file, []) ?? scanner.fail(`can't open file: ${name} was not found`, line.operandStart);
      try {
        for (const byte of includes.files.read(path)) assembler.emitByte(byte);
      } catch (error) {
        if (error instanceof UserError) scanner.fail(`can't open file: ${error.message}`, line.operandStart);
        throw error;
      }
    },
  },

  org: {
    ownsLabel: true,
    run(assembler) {
      assembler.origin(assembler.expression());
      assembler.defineLabel(assembler.counter);
      assembler.showAddress(assembler.output.data);
    },
  },

  setdp: {
    run(assembler) {
      assembler.directPage = assembler.knownNumber() & 0xff;
    },
  },

  mod: {
    ownsLabel: true,
    run(assembler) {
      const { scanner, line, output } = assembler;
      if (output.module) assembler.error('bad mnemonic: the module before this one has no emod', line.mnemonicStart);
      assembler.beginModule();
      assembler.defineLabel(assembler.counter);
      const fields: number[] = [];
      do fields.push(assembler.expression().number);
      while (scanner.take(','));
      if (fields.length !== 4 && fields.length !== 6)
        scanner.fail('bad operand: mod takes size,name,type,attributes,entry,storage', line.operandStart);
      const [size, nameOffset, typeLanguage, attributesRevision, entry, storage] = fields;
      const header = moduleHeader({ size, nameOffset, typeLanguage, attributesRevision, entry, storage });
      for (const byte of header.subarray(0, fields.length === 6 ? HEADER_SIZE : SHORT_HEADER_SIZE))
        assembler.emitByte(byte);
    },
  },

  emod: {
    run(assembler) {
      const { scanner, line, output } = assembler;
      const { start } = output.module ?? scanner.fail('bad mnemonic: emod without mod', line.mnemonicStart);
      output.endModule(start);
      if (output.bytes.length - start > MAX_MODULE_SIZE)
        assembler.error('value out of range: the module takes more than 65,535 bytes', line.mnemonicStart);
    },
  },

  end: {
    run(assembler) {
      if (assembler.output.format === 'decb' && !assembler.scanner.atEnd)
        assembler.output.entry = assembler.expression().number;
      assembler.reader.endFile();
    },
  },

  error: { run: ({ scanner, line }) => scanner.fail(scanner.rest(), line.mnemonicStart) },
  warning: { run: (assembler) => assembler.warn(assembler.scanner.rest(), assembler.line.mnemonicStart) },

  pragma: {
    run({ scanner, pragmas }) {
      do {
        const { position } = scanner;
        const name = scanner.word();
        if (!applyPragma(pragmas, name)) scanner.fail(`bad option: there is no pragma "${name}"`, position);
      } while (scanner.take(','));
    },
  },

  struct: { ownsLabel: true, run: (assembler) => assembler.structures.begin(assembler) },
  endstruct: { ownsLabel: true, run: (assembler) => assembler.structures.end(assembler) },
} satisfies Directives<AbsoluteAssembler>;

const PRIMARY: Directives<AbsoluteAssembler> = { ...shared, ...OWN };

const SYNONYMS = {
  fcb: '.db .byte',
  fdb: '.dw .word',
  fqb: '.quad .4byte',
  fcc: '.ascii .str',
  fcn: '.asciz .strz fcz',
  fcs: '.ascis .strs',
  rmb: '.blkb .ds .rs',
  zmb: 'rzb bsz fzb',
  equ: '=',
  ifne: 'if',
  ifp1: 'ifp2',
  endc: 'endif',
  use: 'include incl lib',
  pag: 'page',
  endstruct: 'ends',
  error: 'fail',
  opt: '.module',
  section: 'sect .area endsect endsection export import extern external .globl',
};

export const ABSOLUTE_DIRECTIVES: Directives<AbsoluteAssembler> = {
  ...PRIMARY,
  ...Object.fromEntries(
    Object.entries(SYNONYMS).flatMap(([name, others]) => others.split(' ').map((other) => [other, PRIMARY[name]])),
  ),
};
