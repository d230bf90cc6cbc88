// The content of the psect being assembled: its five counters, its bytes and its references.
import { ByteWriter } from '../../../../common/bytes';
import {
  FILLED_AREAS,
  inHashOrder,
  type Area,
  type FilledArea,
  type LocalReference,
  type Reference,
  type Rof,
} from '../../../../formats/os9/rof';
import type { Base, Term } from '../value';

export const MAX_AREA_SIZE = 0xffff;

export const AREA_BASES: Record<Area, Base> = {
  code: { kind: 'area', area: 'code' },
  idat: { kind: 'area', area: 'idat' },
  idpd: { kind: 'area', area: 'idpd' },
  udat: { kind: 'area', area: 'udat' },
  udpd: { kind: 'area', area: 'udpd' },
};

export type PsectHeader = Pick<Rof, 'name' | 'typeLanguage' | 'attributesRevision' | 'edition' | 'stack' | 'entry'>;

export class Sections {
  header: PsectHeader | undefined;
  /** What the lines are in: nothing, the psect's code, or a vsect. A csect can lie in either of the first two. */
  area: FilledArea | undefined;
  /** The counter of the open csect. */
  offsets: number | undefined;
  readonly content = { code: new ByteWriter(), idpd: new ByteWriter(), idat: new ByteWriter() };
  readonly reserved = { udat: 0, udpd: 0 };
  readonly commonSizes = new Map<string, number>();
  private readonly locals: LocalReference[] = [];
  private readonly named = { external: new Map<string, Reference[]>(), common: new Map<string, Reference[]>() };

  /** Notes that the field about to be emitted needs a term added. */
  refer({ base, negative }: Term, area: FilledArea, size: 1 | 2, relative: boolean): void {
    const reference = { area, offset: this.content[area].length, size, negative, relative };
    if (base.kind === 'area') this.locals.push({ ...reference, target: base.area });
    else if (base.kind !== 'stretch') {
      const references = this.named[base.kind].get(base.name);
      if (references) references.push(reference);
      else this.named[base.kind].set(base.name, [reference]);
    }
  }

  tables(): Pick<Rof, 'content' | 'reserved' | 'externals' | 'locals' | 'commons'> {
    const { content, named } = this;
    return {
      content: { code: content.code.toBytes(), idpd: content.idpd.toBytes(), idat: content.idat.toBytes() },
      reserved: this.reserved,
      externals: inHashOrder(Array.from(named.external, ([name, references]) => ({ name, references }))),
      locals: FILLED_AREAS.flatMap((area) => this.locals.filter((reference) => reference.area === area).reverse()),
      commons: inHashOrder(
        Array.from(this.commonSizes, ([name, size]) => ({ name, size, references: named.common.get(name) ?? [] })),
      ),
    };
  }
}
