// Chooses the size of operands that depend on the sizes of other instructions. To give lwasm's bytes it must make
// lwasm's choices: close every size that is certain or safely near, and when no more are, make the first open one wide and go on.
import type { Base, Value } from '../value';

/** Direct or extended; an offset from a register; or a distance from the program counter. */
export type SizeKind = 'address' | 'offset' | 'relative';

/** An instruction whose size is open. It is laid out at its widest meanwhile. */
export interface OpenSize {
  /** Its place among all the instructions that have a choice. */
  site: number;
  /** With every open size at its widest. For a relative address, the distance. */
  value: Value;
  kind: SizeKind;
  /** lwasm keeps no upper bound for an lea, so a distance that spans an open one is never safely near. */
  bounded: boolean;
  /** The size, in bits, that a final value gets. */
  choose: (value: number) => number;
}

export const WIDEST = 16;
/** How near a relative address must be for a byte to be taken before the distance is final. */
const SAFELY_NEAR = 100;
/** Each round of settling costs further passes. After so many, a value that is still unsure gets the widest form. */
const MAX_ROUNDS = 64;

/** Sums over the start of a list whose items change. */
class PrefixSums {
  private readonly tree: Int32Array;

  constructor(length: number) {
    this.tree = new Int32Array(length + 1);
  }

  add(index: number, amount: number): void {
    for (let node = index + 1; node < this.tree.length; node += node & -node) this.tree[node] += amount;
  }

  before(index: number): number {
    let sum = 0;
    for (let node = index; node > 0; node -= node & -node) sum += this.tree[node];
    return sum;
  }
}

export class Sizes {
  /** By site. */
  readonly chosen: (number | undefined)[] = [];
  /** The sites whose size is valid, but may not be the one that lwasm gives. */
  private readonly doubtful = new Set<number>();
  private rounds = 0;
  private open: OpenSize[] = [];
  private sites = 0;
  private readonly stretches: Base[] = [];

  beginPass(): void {
    this.open = [];
    this.sites = 0;
  }

  get openCount(): number {
    return this.open.length;
  }

  /** Whether the size that `next` has just given may differ from lwasm's. */
  get isDoubtful(): boolean {
    return this.doubtful.has(this.sites - 1);
  }

  /** Stands for what the open instructions so far may save. */
  stretch(index = this.open.length): Base {
    return (this.stretches[index] ??= { kind: 'stretch', index });
  }

  /** The size of the next instruction that has a choice. */
  next({ value, kind, bounded, choose }: Omit<OpenSize, 'site'>, firstPass: boolean): number {
    const site = this.sites++;
    const chosen = this.chosen[site];
    if (chosen !== undefined) return chosen;
    if (firstPass && value.certainty === 'known' && value.terms.length === 0)
      return (this.chosen[site] = choose(value.number));
    this.chosen[site] = undefined;
    this.open.push({ site, value, kind, bounded, choose });
    return WIDEST;
  }

  /**
   * Closes open sizes, and returns the function that brings a value up to date with what they saved. A value that is
   * no sum of sizes, as after `align` or a division, needs another pass to catch up, so its size may stay open.
   */
  settle(): (value: Value) => number {
    const { open, chosen } = this;
    const isLastRound = ++this.rounds >= MAX_ROUNDS;
    const saved = new PrefixSums(open.length);
    const closed = new PrefixSums(open.length);
    const unbounded = new PrefixSums(open.length);
    open.forEach(({ bounded }, index) => unbounded.add(index, Number(!bounded)));
    const sum = ({ terms }: Value, amount: (index: number) => number): number =>
      terms.reduce(
        (total, { base, negative }) => total + (base.kind === 'stretch' ? (negative ? -1 : 1) * amount(base.index) : 0),
        0,
      );
    const current = (value: Value): number => value.number - sum(value, (index) => saved.before(index));
    /** How many open sizes it includes; negative if they count against it. */
    const doubtOf = (value: Value): number => sum(value, (index) => index - closed.before(index));

    const close = (index: number, bits: number): void => {
      chosen[open[index].site] = bits;
      saved.add(index, 2 - (bits >> 3));
      closed.add(index, 1);
      unbounded.add(index, -Number(!open[index].bounded));
    };
    const tryToClose = (index: number): boolean => {
      const { site, value, kind, bounded, choose } = open[index];
      if (chosen[site] !== undefined || value.certainty !== 'known') return false;
      const relative = kind === 'relative';
      const [number, doubt] = [current(value), doubtOf(value)];
      const spansItself = sum(value, (stretch) => Number(stretch > index));
      if (doubt === 0) close(index, choose(number));
      // An address is settled as soon as its page is sure.
      else if (kind === 'address' && number >> 8 === (number - 2 * doubt) >> 8) close(index, choose(number));
      else if (relative && doubt === -1 && spansItself < 0) close(index, choose(number + 1));
      else if (
        relative &&
        Math.abs(number - Math.min(spansItself, 0)) <= SAFELY_NEAR &&
        sum(value, (stretch) => unbounded.before(stretch)) === (bounded ? 0 : spansItself)
      )
        close(index, 8);
      else return false;
      return true;
    };

    for (let progress = true; progress;) {
      progress = false;
      for (let index = 0; index < open.length; index++) progress = tryToClose(index) || progress;
    }
    for (let index = 0; index < open.length; index++) {
      if (chosen[open[index].site] !== undefined || tryToClose(index)) continue;
      const { value, kind, choose } = open[index];
      const relative = kind === 'relative';
      if (value.certainty !== 'known' && !isLastRound && closed.before(open.length) > 0) break;
      // A plain offset or address may be narrow if that holds whatever the others save.
      const widest = current(value);
      const narrowest = widest - 2 * doubtOf(value);
      const isSure = value.certainty === 'known';
      const bits = relative || !isSure ? WIDEST : Math.max(choose(widest), choose(narrowest));
      const mayBeNarrow = choose(widest) !== WIDEST || choose(narrowest) !== WIDEST;
      if (mayBeNarrow && (!relative || (isLastRound && !isSure))) this.doubtful.add(open[index].site);
      close(index, bits);
    }
    return current;
  }
}
