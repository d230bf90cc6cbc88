// The directives of the absolute dialect that emit bytes or reserve room, beyond those that it shares with RMA.
import { latin1Bytes } from '../../../../common/bytes';
import { ifReadable, UserError } from '../../../../common/user-error';
import { dateBytes, FULL_DATE_SIZE } from '../../../../formats/os9/dates';
import { dataList, readFileName, stringConstant } from '../directives';
import type { Directive, Directives } from '../statement';
import type { AbsoluteAssembler } from './absolute-assembler';

/** [name] rmb count: reserves that many items, as a variable or as a field of the open struct. */
function reservation(itemSize: number): Directive<AbsoluteAssembler> {
  return {
    ownsLabel: true,
    run(assembler) {
      const { structures } = assembler;
      const { open } = structures;
      if (!open) assembler.defineVariable();
      const size = assembler.readCount('data') * itemSize;
      if (open) structures.addField(open, assembler, size);
      else assembler.reserve(size);
    },
  };
}

/** Makes a directive of a function that emits bytes. Such a directive cannot stand in a struct. */
function emitting(emit: (assembler: AbsoluteAssembler) => void): Directive<AbsoluteAssembler> {
  return {
    run(assembler) {
      assembler.requireDataAllowed();
      emit(assembler);
    },
  };
}

/** zmb count: emits that many items of zeros. */
function zeros(itemSize: number): Directive<AbsoluteAssembler> {
  return emitting((assembler) => assembler.emitFill(0, assembler.readCount() * itemSize));
}

/** fdbs word,...: emits words with their low bytes first. */
function swappedWords(assembler: AbsoluteAssembler): void {
  do {
    const { number } = assembler.expression();
    assembler.emitByte(number);
    assembler.emitByte(number >> 8);
  } while (assembler.scanner.take(','));
}

/** fill byte,count */
function fill(assembler: AbsoluteAssembler): void {
  const { number } = assembler.expression();
  assembler.scanner.expect(',', 'comma expected: fill takes byte,count');
  assembler.emitFill(number, assembler.readCount());
}

/** align unit[,byte] */
function align(assembler: AbsoluteAssembler): void {
  const { scanner, line, counters } = assembler;
  const unit = assembler.readCount();
  const filler = scanner.take(',') ? assembler.expression().number : 0;
  if (unit <= 0) scanner.fail('value out of range: align needs a number above 0', line.operandStart);
  assembler.emitFill(filler, counters.padding(unit));
}

/** dts: emits the time of assembly as C's `ctime` writes it, such as `Sun Mar  1 09:30:00 1987`. */
function dateText(assembler: AbsoluteAssembler): void {
  const [weekday, month, day, year, time] = assembler.options.now.toString().split(' ');
  const paddedDay = day.replace(/^0/, ' ');
  assembler.emitBytes(latin1Bytes(`${weekday} ${month} ${paddedDay} ${time} ${year}`));
}

/** dtb: emits the time of assembly as OS-9 keeps one. */
function dateInBytes(assembler: AbsoluteAssembler): void {
  assembler.emitBytes(dateBytes(assembler.options.now, FULL_DATE_SIZE));
}

/** includebin file[,start[,length]]: emits the bytes of a file. A negative start counts from the file's end. */
function includeBinary(assembler: AbsoluteAssembler): void {
  const file = readBinaryFile(assembler);
  const start = readOptionalCount(assembler, 'start', -file.length, file.length);
  const rest = file.subarray(start);
  const length = readOptionalCount(assembler, 'length', 0, rest.length);
  assembler.emitBytes(rest.subarray(0, length));
}

function readBinaryFile(assembler: AbsoluteAssembler): Uint8Array {
  const { includes, line, scanner } = assembler;
  const { position } = scanner;
  const isQuoted = scanner.next === '"' || scanner.next === "'";
  const name = readFileName(scanner, ',;');
  const plainPath = includes.find(name, line.file, []);
  const pathInImage = isQuoted ? undefined : readPathInImage(assembler, name);
  const path = pathInImage ?? plainPath;
  if (path === undefined) return scanner.fail(`can't open file: ${name} was not found`, position);
  try {
    return includes.files.read(path);
  } catch (error) {
    if (error instanceof UserError) scanner.fail(`can't open file: ${error.message}`, position);
    throw error;
  }
}

/** A comma after the name may belong to IMAGE,PATH. It does if there is such a file, and is otherwise left unread. */
function readPathInImage({ includes, line, scanner }: AbsoluteAssembler, image: string): string | undefined {
  const { position } = scanner;
  if (!scanner.take(',')) return undefined;
  const name = `${image},${scanner.until(',;')}`;
  const path = ifReadable(() => includes.find(name, line.file, []));
  if (path === undefined) scanner.position = position;
  return path;
}

function readOptionalCount(assembler: AbsoluteAssembler, what: string, min: number, max: number): number | undefined {
  const { scanner } = assembler;
  // After a comma and a blank, the rest is a comment, which earns the usual warning.
  if (!/^,\S/.test(scanner.text.slice(scanner.position))) return undefined;
  scanner.position++;
  const { position } = scanner;
  const number = assembler.readCount();
  if (number < min || number > max)
    scanner.fail(`value out of range: the ${what} is ${number}, and must be from ${min} to ${max}`, position);
  return number;
}

/** A last letter b, d or q stands for items of one, two or four bytes. */
export const DATA_DIRECTIVES: Directives<AbsoluteAssembler> = {
  rmb: reservation(1),
  rmd: reservation(2),
  rmq: reservation(4),
  zmb: zeros(1),
  zmd: zeros(2),
  zmq: zeros(4),
  fqb: dataList(4),
  fcn: stringConstant('zero'),
  fdbs: emitting(swappedWords),
  fill: emitting(fill),
  align: emitting(align),
  dts: emitting(dateText),
  dtb: emitting(dateInBytes),
  includebin: emitting(includeBinary),
};
