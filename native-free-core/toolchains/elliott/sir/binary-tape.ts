// Punches an assembled SIR program as a tape that loads itself on an Elliott 903, checks its sum, and starts the
// program. The machine's boot ROM, the initial instructions, can only load words just below itself. So the tape has
// these parts:
//
//   blank tape
//   the loader (loader.sir)   in the initial instructions' form, of four rows to a word
//   the program               three rows to a word; a word with IS_ADDRESS in its first row says where the next ones go
//   address 0                 which ends the program
//   the checksum              the sum of all the words and addresses
//   a jump                    which the loader obeys: to the program, or back to the initial instructions for...
//   the tail, if needed       the words that belong where the loader was, and the jump to the program
//   blank tape
import { INITIAL_ENTRY, INITIAL_TARGET, initialTape, rowsOfWord } from '../../../chips/elliott903/initial-instructions';
import { Fn, MODULE, order, WORD_MASK } from '../../../chips/elliott903/words';
import { assembleSir, storeOf, type SirAssembly } from './assemble';
import LOADER from './loader.sir?raw';

const BLANK_TAPE = new Array<number>(30).fill(0);
const IS_ADDRESS = 0x10;
/** Words 0 and 1 are the registers S and B, which the loader itself is using. */
const FIRST_LOADABLE = 2;

function addressRows(address: number): number[] {
  const [first, ...rest] = rowsOfWord(address);
  return [first | IS_ADDRESS, ...rest];
}

/** No tape can set the registers, the initial instructions, or the three words that those load and enter. */
export function isUnloadable(address: number): boolean {
  return address < FIRST_LOADABLE || (address >= INITIAL_TARGET && address < MODULE);
}

let assembledLoader: SirAssembly | undefined;

function assembleLoader(): SirAssembly {
  assembledLoader ??= assembleSir([{ file: 'loader.sir', text: LOADER }]);
  return assembledLoader;
}

/** Whether a machine that has stopped at this address is in the loader, which has found the wrong sum. */
export function hasFailedSumCheck(store: Int32Array, address: number): boolean {
  const { names, words } = assembleLoader();
  if (address !== names.find(({ name }) => name === 'BAD')?.value) return false;
  // A program might stop at the same address, so the loader's code must still be there.
  const code = words.filter((word) => word.kind === 'instruction' && word.address <= address);
  return code.every((word) => store[word.address] === word.value);
}

/** Gives the rows that the loader reads, up to and including the checksum. The addresses are in ascending order. */
function programRows(store: Int32Array, addresses: readonly number[]): number[] {
  const rows: number[] = [];
  let sum = 0;
  let nextAddress: number | undefined;
  for (const address of addresses) {
    if (address !== nextAddress) {
      rows.push(...addressRows(address));
      sum += address;
    }
    rows.push(...rowsOfWord(store[address]));
    sum += store[address];
    nextAddress = address + 1;
  }
  rows.push(...addressRows(0), ...rowsOfWord(sum & WORD_MASK));
  return rows;
}

/** Gives the three words at INITIAL_TARGET that start the program. Only a modified jump reaches another 8K module. */
function entryWords(start: number): number[] {
  if (start < MODULE) return [order(Fn.jump, start), 0, 0];
  return [order(Fn.loadB, INITIAL_TARGET + 2), order(Fn.jump, 0, true), start];
}

/** The tail overwrites the whole loader, with the program's words or with zeros. */
function tailRows(store: Int32Array, loaderStart: number, start: number): number[] {
  const words: number[] = [];
  for (let address = loaderStart; address < INITIAL_TARGET; address++) words.push(store.at(address) ?? 0);
  return initialTape([...words, ...entryWords(start)]);
}

export function binaryTape(assembly: SirAssembly): Uint8Array {
  const loader = assembleLoader();
  const loaderStart = loader.words[0].address;
  const loaderRows = initialTape([...storeOf(loader).subarray(loaderStart)]);

  const { start = INITIAL_TARGET } = assembly;
  const store = storeOf(assembly);
  const used = [...new Set(assembly.words.map(({ address }) => address))]
    .filter((address) => !isUnloadable(address))
    .sort((left, right) => left - right);
  const clearOfLoader = used.filter((address) => address < loaderStart || address >= MODULE);
  const needsTail = start >= MODULE || clearOfLoader.length < used.length;

  return Uint8Array.from([
    ...BLANK_TAPE,
    ...loaderRows,
    ...programRows(store, clearOfLoader),
    ...rowsOfWord(order(Fn.jump, needsTail ? INITIAL_ENTRY : start)),
    ...(needsTail ? tailRows(store, loaderStart, start) : []),
    ...BLANK_TAPE,
  ]);
}
