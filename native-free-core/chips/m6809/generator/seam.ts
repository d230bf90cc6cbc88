// The seam between the instructions and memory. The rest of the interpreter's text reaches the guest's memory only
// through these functions, and this file writes them for each form of the interpreter:
//
//   prepareFetch()                             comes before the first instruction of a slice
//   mustPrepareFetch()                         tells whether it must also come before the next
//   readCode(address)                          gives a byte of the instruction
//   read(address), readWord(address)           give data; a word has its high byte first
//   write(address, v), writeWord(address, v)   store the low 8 or 16 bits of v
//   locate(address)                            gives the index of an address in `marks` and `costs`
import { Mark } from '../cpu';
import { MAX_INSTRUCTION_BYTES } from '../instructions';
import { NO_CODE_PAGE, PAGE_TABLE_SHIFT, SPARE_SPACE, type Addressing, type Form } from '../workspace';
import { halt, wrap } from './primitives';

/**
 * An I/O handler reads the time from the cell for `left`, and ends the slice by clearing that cell. The other locals
 * are saved too, since a value that had to outlast a call would be kept out of the host's registers everywhere.
 */
function callingHost(statements: string): string {
  return `saveLocals(); ${statements} loadLocals();`;
}

const ENTRY_BYTES = 1 << PAGE_TABLE_SHIFT;
const LAST_WHOLE_FIT = ENTRY_BYTES - MAX_INSTRUCTION_BYTES;

const GATHER_INSTRUCTION = Array.from(
  { length: MAX_INSTRUCTION_BYTES },
  (_, index) => `ea = ${wrap(`pc + ${index}`)}; ram[base + ea] = ram[locate(ea)];`,
).join(' ');

/**
 * The paged form fetches from `base` as the flat one does, and looks in the page table only when PC leaves the entry
 * that `base` came from. An instruction that might run on into the next entry is first copied to the spare space.
 */
const PAGED_FETCHING = `
  function mustPrepareFetch() { return (pc ^ codePage) > ${LAST_WHOLE_FIT}; }
  function prepareFetch() {
    if ((pc & ${ENTRY_BYTES - 1}) > ${LAST_WHOLE_FIT}) {
      codePage = ${NO_CODE_PAGE};
      base = ${SPARE_SPACE};
      ${GATHER_INSTRUCTION}
    } else {
      codePage = pc & ${-ENTRY_BYTES};
      base = pageTable[pc >> ${PAGE_TABLE_SHIFT}];
    }
  }`;

/** `storeByte` is `write` without the debugger's check. */
const BYTES: Record<Addressing, string> = {
  flat: `
    function locate(address) { return address; }
    function mustPrepareFetch() { return 0; }
    function prepareFetch() {}
    function read(address) { return ram[base + address]; }
    function storeByte(address, value) { ram[base + address] = value; }`,

  paged: `
    function locate(address) { return pageTable[address >> ${PAGE_TABLE_SHIFT}] + address; }
    ${PAGED_FETCHING}
    function read(address) {
      let value;
      if (address < ioStart) value = ram[locate(address)];
      else { ${callingHost('value = readIo(address) & 0xff;')} }
      return value;
    }
    function storeByte(address, value) {
      if (address < ioStart) ram[locate(address)] = value;
      else { ${callingHost('writeIo(address, value & 0xff);')} }
    }`,
};

const WATCH = `if ((marks[locate(address)] & ${Mark.watched}) !== 0) { ${halt('watchpoint')} }`;

const WORDS_BY_BYTES = `
  function readWord(address) { return (read(address) << 8) | read((address + 1) & 0xffff); }
  function writeWord(address, value) { write(address, value >> 8); write((address + 1) & 0xffff, value); }`;

/**
 * Nearly every word lies in RAM under one entry of the page table, and then one look-up serves both its bytes. Any
 * other word goes byte by byte through `load` and `store`, which are `read` and `write` out of line.
 */
const PAGED_WORDS = `
  function isWholeInRam(address) { return address + 1 < ioStart && (address & 0xff) !== 0xff; }
  function readWord(address) {
    let value;
    if (isWholeInRam(address)) {
      const offset = locate(address);
      value = (ram[offset] << 8) | ram[offset + 1];
    } else { ${callingHost('value = (load(address) << 8) | load((address + 1) & 0xffff);')} }
    return value;
  }
  function writeWord(address, value) {
    if (isWholeInRam(address)) {
      const offset = locate(address);
      ram[offset] = value >> 8;
      ram[offset + 1] = value;
    } else { ${callingHost('store(address, value >> 8); store((address + 1) & 0xffff, value);')} }
  }`;

export function seamText({ addressing, isProbing }: Form): string {
  return `${BYTES[addressing]}
    function readCode(address) { return ram[base + address]; }
    function write(address, value) { ${isProbing ? WATCH : ''} storeByte(address, value); }
    ${addressing === 'paged' && !isProbing ? PAGED_WORDS : WORDS_BY_BYTES}`;
}
