// The relocatable object file. A library is simply several of them, end to end.
import { ByteReader, ByteWriter, readField, TruncatedError } from '../../common/bytes';
import { UserError } from '../../common/user-error';

const SYNC = 0x62cd2387;
const SYNC_SIZE = 4;
export const ROF_DATE_SIZE = 5;
export const LATEST_ROF_VERSION = 1;

/** By their type code, with the names that a linkage map gives them. */
export const SYMBOL_KINDS = ['udat', 'idat', 'udpd', 'idpd', 'code', 'set', 'cnst', 'comm'] as const;
export type SymbolKind = (typeof SYMBOL_KINDS)[number];

/** Initialised or uninitialised data, in the direct page or not, and code. */
export type Area = 'udat' | 'idat' | 'udpd' | 'idpd' | 'code';
export type FilledArea = 'code' | 'idpd' | 'idat';
/** In the order in which a ROF holds their bytes. */
export const FILLED_AREAS: readonly FilledArea[] = ['code', 'idpd', 'idat'];

const ReferenceBit = {
  kind: 0x07,
  byte: 0x08,
  inDirectPage: 0x10,
  inCode: 0x20,
  negative: 0x40,
  relative: 0x80,
} as const;

/** A field that the linker must add something to. */
export interface Reference {
  area: FilledArea;
  offset: number;
  size: 1 | 2;
  negative: boolean;
  /** Counted from the program counter. */
  relative: boolean;
}

export interface LocalReference extends Reference {
  target: SymbolKind;
}

export interface GlobalSymbol {
  name: string;
  kind: SymbolKind;
  value: number;
}

export interface External {
  name: string;
  references: Reference[];
}

export interface Common extends External {
  size: number;
}

export interface Rof {
  name: string;
  typeLanguage: number;
  attributesRevision: number;
  errors: number;
  date: ArrayLike<number>;
  edition: number;
  version: number;
  stack: number;
  entry: number;
  content: Record<FilledArea, Uint8Array>;
  reserved: Record<'udat' | 'udpd', number>;
  globals: GlobalSymbol[];
  externals: External[];
  locals: LocalReference[];
  commons: Common[];
}

export function isMainline({
  typeLanguage,
  attributesRevision,
}: Pick<Rof, 'typeLanguage' | 'attributesRevision'>): boolean {
  return typeLanguage !== 0 || attributesRevision !== 0;
}

export function areaSize(rof: Rof, area: Area): number {
  return area === 'udat' || area === 'udpd' ? rof.reserved[area] : rof.content[area].length;
}

export function startsWithRof(bytes: Uint8Array): boolean {
  return readField(bytes, [0, SYNC_SIZE]) === SYNC;
}

/** The order of RMA's hash table, in which it writes names. It decides the bytes of the linked module. */
export function inHashOrder<Named extends { name: string }>(items: Iterable<Named>): Named[] {
  const BUCKETS = 64;
  const bucketOf = (name: string): number =>
    [...name].reduce((sum, character) => sum + character.charCodeAt(0), 0) % BUCKETS;
  return Array.from(items, (item) => ({ item, bucket: bucketOf(item.name) }))
    .sort((left, right) => left.bucket - right.bucket || (left.item.name < right.item.name ? -1 : 1))
    .map(({ item }) => item);
}

export function referenceFlags({ area, size, negative, relative }: Reference, target: SymbolKind = 'udat'): number {
  const place = area === 'code' ? ReferenceBit.inCode : area === 'idpd' ? ReferenceBit.inDirectPage : 0;
  return (
    SYMBOL_KINDS.indexOf(target) |
    place |
    (size === 1 ? ReferenceBit.byte : 0) |
    (negative ? ReferenceBit.negative : 0) |
    (relative ? ReferenceBit.relative : 0)
  );
}

export function writeRof(rof: Rof): Uint8Array {
  const { content, reserved } = rof;
  const out = new ByteWriter().number(SYNC, SYNC_SIZE).bytes([rof.typeLanguage, rof.attributesRevision, rof.errors]);
  out.bytes(rof.date).bytes([rof.edition, rof.version]);
  for (const word of [
    reserved.udat,
    reserved.udpd,
    content.idat.length,
    content.idpd.length,
    content.code.length,
    rof.stack,
    rof.entry,
  ])
    out.word(word);
  out.zeroEndedText(rof.name);

  const list = <Item>(items: readonly Item[], write: (item: Item) => unknown): void => {
    out.word(items.length);
    items.forEach(write);
  };
  const reference = (item: Reference, target?: SymbolKind): unknown =>
    out.byte(referenceFlags(item, target)).word(item.offset);
  list(rof.globals, ({ name, kind, value }) => out.zeroEndedText(name).byte(SYMBOL_KINDS.indexOf(kind)).word(value));
  for (const area of FILLED_AREAS) out.bytes(content[area]);
  list(rof.externals, ({ name, references }) => {
    out.zeroEndedText(name);
    list(references, (item) => reference(item));
  });
  list(rof.locals, (item) => reference(item, item.target));
  if (rof.version > 0) {
    list(rof.commons, ({ name, size, references }) => {
      out.zeroEndedText(name).word(size);
      list(references, (item) => reference(item, 'comm'));
    });
  }
  return out.toBytes();
}

export interface RofMember {
  rof: Rof;
  bytes: Uint8Array;
}

/** Every ROF in an object file or library. Padding after the last one is ignored, as it is by the original. */
export function readRofs(file: Uint8Array, fileName: string): RofMember[] {
  if (!startsWithRof(file)) throw new UserError(`'${fileName}' is not a relocatable module`);
  const reader = new ByteReader(file);
  const members: RofMember[] = [];
  while (reader.remaining > 0) {
    const start = reader.offset;
    const rest = file.subarray(start);
    const place =
      members.length === 0 ? '' : ` after the psect ${members[members.length - 1].rof.name}, at byte ${start}`;
    if (!startsWithRof(rest) && rest.every((byte) => byte === 0 || byte === 0x1a)) break;
    if (!startsWithRof(rest)) throw new UserError(`'${fileName}' is not a relocatable module${place}`);
    try {
      members.push({ rof: readRof(reader), bytes: file.subarray(start, reader.offset) });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      throw new UserError(
        `'${fileName}' is ${error instanceof TruncatedError ? 'truncated' : 'damaged'}${place}: ${error.message}`,
      );
    }
  }
  return members;
}

function readRof(reader: ByteReader): Rof {
  reader.bytes(SYNC_SIZE);
  const [typeLanguage, attributesRevision, errors] = reader.bytes(3);
  const date = reader.bytes(ROF_DATE_SIZE);
  const [edition, version] = reader.bytes(2);
  if (version > LATEST_ROF_VERSION) throw new UserError(`its format version is ${version}, and only 0 and 1 exist`);
  const [udat, udpd, idat, idpd, code, stack, entry] = Array.from({ length: 7 }, () => reader.word());
  const name = reader.zeroEndedText();

  const list = <Item>(read: () => Item): Item[] => Array.from({ length: reader.word() }, read);
  const globals = list(() => ({
    name: reader.zeroEndedText(),
    kind: SYMBOL_KINDS[reader.byte() & ReferenceBit.kind],
    value: reader.word(),
  }));
  const content = { code: reader.bytes(code), idpd: reader.bytes(idpd), idat: reader.bytes(idat) };
  const local = (): LocalReference => {
    const [flags, offset] = [reader.byte(), reader.word()];
    const area = flags & ReferenceBit.inCode ? 'code' : flags & ReferenceBit.inDirectPage ? 'idpd' : 'idat';
    const size = flags & ReferenceBit.byte ? 1 : 2;
    if (offset + size > content[area].length)
      throw new UserError(`a reference at offset ${offset} lies outside its ${area} section`);
    const [negative, relative] = [(flags & ReferenceBit.negative) !== 0, (flags & ReferenceBit.relative) !== 0];
    return { area, offset, size, negative, relative, target: SYMBOL_KINDS[flags & ReferenceBit.kind] };
  };
  const reference = (): Reference => {
    const { area, offset, size, negative, relative } = local();
    return { area, offset, size, negative, relative };
  };
  const externals = list(() => ({ name: reader.zeroEndedText(), references: list(reference) }));
  const locals = list(local);
  const commons =
    version === 0
      ? []
      : list(() => ({ name: reader.zeroEndedText(), size: reader.word(), references: list(reference) }));
  const reserved = { udat, udpd };
  return {
    name,
    typeLanguage,
    attributesRevision,
    errors,
    date,
    edition,
    version,
    stack,
    entry,
    content,
    reserved,
    globals,
    externals,
    locals,
    commons,
  };
}
