import { latin1Bytes } from '../../../../common/bytes';
import { ifReadable, UserError } from '../../../../common/user-error';
import { dateBytes } from '../../../../formats/os9/dates';
import { HEADER_SIZE, MAX_MODULE_SIZE, moduleHeader, SHORT_HEADER_SIZE } from '../../../../formats/os9/module';
import type { Directive } from '../assembler';
import { control, dataList, fileName, sharedDirectives, text, type Directives } from '../directives';
import type { AbsoluteAssembler } from './absolute-assembler';
import { opt, pragma } from './pragma-lines';

type Own = Directive<AbsoluteAssembler>;

const shared = sharedDirectives<AbsoluteAssembler>();

const reserve = (unit: number): Own => ({
  ownsLabel: true,
  run: (assembler) => void assembler.reserve(() => assembler.amount('data') * unit),
});
/** A directive that gives bytes, and so cannot stand in a struct. */
const data = (emit: (assembler: AbsoluteAssembler) => void): Own => ({
  run(assembler) {
    assembler.admitData();
    emit(assembler);
  },
});
const zeros = (unit: number): Own => data((assembler) => assembler.emitFill(0, assembler.amount() * unit));
const stamp = (bytesOf: (now: Date) => Iterable<number>): Own =>
  data((assembler) => {
    for (const byte of bytesOf(assembler.options.now)) assembler.emitByte(byte);
  });
/** It must be known as a conditional even so, or its `endc` would close another one among skipped lines. */
const absentConditional: Own = {
  structure: 'if',
  run: ({ scanner, line }) => scanner.fail(`bad mnemonic: Ferrite lacks lwasm's ${line.mnemonic}`, line.mnemonicStart),
};
const needsLinker: Own = {
  run: ({ scanner, line }) =>
    scanner.fail(
      `bad mnemonic: ${line.mnemonic} needs lwlink's object files; for separate assembly use RMA's psect`,
      line.mnemonicStart,
    ),
};

const definition = (role: 'equ' | 'set'): Own => ({
  ownsLabel: true,
  run: (assembler) => assembler.showAddress(assembler.defineByExpression(role).number),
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

function binaryFile(assembler: AbsoluteAssembler): Uint8Array {
  const { includes, line, scanner } = assembler;
  const { position } = scanner;
  const isQuoted = scanner.next === '"' || scanner.next === "'";
  let name = fileName(assembler, ',;');
  let path = includes.find(name, line.file, []);
  // The comma of IMAGE,PATH starts no slice.
  if (!isQuoted && scanner.next === ',') {
    const nameEnd = scanner.position;
    scanner.position++;
    const inImage = `${name},${scanner.until(',;')}`;
    const found = ifReadable(() => includes.find(inImage, line.file, []));
    if (found === undefined) scanner.position = nameEnd;
    else [name, path] = [inImage, found];
  }
  try {
    return includes.files.read(path ?? scanner.fail(`can't open file: ${name} was not found`, position));
  } catch (error) {
    if (error instanceof UserError) scanner.fail(`can't open file: ${error.message}`, position);
    throw error;
  }
}

/** The part of a file that `,start,length` asks for. A negative start counts from the end. */
function slice(assembler: AbsoluteAssembler, file: Uint8Array): Uint8Array {
  const { scanner } = assembler;
  const next = (what: string, least: number, most: number): number | undefined => {
    // After a comma and a blank, the rest is a comment, which earns the usual warning.
    if (!/^,\S/.test(scanner.text.slice(scanner.position))) return undefined;
    scanner.position++;
    const { position } = scanner;
    const number = assembler.amount();
    if (number < least || number > most)
      scanner.fail(`value out of range: the ${what} is ${number}, and must be from ${least} to ${most}`, position);
    return number;
  };
  const rest = file.subarray(next('start', -file.length, file.length));
  return rest.subarray(0, next('length', 0, rest.length));
}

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
  ifpragma: absentConditional,
  opt,
  pragma,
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

  fdbs: data((assembler) => {
    do {
      const { number } = assembler.expression();
      assembler.emitByte(number);
      assembler.emitByte(number >> 8);
    } while (assembler.scanner.take(','));
  }),

  fill: data((assembler) => {
    const { number } = assembler.expression();
    assembler.scanner.expect(',', 'comma expected: fill takes byte,count');
    assembler.emitFill(number, assembler.amount());
  }),

  align: data((assembler) => {
    const { scanner } = assembler;
    const unit = assembler.amount();
    const filler = scanner.take(',') ? assembler.expression().number : 0;
    if (unit <= 0) scanner.fail('value out of range: align needs a number above 0', assembler.line.operandStart);
    assembler.emitFill(filler, assembler.counters.padding(unit));
  }),

  includebin: data((assembler) => {
    for (const byte of slice(assembler, binaryFile(assembler))) assembler.emitByte(byte);
  }),

  macro: {
    ...shared.macro,
    run(assembler) {
      shared.macro.run(assembler);
      if (assembler.isListed && /^noexpand\b/i.test(assembler.line.text.slice(assembler.line.operandStart)))
        assembler.warn('noexpand is ignored: the listing shows every expansion');
    },
  },

  spc: control((assembler) => ({
    kind: 'space',
    lines: assembler.scanner.atEnd ? 1 : assembler.expression().number & 0xff,
  })),

  org: {
    ownsLabel: true,
    run(assembler) {
      assembler.counters.origin(assembler.expression());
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
      assembler.counters.endModule(start);
      if (output.bytes.length - start > MAX_MODULE_SIZE)
        assembler.error('value out of range: the module takes more than 65,535 bytes', line.mnemonicStart);
    },
  },

  end: {
    run(assembler) {
      if (assembler.output.format === 'decb' && !assembler.scanner.atEnd)
        assembler.output.entry = assembler.expression().number;
      assembler.endAssembly();
    },
  },

  error: { run: ({ scanner, line }) => scanner.fail(scanner.rest(), line.mnemonicStart) },
  warning: { run: (assembler) => assembler.warn(assembler.scanner.rest(), assembler.line.mnemonicStart) },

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
  ifpragma: 'ifopt ifstr',
  nam: '.module',
  section: 'sect .area endsect endsection export import extern external .globl',
};

export const ABSOLUTE_DIRECTIVES: Directives<AbsoluteAssembler> = {
  ...PRIMARY,
  ...Object.fromEntries(
    Object.entries(SYNONYMS).flatMap(([name, others]) => others.split(' ').map((other) => [other, PRIMARY[name]])),
  ),
};
