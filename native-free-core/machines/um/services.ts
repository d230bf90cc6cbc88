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
  const entry = (): Emitter => out.get(id).constant(3).op(Wasm.shiftLeft);
  const takeIdentifier = (): void => {
    out.cell(Cell.spareList).tee(id);
    out.if(() => {
      out.setCell(Cell.spareList, () => entry().access(Wasm.load, TABLE).constant(-1).op(Wasm.xor));
      out.op(Wasm.else);
      out.cell(Cell.segmentCount).tee(id).constant(MAX_SEGMENTS).op(Wasm.notBelow).if(giveUp);
      out.setCell(Cell.segmentCount, () => out.get(id).constant(1).op(Wasm.add));
    });
  };
  out
    .get(length)
    .constant(2 * EXACT_CLASSES - 2)
    .op(Wasm.above)
    .if(giveUp);
  out.get(length).constant(1).op(Wasm.add).constant(-2).op(Wasm.and).constant(1).op(Wasm.shiftLeft).tee(list);
  out
    .access(Wasm.load, FREE_LISTS)
    .tee(id)
    .if(() => {
      entry().access(Wasm.load, TABLE).constant(HEADER).op(Wasm.subtract).set(header);
      out.get(list).get(header).access(Wasm.load, LINK).access(Wasm.store, FREE_LISTS);
      out.get(header).get(list).get(list).op(Wasm.add, Wasm.add).set(end);
      out.get(list).if(() =>
        out.structured(Wasm.loop, () => {
          out.get(end).op(Wasm.pairConstant, 0).access(Wasm.storePair, 0);
          out.get(end).constant(8).op(Wasm.subtract).tee(end).get(header).op(Wasm.notEqual, Wasm.branchIf, 0);
        }),
      );
      out.op(Wasm.else);
      out
        .cell(Cell.heapTop)
        .tee(header)
        .get(list)
        .constant(1)
        .op(Wasm.shiftRight, Wasm.add)
        .constant(Header.words)
        .op(Wasm.add)
        .tee(end);
      out.cell(Cell.heapEnd).op(Wasm.above).if(giveUp);
      takeIdentifier();
      out.setCell(Cell.heapTop, () => out.get(end));
      out
        .get(header)
        .constant(2)
        .op(Wasm.shiftLeft)
        .tee(header)
        .get(list)
        .constant(2)
        .op(Wasm.shiftRight)
        .access(Wasm.store, CLASS);
      entry().get(header).constant(HEADER).op(Wasm.add).access(Wasm.store, TABLE);
    });
  out.get(header).constant(MAPPED).access(Wasm.store, LINK);
  entry()
    .get(length)
    .access(Wasm.store, TABLE + 4)
    .get(id);
}

/** As Store.unmap. Returns 1 if the identifier is no good. */
function unmap(out: Emitter): void {
  const [id, entry, header, list] = [0, 1, 2, 3];
  const refuse = (): Emitter => out.constant(1).op(Wasm.return);
  out
    .get(id)
    .constant(1)
    .op(Wasm.subtract)
    .cell(Cell.segmentCount)
    .constant(1)
    .op(Wasm.subtract, Wasm.notBelow)
    .if(refuse);
  out
    .get(id)
    .constant(3)
    .op(Wasm.shiftLeft)
    .tee(entry)
    .access(Wasm.load, TABLE)
    .constant(HEADER)
    .op(Wasm.subtract)
    .tee(header);
  // A spare identifier has no header to look at.
  out.constant(0).op(Wasm.less).if(refuse);
  out.get(header).access(Wasm.load, LINK).constant(MAPPED).op(Wasm.notEqual).if(refuse);
  out
    .get(header)
    .get(header)
    .access(Wasm.load, CLASS)
    .constant(2)
    .op(Wasm.shiftLeft)
    .tee(list)
    .access(Wasm.load, FREE_LISTS)
    .access(Wasm.store, LINK);
  out.get(list).get(id).access(Wasm.store, FREE_LISTS);
  out
    .get(entry)
    .constant(0)
    .access(Wasm.store, TABLE + 4)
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
