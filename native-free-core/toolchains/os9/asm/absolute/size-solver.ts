// Chooses the sizes of operands whose values depend on the sizes of instructions, their own among them. sizes.ts tells
// how a value records which open sites (instructions of undecided size) it depends on.
//
// Several layouts of one source can be valid, and to give lwasm's bytes the solver must make lwasm's choices. It first
// closes every site whose size is certain, or whose target is safely near, until no more are. It then goes through the
// rest in order, and gives each a size that holds whatever the others come to.
import type { OffsetBits } from '../instruction';
import type { Value } from '../value';

/**
 * The choice is between a direct and an extended address, among offsets from a register, or among distances from PC.
 */
export type SizeKind = 'address' | 'offset' | 'relative';

/** Gives the size that an operand gets for a final value. */
export type SizeRule = (value: number) => OffsetBits;

export interface OpenSite {
  /** The site's number among all sites, open or not. */
  site: number;
  /** The operand's value with every open site at its widest. For a `relative` site that is the distance. */
  value: Value;
  kind: SizeKind;
  rule: SizeRule;
  /** lwasm keeps no upper bound on the size of an lea, so a distance that spans an open one is never safely near. */
  isLea: boolean;
  /** The size that the solver has chosen, if any, and whether lwasm might choose another. */
  bits: OffsetBits | undefined;
  isDoubtful: boolean;
}

export interface Savings {
  /** The number that a value comes to with the sizes chosen so far, and the open ones at their widest. */
  apply(value: Value): number;
}

export const WIDEST = 16;
/** A site saves this many bytes at most, when its operand goes from a word to nothing. */
const MAX_SAVING = 2;
/** How near a target must be for lwasm to take one byte before the distance is final. */
const SAFELY_NEAR = 100;

/** A Fenwick tree: a list of numbers in which both a change and the sum of the first so many take logarithmic time. */
class PrefixSums {
  private readonly tree: Int32Array;

  constructor(length: number) {
    this.tree = new Int32Array(length + 1);
  }

  add(index: number, amount: number): void {
    for (let node = index + 1; node < this.tree.length; node += node & -node) this.tree[node] += amount;
  }

  sumOfFirst(count: number): number {
    let sum = 0;
    for (let node = count; node > 0; node -= node & -node) sum += this.tree[node];
    return sum;
  }
}

/** Adds up a quantity over the sites that a value spans, given that quantity's sum over the first `count` sites. */
function sumOverSpan({ terms }: Value, sumOfFirst: (count: number) => number): number {
  let total = 0;
  for (const { base, negative } of terms) {
    if (base.kind !== 'openSizes') continue;
    if (negative) total -= sumOfFirst(base.count);
    else total += sumOfFirst(base.count);
  }
  return total;
}

export class SizeSolver implements Savings {
  // Each of these holds a number for each site, in the order of `sites`.
  private readonly bytesSaved: PrefixSums;
  private readonly closedSites: PrefixSums;
  private readonly openLeas: PrefixSums;

  constructor(
    private readonly sites: readonly OpenSite[],
    private readonly isLastRound: boolean,
  ) {
    this.bytesSaved = new PrefixSums(sites.length);
    this.closedSites = new PrefixSums(sites.length);
    this.openLeas = new PrefixSums(sites.length);
    sites.forEach(({ isLea }, index) => {
      if (isLea) this.openLeas.add(index, 1);
    });
  }

  /** Fills in the `bits` of the sites. */
  solve(): void {
    this.closeSafeSites();
    for (let index = 0; index < this.sites.length; index++) {
      const site = this.sites[index];
      if (site.bits !== undefined) continue;
      const bits = this.safeSize(index);
      if (bits === undefined && this.needsAnotherPass(site)) return;
      if (bits === undefined) this.closeCautiously(index);
      else this.close(index, bits);
    }
  }

  apply(value: Value): number {
    return value.number - sumOverSpan(value, (count) => this.bytesSaved.sumOfFirst(count));
  }

  /** To close one site can make another safe, so the sweep is repeated until it closes none. */
  private closeSafeSites(): void {
    let hasClosedAny = true;
    while (hasClosedAny) {
      hasClosedAny = false;
      for (let index = 0; index < this.sites.length; index++) {
        if (this.sites[index].bits !== undefined) continue;
        const bits = this.safeSize(index);
        if (bits === undefined) continue;
        this.close(index, bits);
        hasClosedAny = true;
      }
    }
  }

  /** The size of a site, if that can be told while other sites are still open. */
  private safeSize(index: number): OffsetBits | undefined {
    const { value, kind, rule } = this.sites[index];
    if (value.certainty !== 'known') return undefined;
    const number = this.apply(value);
    const openSpanned = this.openSitesIn(value);
    if (openSpanned === 0) return rule(number);
    if (kind === 'relative') return this.safeDistanceSize(index, number, openSpanned);
    // An address is settled as soon as its page is sure.
    const staysInPage = number >> 8 === (number - MAX_SAVING * openSpanned) >> 8;
    return kind === 'address' && staysInPage ? rule(number) : undefined;
  }

  private safeDistanceSize(index: number, distance: number, openSpanned: number): OffsetBits | undefined {
    const { value, rule, isLea } = this.sites[index];
    // A distance is counted from the end of its instruction, so a backward one spans its own site, and this is then -1.
    const ownSpan = sumOverSpan(value, (count) => (count > index ? 1 : 0));
    // Where no other site is in the way, the rule is tried on the distance that the short form would have.
    if (openSpanned === -1 && ownSpan < 0) return rule(distance + 1);

    const shortDistance = distance - Math.min(ownSpan, 0);
    if (Math.abs(shortDistance) > SAFELY_NEAR) return undefined;
    const leasSpanned = sumOverSpan(value, (count) => this.openLeas.sumOfFirst(count));
    const spansOtherLea = leasSpanned !== (isLea ? ownSpan : 0);
    return spansOtherLea ? undefined : 8;
  }

  /**
   * A value that is no sum of sizes, as after `align` or a division, shows what has been saved only in another pass.
   */
  private needsAnotherPass({ value }: OpenSite): boolean {
    return value.certainty !== 'known' && !this.isLastRound && this.closedSites.sumOfFirst(this.sites.length) > 0;
  }

  /** Closes a site whose value is still in doubt. An address or offset is narrow only if it fits in every outcome. */
  private closeCautiously(index: number): void {
    const site = this.sites[index];
    const { value, kind, rule } = site;
    const isKnown = value.certainty === 'known';
    const number = this.apply(value);
    const ifNoneShrink = rule(number);
    const ifAllShrink = rule(number - MAX_SAVING * this.openSitesIn(value));

    // lwasm makes such a distance wide too, so a distance is in doubt only when the rounds have run out.
    const mayBeNarrow = ifNoneShrink !== WIDEST || ifAllShrink !== WIDEST;
    site.isDoubtful = mayBeNarrow && (kind !== 'relative' || (this.isLastRound && !isKnown));
    if (kind === 'relative' || !isKnown) this.close(index, WIDEST);
    else this.close(index, ifNoneShrink > ifAllShrink ? ifNoneShrink : ifAllShrink);
  }

  /** How many open sites a value spans. The count is negative if the value grows as those sites shrink. */
  private openSitesIn(value: Value): number {
    return sumOverSpan(value, (count) => count - this.closedSites.sumOfFirst(count));
  }

  private close(index: number, bits: OffsetBits): void {
    const site = this.sites[index];
    site.bits = bits;
    // An offset of five bits lies in the postbyte, and so takes no byte of its own.
    this.bytesSaved.add(index, MAX_SAVING - Math.floor(bits / 8));
    this.closedSites.add(index, 1);
    if (site.isLea) this.openLeas.add(index, -1);
  }
}
