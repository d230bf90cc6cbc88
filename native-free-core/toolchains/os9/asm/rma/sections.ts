// The psect that one pass of RMA builds: which section is open, the bytes and sizes of the five areas, and the
// references that the linker must complete. formats/os9/rof.ts describes the areas.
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
import { based, constant, type Base, type Term, type Value } from '../value';

export const MAX_AREA_SIZE = 0xffff;

/** The start of each area, as a quantity that is not known until the program is linked. */
export const AREA_BASES: Record<Area, Base> = {
  code: { kind: 'area', area: 'code' },
  idat: { kind: 'area', area: 'idat' },
  idpd: { kind: 'area', area: 'idpd' },
  udat: { kind: 'area', area: 'udat' },
  udpd: { kind: 'area', area: 'udpd' },
};

/** What the operands of `psect` give. */
export type PsectHeader = Pick<Rof, 'name' | 'typeLanguage' | 'attributesRevision' | 'edition' | 'stack' | 'entry'>;

/** The value of a label at an offset in an area. */
export function addressIn(area: Area, offset: number): Value {
  return based(AREA_BASES[area], offset, area === 'idpd' || area === 'udpd' ? 'direct' : 'wide');
}

/** The area in which a value is an address, if the value has that one term. */
export function areaOf({ terms }: Value): Area | undefined {
  if (terms.length !== 1) return undefined;
  const { base } = terms[0];
  return base.kind === 'area' ? base.area : undefined;
}

export class Sections {
  header: PsectHeader | undefined;
  /** The area that bytes go to: `code` in the psect, `idat` or `idpd` in a vsect, and none outside the psect. */
  area: FilledArea | undefined;
  /** The location counter of the open csect, if there is one. A csect may lie in the psect or outside it. */
  csectCounter: number | undefined;
  /** The sizes of the two areas that `rmb` reserves space in. */
  readonly reserved = { udat: 0, udpd: 0 };
  readonly commonSizes = new Map<string, number>();
  private readonly content = { code: new ByteWriter(), idpd: new ByteWriter(), idat: new ByteWriter() };
  private readonly localReferences: LocalReference[] = [];
  private readonly namedReferences = {
    external: new Map<string, Reference[]>(),
    common: new Map<string, Reference[]>(),
  };

  get inVsect(): boolean {
    return this.area === 'idat' || this.area === 'idpd';
  }

  get inCsect(): boolean {
    return this.csectCounter !== undefined;
  }

  /** A label outside the psect counts as an address in the code. */
  get currentArea(): FilledArea {
    return this.area ?? 'code';
  }

  /** The bytes of the current area. */
  get bytes(): ByteWriter {
    return this.content[this.currentArea];
  }

  /** The location counter, which a source writes as `*`. */
  get counter(): Value {
    if (this.csectCounter !== undefined) return constant(this.csectCounter);
    return addressIn(this.currentArea, this.bytes.length);
  }

  /** Closes the innermost section. */
  endSection(): void {
    if (this.inCsect) this.csectCounter = undefined;
    else if (this.inVsect) this.area = 'code';
    else this.area = undefined;
  }

  /** Notes that the linker must add a term to the field that is about to be emitted. */
  addReference({ base, negative }: Term, size: 1 | 2, relative: boolean): void {
    const area = this.currentArea;
    const offset = this.bytes.length;
    if (base.kind === 'area') {
      this.localReferences.push({ area, offset, size, negative, relative, target: base.area });
    } else if (base.kind === 'external' || base.kind === 'common') {
      const byName = this.namedReferences[base.kind];
      const references = byName.get(base.name) ?? [];
      references.push({ area, offset, size, negative, relative });
      byName.set(base.name, references);
    }
  }

  /** The tables of the object file, each in the order in which RMA writes it. */
  tables(): Pick<Rof, 'content' | 'reserved' | 'externals' | 'locals' | 'commons'> {
    const { content, localReferences, namedReferences } = this;
    const externals = Array.from(namedReferences.external, ([name, references]) => ({ name, references }));
    const commons = Array.from(this.commonSizes, ([name, size]) => {
      return { name, size, references: namedReferences.common.get(name) ?? [] };
    });
    return {
      content: { code: content.code.toBytes(), idpd: content.idpd.toBytes(), idat: content.idat.toBytes() },
      reserved: this.reserved,
      externals: inHashOrder(externals),
      locals: FILLED_AREAS.flatMap((area) => localReferences.filter((reference) => reference.area === area).reverse()),
      commons: inHashOrder(commons),
    };
  }
}
