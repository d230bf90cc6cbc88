// The run-time support of translated code, as WebAssembly functions that every translated module starts with. Two of
// them pass between translated code and JavaScript. The other two are `Store.map` and `Store.unmap` over again, since
// programs map small segments far too often to leave translated code for each. layout.ts describes the memory that they
// work on.
import { REGISTERS } from '../../chips/um/instructions';
import { Emitter, Wasm, type WasmFunction } from '../../common/wasm';
import { Cell, ENTRY_SHIFT, EXACT_CLASSES, Header, MAPPED, MAX_SEGMENTS, TableByte, WORD_SHIFT } from './layout';
import { LOCALS, Signature } from './signatures';

/** The functions' indexes in a module. `leave` is also the table's slot 0, where a jump to untranslated code lands. */
export const Service = { leave: 0, map: 1, unmap: 2, enter: 3 } as const;

const FREE_LISTS = 4 * Cell.freeLists;
/** The byte offsets of a heap block's fields, from the start of its header. */
const BlockByte = { sizeClass: 0, link: 4 * (Header.link - Header.sizeClass), content: 4 * Header.words };
/** The longest segment whose size class is simply its number of word pairs. */
const MAX_EXACT_LENGTH = 2 * EXACT_CLASSES - 2;

/** `leave(r0, ..., r7)` stores the registers for the interpreter. */
function emitLeave(out: Emitter): void {
  for (let register = 0; register < REGISTERS; register++) {
    out.setCell(Cell.registers + register, () => out.get(register));
  }
}

/** `enter(slot)` loads the registers, and starts the block that has this slot in the function table. */
function emitEnter(out: Emitter): void {
  const slot = 0;
  for (let register = 0; register < REGISTERS; register++) out.cell(Cell.registers + register);
  out.get(slot).op(Wasm.callIndirect, Signature.block, 0);
  out.constant(0);
}

/** The locals of `map`. `list` is four times the size class: the offset of that class's free list, in bytes. */
const MapLocal = { length: 0, list: 1, id: 2, header: 3, end: 4 };

/**
 * `map(length)` returns a new segment's identifier, or 0 to leave a large segment or a full heap to the interpreter.
 */
function emitMap(out: Emitter): void {
  const { length, list, id, header } = MapLocal;
  out.get(length).constant(MAX_EXACT_LENGTH).op(Wasm.i32GtU);
  returnIf(out, 0);
  // list := ((length + 1) & ~1) << 1
  out.get(length).constant(1).op(Wasm.i32Add).constant(~1).op(Wasm.i32And);
  out.constant(1).op(Wasm.i32Shl).tee(list);
  // id := the head of that free list
  out.access(Wasm.i32Load, FREE_LISTS).tee(id);
  out.if(() => {
    emitReuseBlock(out);
    out.op(Wasm.else);
    emitAddBlock(out);
  });
  out.get(header).constant(MAPPED).access(Wasm.i32Store, BlockByte.link);
  pushEntry(out, id).get(length).access(Wasm.i32Store, TableByte.length);
  out.get(id);
}

/** Takes the block of `id` off its free list, and clears its content. */
function emitReuseBlock(out: Emitter): void {
  const { list, id, header, end } = MapLocal;
  pushEntry(out, id).access(Wasm.i32Load, TableByte.address).constant(BlockByte.content).op(Wasm.i32Sub).set(header);
  // The head of the free list := the block's link
  out.get(list).get(header).access(Wasm.i32Load, BlockByte.link).access(Wasm.i32Store, FREE_LISTS);
  // end := header + 2 * list, which is the last pair of words, since the header is itself one pair long
  out.get(header).get(list).get(list).op(Wasm.i32Add, Wasm.i32Add).set(end);
  const clearPair = (): void => {
    out.get(end).op(Wasm.i64Const, 0).access(Wasm.i64Store, 0);
    // end -= 8, and repeat while end != header
    out.get(end).constant(8).op(Wasm.i32Sub).tee(end);
    out.get(header).op(Wasm.i32Ne, Wasm.brIf, 0);
  };
  out.get(list).if(() => out.structured(Wasm.loop, clearPair));
}

/** Makes a new block at the top of the heap, where every word is 0 already. */
function emitAddBlock(out: Emitter): void {
  const { list, id, header, end } = MapLocal;
  // end := heapTop + list / 2 + the header, all counted in words
  out.cell(Cell.heapTop).tee(header);
  out.get(list).constant(1).op(Wasm.i32ShrU, Wasm.i32Add);
  out.constant(Header.words).op(Wasm.i32Add).tee(end);
  out.cell(Cell.heapEnd).op(Wasm.i32GtU);
  returnIf(out, 0);
  emitTakeIdentifier(out);
  out.setCell(Cell.heapTop, () => out.get(end));
  // From here on `header` is a byte address. The block's size class is list / 4.
  out.get(header).constant(WORD_SHIFT).op(Wasm.i32Shl).tee(header);
  out.get(list).constant(WORD_SHIFT).op(Wasm.i32ShrU).access(Wasm.i32Store, BlockByte.sizeClass);
  pushEntry(out, id).get(header).constant(BlockByte.content).op(Wasm.i32Add).access(Wasm.i32Store, TableByte.address);
}

/** Sets `id` to the first spare identifier, or else to one that has never been used. */
function emitTakeIdentifier(out: Emitter): void {
  const { id } = MapLocal;
  const pushNextSpare = (): Emitter =>
    pushEntry(out, id).access(Wasm.i32Load, TableByte.address).constant(-1).op(Wasm.i32Xor);
  out.cell(Cell.spareList).tee(id);
  out.if(() => {
    out.setCell(Cell.spareList, pushNextSpare);
    out.op(Wasm.else);
    out.cell(Cell.segmentCount).tee(id).constant(MAX_SEGMENTS).op(Wasm.i32GeU);
    returnIf(out, 0);
    out.setCell(Cell.segmentCount, () => out.get(id).constant(1).op(Wasm.i32Add));
  });
}

const UnmapLocal = { id: 0, entry: 1, header: 2, list: 3 };

/** `unmap(id)` returns 0, or 1 to leave an identifier that cannot be unmapped to the interpreter. */
function emitUnmap(out: Emitter): void {
  const { id, entry, header, list } = UnmapLocal;
  // One unsigned comparison, id - 1 >= segmentCount - 1, refuses both 0 and an identifier that was never given out.
  out.get(id).constant(1).op(Wasm.i32Sub);
  out.cell(Cell.segmentCount).constant(1).op(Wasm.i32Sub, Wasm.i32GeU);
  returnIf(out, 1);
  pushEntry(out, id).tee(entry);
  out.access(Wasm.i32Load, TableByte.address).constant(BlockByte.content).op(Wasm.i32Sub).tee(header);
  // A spare identifier has a negative number in place of an address, and no header to look at.
  out.constant(0).op(Wasm.i32LtS);
  returnIf(out, 1);
  out.get(header).access(Wasm.i32Load, BlockByte.link).constant(MAPPED).op(Wasm.i32Ne);
  returnIf(out, 1);

  // The block's link := the head of its class's free list, and that head := id
  out.get(header);
  out.get(header).access(Wasm.i32Load, BlockByte.sizeClass).constant(WORD_SHIFT).op(Wasm.i32Shl).tee(list);
  out.access(Wasm.i32Load, FREE_LISTS).access(Wasm.i32Store, BlockByte.link);
  out.get(list).get(id).access(Wasm.i32Store, FREE_LISTS);
  out.get(entry).constant(0).access(Wasm.i32Store, TableByte.length);
  out.constant(0);
}

/** Pushes the byte offset, within the table of identifiers, of the entry for the identifier in a local. */
function pushEntry(out: Emitter, idLocal: number): Emitter {
  return out.get(idLocal).constant(ENTRY_SHIFT).op(Wasm.i32Shl);
}

/** Pops a condition, and returns `result` from the function if it is not 0. */
function returnIf(out: Emitter, result: number): void {
  out.if(() => out.constant(result).op(Wasm.return));
}

function service(signature: number, emit: (out: Emitter) => void, exportedAs?: string): WasmFunction {
  const out = new Emitter();
  emit(out);
  return { signature, locals: LOCALS, code: out.toBytes(), exportedAs };
}

/** The functions are in the order of their indexes in `Service`. */
export const SERVICES: readonly WasmFunction[] = [
  service(Signature.block, emitLeave),
  service(Signature.service, emitMap),
  service(Signature.service, emitUnmap),
  service(Signature.service, emitEnter, 'enter'),
];
