// A tape that loads under the initial instructions, checks its sum, and starts its program.
import { INITIAL_ENTRY, INITIAL_START, INITIAL_TARGET, initialTape } from '../machine/initial-instructions';
import { Fn, MODULE, order, WORD_MASK } from '../words';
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

export function binaryTape(assembly: SirAssembly): Uint8Array {
  const loader = assembleSir([{ file: 'loader.sir', text: LOADER }]);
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
  // A jump from module 0 cannot reach another, so a program that starts there is left stopped.
  const { start = MODULE } = assembly;
  const entry = order(Fn.jump, start < MODULE ? start : INITIAL_TARGET);
  // Words that lie where the loader does come last, through the initial instructions again.
  const needsMore = start >= MODULE || used.some(isUnderLoader);
  const last = Array.from({ length: INITIAL_START - loaderStart }, (_, index) =>
    loaderStart + index === INITIAL_TARGET ? entry : (store.at(loaderStart + index) ?? 0),
  );
  return Uint8Array.from([
    ...RUNOUT,
    ...initialTape([...storeOf(loader).subarray(loaderStart)]),
    ...body,
    ...rowsOf(0, IS_ADDRESS),
    ...rowsOf(sum & WORD_MASK),
    ...rowsOf(needsMore ? order(Fn.jump, INITIAL_ENTRY) : entry),
    ...(needsMore ? initialTape(last) : []),
    ...RUNOUT,
  ]);
}
