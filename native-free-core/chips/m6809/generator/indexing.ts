// The text that finds an indexed instruction's effective address, `ea`, from its postbyte (see postbytes.ts).
import type { Processor } from '../instructions';
import { decodePostbyte, INDEX_REGISTER_SHIFT, LONG_FORM, type IndexedMode } from '../postbytes';
import { indexingTime } from '../timing';
import { Cell } from '../workspace';
import { advance, get, ILLEGAL, signedByte, spend, switchCases, wrap } from './primitives';

const offsetFrom = (register: string, offset: string): string => `ea = ${wrap(`${get(register)} + ${offset}`)};`;

/** Finds the address before any indirection. */
function addressOf({ form, register }: IndexedMode): string {
  const noOffset = `ea = ${get(register)};`;
  switch (form) {
    case 'noOffset':
      return noOffset;
    case 'increment':
      return noOffset + advance(register, 1);
    case 'incrementTwice':
      return noOffset + advance(register, 2);
    case 'decrement':
      return advance(register, -1) + noOffset;
    case 'decrementTwice':
      return advance(register, -2) + noOffset;
    case 'a':
    case 'b':
    case 'e':
    case 'f':
      return offsetFrom(register, signedByte(form));
    case 'd':
    case 'w':
      return offsetFrom(register, get(form));
    case 'offset5':
      return offsetFrom(register, '((m << 27) >> 27)');
    case 'offset8':
      return offsetFrom(register, signedByte('fetchByte()'));
    case 'offset16':
      return offsetFrom(register, 'fetchWord()');
    // A relative offset counts from the end of the instruction, so the offset is fetched before PC is read.
    case 'relative8':
      return `r = fetchByte(); ${offsetFrom('pc', signedByte('r'))}`;
    case 'relative16':
      return `r = fetchWord(); ${offsetFrom('pc', 'r')}`;
    case 'extended':
      return 'ea = fetchWord();';
  }
}

/** Gives a case for each postbyte that is not a five-bit offset. Only an indirect mode goes on after the switch. */
function longFormCases(processor: Processor): string {
  const cases: [number, string][] = [];
  for (let postbyte = LONG_FORM; postbyte <= 0xff; postbyte++) {
    const mode = decodePostbyte(postbyte, processor);
    if (!mode) continue;
    const exit = mode.isIndirect ? 'break;' : 'break addressing;';
    cases.push([postbyte, `${addressOf(mode)} ${spend(processor, indexingTime(mode))} ${exit}`]);
  }
  return switchCases(cases);
}

/**
 * The text lies at the end of a block with the label `addressing`. The five-bit offset is by far the commonest mode, so
 * it is tried first, and needs no jump: the cells of X, Y, U and S are in the order of their codes.
 */
export function indexedAddress(processor: Processor): string {
  const register = `cells[${Cell.x} + (m >> ${INDEX_REGISTER_SHIFT})]`;
  const shortForm: IndexedMode = { form: 'offset5', register, isIndirect: false };
  return `
    m = fetchByte();
    if (m < ${LONG_FORM}) { ${addressOf(shortForm)} ${spend(processor, indexingTime(shortForm))} break addressing; }
    switch (m) { ${longFormCases(processor)} default: ${ILLEGAL} }
    ea = readWord(ea);`;
}
