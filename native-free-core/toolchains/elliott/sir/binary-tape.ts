// A tape that loads under the initial instructions, checks its sum, and starts its program.
import {
  INITIAL_ENTRY,
  INITIAL_START,
  INITIAL_TARGET,
  initialTape,
} from '../../../chips/elliott903/initial-instructions';
import { Fn, MODULE, order, WORD_MASK } from '../../../chips/elliott903/words';
import { assembleSir, storeOf, type SirAssembly } from './assemble';
import LOADER from './loader.sir?raw';

const RUNOUT = new Array<number>(30).fill(0);
const IS_ADDRESS = 16;
/** S and B of level 1, which the loader itself is using. */
const FIRST_LOADABLE = 2;

const rowsOf = (word: number, flag = 0): number[] => [((word >> 14) & 15) | flag, (word >> 7) & 127, word & 127];

/** No tape can set these words. */
export const isUnloadable = (address: number): boolean =>
  address < FIRST_LOADABLE || (address >= INITIAL_TARGET && address < MODULE);

let assembled: SirAssembly | undefined;
const assembleLoader = (): SirAssembly => (assembled ??= assembleSir([{ file: 'loader.sir', text: LOADER }]));

/** Whether a machine that has stopped at this address is in the loader, which has found the wrong sum. */
export function hasFailedSumCheck(store: Int32Array, address: number): boolean {
  const { names, words } = assembleLoader();
  return (
    address === names.find(({ name }) => name === 'BAD')?.value &&
    words.every((word) => word.kind !== 'instruction' || word.address > address || store[word.address] === word.value)
  );
}

export function binaryTape(assembly: SirAssembly): Uint8Array {
  const loader = assembleLoader();
  const loaderStart = loader.words[0].address;
  const store = storeOf(assembly);
  const used = [...new Set(assembly.words.map(({ address }) => address))]
    .filter((address) => !isUnloadable(address))
    .sort((left, right) => left - right);
  const isUnderLoader = (address: number): boolean => address >= loaderStart && address < MODULE;

  let [sum, next] = [0, -1];
  const body = used
    .filter((address) => !isUnderLoader(address))
    .flatMap((address) => {
      const isApart = address !== next;
      [sum, next] = [sum + store[address] + (isApart ? address : 0), address + 1];
      return [...(isApart ? rowsOf(address, IS_ADDRESS) : []), ...rowsOf(store[address])];
    });
  // Only a modified jump reaches another module, and that takes all three words before the initial instructions.
  const { start = INITIAL_TARGET } = assembly;
  const entry =
    start < MODULE ? [order(Fn.jump, start)] : [order(Fn.loadB, INITIAL_TARGET + 2), order(Fn.jump, 0, true), start];
  // Words that lie where the loader does come last, through the initial instructions again.
  const needsMore = start >= MODULE || used.some(isUnderLoader);
  const last = Array.from(
    { length: INITIAL_START - loaderStart },
    (_, index) =>
      (loaderStart + index < INITIAL_TARGET
        ? store.at(loaderStart + index)
        : entry.at(loaderStart + index - INITIAL_TARGET)) ?? 0,
  );
  return Uint8Array.from([
    ...RUNOUT,
    ...initialTape([...storeOf(loader).subarray(loaderStart)]),
    ...body,
    ...rowsOf(0, IS_ADDRESS),
    ...rowsOf(sum & WORD_MASK),
    ...rowsOf(needsMore ? order(Fn.jump, INITIAL_ENTRY) : entry[0]),
    ...(needsMore ? initialTape(last) : []),
    ...RUNOUT,
  ]);
}
