// Just enough of WebAssembly's binary format for code that works on 32-bit words.
import { ByteWriter, latin1Bytes } from './bytes';

export const Wasm = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  returnCall: 0x12,
  returnCallIndirect: 0x13,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  i32Load: 0x28,
  i32Load8U: 0x2d,
  i32Store: 0x36,
  i64Store: 0x37,
  i32Store8: 0x3a,
  i32Const: 0x41,
  i64Const: 0x42,
  i32Eqz: 0x45,
  i32Eq: 0x46,
  i32Ne: 0x47,
  i32LtS: 0x48,
  i32LtU: 0x49,
  i32GtS: 0x4a,
  i32GtU: 0x4b,
  i32GeU: 0x4f,
  i32Add: 0x6a,
  i32Sub: 0x6b,
  i32Mul: 0x6c,
  i32DivU: 0x6e,
  i32And: 0x71,
  i32Or: 0x72,
  i32Xor: 0x73,
  i32Shl: 0x74,
  i32ShrS: 0x75,
  i32ShrU: 0x76,
} as const;

const [I32, FUNCTION_TYPE, FUNCTION_REFERENCE, NO_RESULT] = [0x7f, 0x60, 0x70, 0x40];
const Section = { types: 1, imports: 2, functions: 3, exports: 7, elements: 9, code: 10 };
const Import = { function: 0, table: 1, memory: 2 };

export class Emitter extends ByteWriter {
  unsigned(value: number): this {
    for (; value > 0x7f; value >>>= 7) this.byte(value | 0x80);
    return this.byte(value);
  }

  constant(value: number): this {
    this.byte(Wasm.i32Const);
    for (; value < -64 || value > 63; value >>= 7) this.byte(value | 0x80);
    return this.byte(value & 0x7f);
  }

  op(...codes: number[]): this {
    for (const code of codes) this.byte(code);
    return this;
  }

  get(local: number): this {
    return this.byte(Wasm.localGet).byte(local);
  }

  set(local: number): this {
    return this.byte(Wasm.localSet).byte(local);
  }

  tee(local: number): this {
    return this.byte(Wasm.localTee).byte(local);
  }

  /** A load or a store, at this many bytes beyond the address on the stack. */
  access(code: number, offset: number): this {
    return this.byte(code).byte(0).unsigned(offset);
  }

  cell(index: number): this {
    return this.constant(0).access(Wasm.i32Load, 4 * index);
  }

  setCell(index: number, value: () => unknown): this {
    this.constant(0);
    value();
    return this.access(Wasm.i32Store, 4 * index);
  }

  structured(code: number, body: () => unknown): this {
    this.byte(code).byte(NO_RESULT);
    body();
    return this.byte(Wasm.end);
  }

  if(body: () => unknown): this {
    return this.structured(Wasm.if, body);
  }

  sized(bytes: Uint8Array): this {
    return this.unsigned(bytes.length).bytes(bytes);
  }

  list<Item>(items: readonly Item[], write: (item: Item, index: number) => unknown): this {
    this.unsigned(items.length);
    items.forEach(write);
    return this;
  }
}

export interface WasmFunction {
  /** An index into the module's signatures. */
  signature: number;
  /** How many it has after its parameters. */
  locals: number;
  /** Without its last `end`. */
  code: Uint8Array;
  exportedAs?: string;
}

export interface Signature {
  parameters: number;
  results: number;
}

/** A function that a module imports as `host.NAME`. Such functions take the lowest function indices. */
export interface HostFunction {
  name: string;
  signature: number;
}

/** A module on `host.memory`. With a `firstSlot`, its functions go into `host.table` from there on. */
export function moduleOf(
  signatures: readonly Signature[],
  functions: readonly WasmFunction[],
  firstSlot?: number,
  hostFunctions: readonly HostFunction[] = [],
): Uint8Array<ArrayBuffer> {
  const module = new Emitter().bytes(latin1Bytes('\0asm\x01\0\0\0'));
  const section = (id: number, write: (body: Emitter) => Emitter): unknown =>
    module.byte(id).sized(write(new Emitter()).toBytes());
  const words = (count: number): Uint8Array => new Uint8Array(count).fill(I32);
  const imports = [{ name: 'memory', type: [Import.memory, 0, 0] }];
  if (firstSlot !== undefined) imports.push({ name: 'table', type: [Import.table, FUNCTION_REFERENCE, 0, 0] });
  for (const { name, signature } of hostFunctions) imports.push({ name, type: [Import.function, signature] });
  const exported = functions.flatMap(({ exportedAs }, index) =>
    exportedAs ? [{ name: latin1Bytes(exportedAs), index: hostFunctions.length + index }] : [],
  );

  section(Section.types, (out) =>
    out.list(signatures, ({ parameters, results }) =>
      out.byte(FUNCTION_TYPE).sized(words(parameters)).sized(words(results)),
    ),
  );
  section(Section.imports, (out) =>
    out.list(imports, ({ name, type }) =>
      out
        .sized(latin1Bytes('host'))
        .sized(latin1Bytes(name))
        .op(...type),
    ),
  );
  section(Section.functions, (out) => out.list(functions, ({ signature }) => out.byte(signature)));
  section(Section.exports, (out) =>
    out.list(exported, ({ name, index }) => out.sized(name).byte(Import.function).unsigned(index)),
  );
  if (firstSlot !== undefined)
    section(Section.elements, (out) =>
      out
        .op(1, 0)
        .constant(firstSlot)
        .byte(Wasm.end)
        .list(functions, (_, index) => out.unsigned(hostFunctions.length + index)),
    );
  section(Section.code, (out) =>
    out.list(functions, ({ locals, code }) =>
      out
        .unsigned(code.length + 4)
        .op(1, locals, I32)
        .bytes(code)
        .byte(Wasm.end),
    ),
  );
  return module.toBytes() as Uint8Array<ArrayBuffer>;
}
