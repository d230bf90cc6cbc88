// The relocatable object file (ROF), which RMA writes and RLINK reads. One ROF holds one psect (program section), whose
// addresses are not known yet. A library is simply several ROFs, end to end. Numbers are big-endian.
//
//   offset  size
//    0       4    62 CD 23 87
//    4       1    type and language, as in a module  } if either is not zero, the psect is a mainline,
//    5       1    attributes and revision            } which gives a linked module its header
//    6       1    not zero if the assembly had errors
//    7       5    date and time of assembly
//   12       1    edition
//   13       1    version of the format: 0 from c.asm, 1 from rma
//   14       2    size of udat, the uninitialised data
//   16       2    size of udpd, the uninitialised data in the direct page
//   18       2    size of idat, the initialised data
//   20       2    size of idpd, the initialised data in the direct page
//   22       2    size of the code
//   24       2    bytes of stack that the psect needs
//   26       2    offset of the entry point in the code
//   28            name of the psect
//
// A name ends with a zero byte, and a list starts with a count (2). After the header come:
//
//   globals     a list of: name, kind (1), value (2)               names that other psects may use
//   content     the bytes of the code, of idpd, and of idat
//   externals   a list of: name, a list of references              names that another psect must define
//   locals      a list of references                               uses of this psect's own addresses
//   commons     a list of: name, size (2), a list of references    shared blocks of data; only in version 1
//
// A reference tells the linker to add an address to a field. It is a byte of flags (see `ReferenceBit`) and then the
// field's offset (2) within this psect's part of its area.
import { ByteReader, ByteWriter, readField, TruncatedError } from '../../common/bytes';
import { UserError } from '../../common/user-error';

const SYNC = 0x62cd2387;
const SYNC_SIZE = 4;
export const ROF_DATE_SIZE = 5;
export const LATEST_ROF_VERSION = 1;
const HASH_BUCKETS = 64;
/** Old transfer programs fill the last block of a file with zeros or with Ctrl-Z. */
const PADDING_BYTES = [0x00, 0x1a];

/** A psect has five areas, and the linker places each apart. The direct page is what a one-byte address reaches. */
export type Area = 'udat' | 'idat' | 'udpd' | 'idpd' | 'code';
/** These areas have bytes in the file. The other two have only a size. */
export type FilledArea = 'code' | 'idpd' | 'idat';
/** The filled areas, in the order in which a ROF holds their bytes. */
export const FILLED_AREAS: readonly FilledArea[] = ['code', 'idpd', 'idat'];

/**
 * What a name can be: an address in an area, a number from `set` or `equ`, or a common block. A kind's index is its
 * code in the file, and its spelling is that of a linkage map.
 */
export const SYMBOL_KINDS = ['udat', 'idat', 'udpd', 'idpd', 'code', 'set', 'cnst', 'comm'] as const;
export type SymbolKind = (typeof SYMBOL_KINDS)[number];

/** The flags of a reference. A field that is neither in the code nor in the direct page is in idat. */
const ReferenceBit = {
  /** These bits give the kind of the address to add, and are 0 for an external name. */
  kind: 0x07,
  byte: 0x08,
  inDirectPage: 0x10,
  inCode: 0x20,
  negative: 0x40,
  relative: 0x80,
} as const;
const AREA_FLAGS: Record<FilledArea, number> = { code: ReferenceBit.inCode, idpd: ReferenceBit.inDirectPage, idat: 0 };

/** A field that the linker must add an address to. */
export interface Reference {
  /** Where the field is. */
  area: FilledArea;
  offset: number;
  size: 1 | 2;
  /** Whether the address is to be subtracted. */
  negative: boolean;
  /** Whether the field holds a distance from the program counter. */
  relative: boolean;
}

export interface LocalReference extends Reference {
  /** The area of this psect whose start is to be added. */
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

/** The parts of a ROF, as the layout at the top of this file describes them. */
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
  /** The sizes of the uninitialised areas. */
  reserved: Record<'udat' | 'udpd', number>;
  globals: GlobalSymbol[];
  externals: External[];
  locals: LocalReference[];
  commons: Common[];
}

/** One ROF of a file, with the bytes that it was read from. */
export interface RofMember {
  rof: Rof;
  bytes: Uint8Array;
}

export function isMainline(header: Pick<Rof, 'typeLanguage' | 'attributesRevision'>): boolean {
  return header.typeLanguage !== 0 || header.attributesRevision !== 0;
}

export function areaSize(rof: Rof, area: Area): number {
  return area === 'udat' || area === 'udpd' ? rof.reserved[area] : rof.content[area].length;
}

export function startsWithRof(bytes: Uint8Array): boolean {
  return readField(bytes, [0, SYNC_SIZE]) === SYNC;
}

/** Sorts names as RMA's hash table does. RMA writes them in that order, which shows in the linked module's bytes. */
export function inHashOrder<Named extends { name: string }>(items: Iterable<Named>): Named[] {
  const entries = Array.from(items, (item) => ({ item, bucket: hashBucket(item.name) }));
  entries.sort((left, right) => {
    if (left.bucket !== right.bucket) return left.bucket - right.bucket;
    return left.item.name < right.item.name ? -1 : 1;
  });
  return entries.map(({ item }) => item);
}

function hashBucket(name: string): number {
  let sum = 0;
  for (const character of name) sum += character.charCodeAt(0);
  return sum % HASH_BUCKETS;
}

/** The flag byte of a reference. One to an external name has no `target`. */
export function referenceFlags({ area, size, negative, relative }: Reference, target?: SymbolKind): number {
  let flags = AREA_FLAGS[area];
  if (target) flags |= SYMBOL_KINDS.indexOf(target);
  if (size === 1) flags |= ReferenceBit.byte;
  if (negative) flags |= ReferenceBit.negative;
  if (relative) flags |= ReferenceBit.relative;
  return flags;
}

export function writeRof(rof: Rof): Uint8Array {
  const { content, reserved } = rof;
  const out = new ByteWriter().number(SYNC, SYNC_SIZE);
  out.byte(rof.typeLanguage).byte(rof.attributesRevision).byte(rof.errors);
  out.bytes(rof.date).byte(rof.edition).byte(rof.version);
  out.word(reserved.udat).word(reserved.udpd).word(content.idat.length).word(content.idpd.length);
  out.word(content.code.length).word(rof.stack).word(rof.entry);
  out.zeroEndedText(rof.name);

  out.word(rof.globals.length);
  for (const { name, kind, value } of rof.globals) out.zeroEndedText(name).byte(SYMBOL_KINDS.indexOf(kind)).word(value);

  for (const area of FILLED_AREAS) out.bytes(content[area]);

  out.word(rof.externals.length);
  for (const { name, references } of rof.externals) {
    out.zeroEndedText(name).word(references.length);
    for (const reference of references) writeReference(out, reference);
  }

  out.word(rof.locals.length);
  for (const reference of rof.locals) writeReference(out, reference, reference.target);
  if (rof.version === 0) return out.toBytes();

  out.word(rof.commons.length);
  for (const { name, size, references } of rof.commons) {
    out.zeroEndedText(name).word(size).word(references.length);
    for (const reference of references) writeReference(out, reference, 'comm');
  }
  return out.toBytes();
}

function writeReference(out: ByteWriter, reference: Reference, target?: SymbolKind): void {
  out.byte(referenceFlags(reference, target)).word(reference.offset);
}

/** Reads every ROF in an object file or library. Padding after the last one is ignored, as it is by RLINK. */
export function readRofs(file: Uint8Array, fileName: string): RofMember[] {
  if (!startsWithRof(file)) throw new UserError(`'${fileName}' is not a relocatable module`);
  const reader = new ByteReader(file);
  const members: RofMember[] = [];
  while (reader.remaining > 0) {
    const start = reader.offset;
    const rest = file.subarray(start);
    if (rest.every((byte) => PADDING_BYTES.includes(byte))) break;
    const previous = members.at(-1);
    const place = previous ? ` after the psect ${previous.rof.name}, at byte ${start}` : '';
    if (!startsWithRof(rest)) throw new UserError(`'${fileName}' is not a relocatable module${place}`);
    try {
      const rof = readRof(reader);
      members.push({ rof, bytes: file.subarray(start, reader.offset) });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const fault = error instanceof TruncatedError ? 'truncated' : 'damaged';
      throw new UserError(`'${fileName}' is ${fault}${place}: ${error.message}`);
    }
  }
  return members;
}

/** The reader moves on with each call, so the fields of each object below must stay in the order of the file. */
function readRof(reader: ByteReader): Rof {
  reader.bytes(SYNC_SIZE);
  const header = {
    typeLanguage: reader.byte(),
    attributesRevision: reader.byte(),
    errors: reader.byte(),
    date: reader.bytes(ROF_DATE_SIZE),
    edition: reader.byte(),
    version: reader.byte(),
  };
  if (header.version > LATEST_ROF_VERSION)
    throw new UserError(`its format version is ${header.version}, and only 0 and 1 exist`);
  const reserved = { udat: reader.word(), udpd: reader.word() };
  const sizes = { idat: reader.word(), idpd: reader.word(), code: reader.word() };
  const stack = reader.word();
  const entry = reader.word();
  const name = reader.zeroEndedText();

  const globals = readList(reader, () => readGlobal(reader));
  const content = { code: reader.bytes(sizes.code), idpd: reader.bytes(sizes.idpd), idat: reader.bytes(sizes.idat) };
  const readUses = (): Reference[] => readList(reader, () => withoutTarget(readReference(reader, content)));
  const externals = readList(reader, () => ({ name: reader.zeroEndedText(), references: readUses() }));
  const locals = readList(reader, () => readReference(reader, content));
  const readCommon = (): Common => ({ name: reader.zeroEndedText(), size: reader.word(), references: readUses() });
  const commons = header.version === 0 ? [] : readList(reader, readCommon);
  return { name, ...header, stack, entry, content, reserved, globals, externals, locals, commons };
}

function readList<Item>(reader: ByteReader, readItem: () => Item): Item[] {
  return Array.from({ length: reader.word() }, readItem);
}

function readGlobal(reader: ByteReader): GlobalSymbol {
  const name = reader.zeroEndedText();
  const kind = SYMBOL_KINDS[reader.byte() & ReferenceBit.kind];
  return { name, kind, value: reader.word() };
}

function readReference(reader: ByteReader, content: Rof['content']): LocalReference {
  const flags = reader.byte();
  const offset = reader.word();
  const area = areaOfField(flags);
  const size = flags & ReferenceBit.byte ? 1 : 2;
  if (offset + size > content[area].length)
    throw new UserError(`a reference at offset ${offset} lies outside its ${area} section`);
  const negative = (flags & ReferenceBit.negative) !== 0;
  const relative = (flags & ReferenceBit.relative) !== 0;
  return { area, offset, size, negative, relative, target: SYMBOL_KINDS[flags & ReferenceBit.kind] };
}

function areaOfField(flags: number): FilledArea {
  if (flags & ReferenceBit.inCode) return 'code';
  return flags & ReferenceBit.inDirectPage ? 'idpd' : 'idat';
}

/** A reference to a name gets its address from that name, so the kind in its flags means nothing. */
function withoutTarget({ area, offset, size, negative, relative }: LocalReference): Reference {
  return { area, offset, size, negative, relative };
}
