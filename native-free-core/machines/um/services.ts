// The functions that every translated module starts with.
import { Emitter, Wasm, type WasmFunction } from '../../common/wasm';
import { REGISTERS } from '../../chips/um/instructions';
import { Cell, EXACT_CLASSES, Header, MAPPED, MAX_SEGMENTS } from './layout';
import { LOCALS, Signature } from './signatures';

/** Their indexes. `leave` is also the table's slot 0, where a jump to untranslated code lands. */
export const Service = { leave: 0, map: 1, unmap: 2, enter: 3 } as const;

const registers = Array.from({ length: REGISTERS }, (_, register) => register);
const [TABLE, FREE_LISTS] = [4 * Cell.table, 4 * Cell.freeLists];
/** From the start of a header. */
const [CLASS, LINK, HEADER] = [0, 4 * (Header.link - Header.sizeClass), 4 * Header.words];

function leave(out: Emitter): void {
  for (const register of registers) out.setCell(Cell.registers + register, () => out.get(register));
}

/** As Store.map, for the small sizes. Returns 0 to leave it to the interpreter. */
function map(out: Emitter): void {
  const [length, list, id, header, end] = [0, 1, 2, 3, 4];
  const giveUp = (): Emitter => out.constant(0).op(Wasm.return);
  const entry = (): Emitter => out.get(id).constant(3).op(Wasm.i32Shl);
  const takeIdentifier = (): void => {
    out.cell(Cell.spareList).tee(id);
    out.if(() => {
      out.setCell(Cell.spareList, () => entry().access(Wasm.i32Load, TABLE).constant(-1).op(Wasm.i32Xor));
      out.op(Wasm.else);
      out.cell(Cell.segmentCount).tee(id).constant(MAX_SEGMENTS).op(Wasm.i32GeU).if(giveUp);
      out.setCell(Cell.segmentCount, () => out.get(id).constant(1).op(Wasm.i32Add));
    });
  };
  out
    .get(length)
    .constant(2 * EXACT_CLASSES - 2)
    .op(Wasm.i32GtU)
    .if(giveUp);
  out.get(length).constant(1).op(Wasm.i32Add).constant(-2).op(Wasm.i32And).constant(1).op(Wasm.i32Shl).tee(list);
  out
    .access(Wasm.i32Load, FREE_LISTS)
    .tee(id)
    .if(() => {
      entry().access(Wasm.i32Load, TABLE).constant(HEADER).op(Wasm.i32Sub).set(header);
      out.get(list).get(header).access(Wasm.i32Load, LINK).access(Wasm.i32Store, FREE_LISTS);
      out.get(header).get(list).get(list).op(Wasm.i32Add, Wasm.i32Add).set(end);
      out.get(list).if(() =>
        out.structured(Wasm.loop, () => {
          out.get(end).op(Wasm.i64Const, 0).access(Wasm.i64Store, 0);
          out.get(end).constant(8).op(Wasm.i32Sub).tee(end).get(header).op(Wasm.i32Ne, Wasm.brIf, 0);
        }),
      );
      out.op(Wasm.else);
      out
        .cell(Cell.heapTop)
        .tee(header)
        .get(list)
        .constant(1)
        .op(Wasm.i32ShrU, Wasm.i32Add)
        .constant(Header.words)
        .op(Wasm.i32Add)
        .tee(end);
      out.cell(Cell.heapEnd).op(Wasm.i32GtU).if(giveUp);
      takeIdentifier();
      out.setCell(Cell.heapTop, () => out.get(end));
      out
        .get(header)
        .constant(2)
        .op(Wasm.i32Shl)
        .tee(header)
        .get(list)
        .constant(2)
        .op(Wasm.i32ShrU)
        .access(Wasm.i32Store, CLASS);
      entry().get(header).constant(HEADER).op(Wasm.i32Add).access(Wasm.i32Store, TABLE);
    });
  out.get(header).constant(MAPPED).access(Wasm.i32Store, LINK);
  entry()
    .get(length)
    .access(Wasm.i32Store, TABLE + 4)
    .get(id);
}

/** As Store.unmap. Returns 1 if the identifier is no good. */
function unmap(out: Emitter): void {
  const [id, entry, header, list] = [0, 1, 2, 3];
  const refuse = (): Emitter => out.constant(1).op(Wasm.return);
  out.get(id).constant(1).op(Wasm.i32Sub).cell(Cell.segmentCount).constant(1).op(Wasm.i32Sub, Wasm.i32GeU).if(refuse);
  out
    .get(id)
    .constant(3)
    .op(Wasm.i32Shl)
    .tee(entry)
    .access(Wasm.i32Load, TABLE)
    .constant(HEADER)
    .op(Wasm.i32Sub)
    .tee(header);
  // A spare identifier has no header to look at.
  out.constant(0).op(Wasm.i32LtS).if(refuse);
  out.get(header).access(Wasm.i32Load, LINK).constant(MAPPED).op(Wasm.i32Ne).if(refuse);
  out
    .get(header)
    .get(header)
    .access(Wasm.i32Load, CLASS)
    .constant(2)
    .op(Wasm.i32Shl)
    .tee(list)
    .access(Wasm.i32Load, FREE_LISTS)
    .access(Wasm.i32Store, LINK);
  out.get(list).get(id).access(Wasm.i32Store, FREE_LISTS);
  out
    .get(entry)
    .constant(0)
    .access(Wasm.i32Store, TABLE + 4)
    .constant(0);
}

/** Starts the block whose slot it is given. */
function enter(out: Emitter): void {
  for (const register of registers) out.cell(Cell.registers + register);
  out.get(0).op(Wasm.callIndirect, Signature.block, 0).constant(0);
}

export const SERVICES: readonly WasmFunction[] = [leave, map, unmap, enter].map((write) => {
  const out = new Emitter();
  write(out);
  return {
    signature: write === leave ? Signature.block : Signature.service,
    locals: LOCALS,
    code: out.toBytes(),
    exportedAs: write === enter ? 'enter' : undefined,
  };
});
