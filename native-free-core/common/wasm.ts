// Just enough of WebAssembly's binary format for code that works on 32-bit words. The 6809's interpreters are generated
// with it at build time, and the Universal Machine's programs are translated with it as they run.
//
// WebAssembly is a stack machine, so an instruction follows its operands: `a + 1` is `get(a).constant(1).op(i32Add)`.
// Numbers are in LEB128, which is seven bits to a byte, the lowest first, with the top bit set in all bytes but the
// last.
//
//   module    | "\0asm" | version 1, in 4 bytes | section | section | ...
//   section   | id, in 1 byte | size in bytes | content, which is a vector |
//   vector    | count | item | item | ...
import { ByteWriter, latin1Bytes } from './bytes';

/** The opcodes have the names that the specification gives them, so `i32LtU` is `i32.lt_u`. */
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

// The codes of types.
const I32 = 0x7f;
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const NO_RESULT = 0x40;

const Section = { types: 1, imports: 2, functions: 3, exports: 7, elements: 9, code: 10 };
/** The kinds of thing that a module can import or export. */
const Import = { function: 0, table: 1, memory: 2 };

const LEB_CONTINUES = 0x80;
const LEB_MASK = 0x7f;

/** Writes instructions and the parts of a module. Each method returns the emitter, so that calls can be chained. */
export class Emitter extends ByteWriter {
  /** Writes a number in unsigned LEB128. */
  unsigned(value: number): this {
    let rest = value;
    while (rest > LEB_MASK) {
      this.byte(rest | LEB_CONTINUES);
      rest >>>= 7;
    }
    return this.byte(rest);
  }

  /** Writes `i32.const`. Its operand is in signed LEB128, whose last byte holds a number from -64 to 63. */
  constant(value: number): this {
    this.byte(Wasm.i32Const);
    let rest = value;
    while (rest < -64 || rest > 63) {
      this.byte(rest | LEB_CONTINUES);
      rest >>= 7;
    }
    return this.byte(rest & LEB_MASK);
  }

  /** Writes opcodes, and any of their operands that take one byte. */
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

  /** Sets a local, and leaves the value on the stack too. */
  tee(local: number): this {
    return this.byte(Wasm.localTee).byte(local);
  }

  /** Writes a load or a store, at `offset` bytes beyond the address on the stack. The 0 promises no alignment. */
  access(code: number, offset: number): this {
    return this.byte(code).byte(0).unsigned(offset);
  }

  /** Pushes a cell, which is a word of memory at a fixed address. `index` counts words. */
  cell(index: number): this {
    return this.constant(0).access(Wasm.i32Load, 4 * index);
  }

  /** Stores in a cell what the code that `value` writes has pushed. */
  setCell(index: number, value: () => unknown): this {
    this.constant(0);
    value();
    return this.access(Wasm.i32Store, 4 * index);
  }

  /** Writes a `block`, a `loop` or an `if` that has no result, around the code that `body` writes. */
  structured(code: number, body: () => unknown): this {
    this.byte(code).byte(NO_RESULT);
    body();
    return this.byte(Wasm.end);
  }

  if(body: () => unknown): this {
    return this.structured(Wasm.if, body);
  }

  /** Writes bytes, such as a name or a section's content, after their count. */
  sized(bytes: Uint8Array): this {
    return this.unsigned(bytes.length).bytes(bytes);
  }

  /** Writes a vector. */
  list<Item>(items: readonly Item[], write: (item: Item, index: number) => unknown): this {
    this.unsigned(items.length);
    items.forEach(write);
    return this;
  }
}

export interface WasmFunction {
  /** An index into the module's signatures. */
  signature: number;
  /** How many locals the function has after its parameters. */
  locals: number;
  /** The function's instructions, without the `end` that closes them. */
  code: Uint8Array;
  exportedAs?: string;
}

/** Every parameter and result is a 32-bit integer, so a signature only counts them. */
export interface Signature {
  parameters: number;
  results: number;
}

/** A function that a module imports as `host.NAME`. Such functions take the lowest function indices. */
export interface HostFunction {
  name: string;
  signature: number;
}

/**
 * Makes a module that imports its memory as `host.memory`. With a `firstSlot` it also imports `host.table`, and puts
 * its functions into that table from there on.
 */
export function moduleOf(
  signatures: readonly Signature[],
  functions: readonly WasmFunction[],
  firstSlot?: number,
  hostFunctions: readonly HostFunction[] = [],
): Uint8Array<ArrayBuffer> {
  const module = new Emitter().bytes(latin1Bytes('\0asm\x01\0\0\0'));
  const addSection = (id: number, content: Emitter): void => {
    module.byte(id).sized(content.toBytes());
  };
  const firstIndex = hostFunctions.length;
  addSection(Section.types, typeSection(signatures));
  addSection(Section.imports, importSection(hostFunctions, firstSlot !== undefined));
  addSection(Section.functions, functionSection(functions));
  addSection(Section.exports, exportSection(functions, firstIndex));
  if (firstSlot !== undefined) addSection(Section.elements, elementSection(functions, firstIndex, firstSlot));
  addSection(Section.code, codeSection(functions));
  return module.toBytes() as Uint8Array<ArrayBuffer>;
}

// Each item: | FUNCTION_TYPE | vector of the parameters' types | vector of the results' types |
function typeSection(signatures: readonly Signature[]): Emitter {
  const out = new Emitter();
  const integers = (count: number): Uint8Array => new Uint8Array(count).fill(I32);
  return out.list(signatures, ({ parameters, results }) =>
    out.byte(FUNCTION_TYPE).sized(integers(parameters)).sized(integers(results)),
  );
}

// Each item: | "host" | name | kind | type |
function importSection(hostFunctions: readonly HostFunction[], hasTable: boolean): Emitter {
  // These limits say that there is no maximum, and that the minimum is 0.
  const anySize = [0, 0];
  const imports = [{ name: 'memory', type: [Import.memory, ...anySize] }];
  if (hasTable) imports.push({ name: 'table', type: [Import.table, FUNCTION_REFERENCE, ...anySize] });
  for (const { name, signature } of hostFunctions) imports.push({ name, type: [Import.function, signature] });
  const out = new Emitter();
  return out.list(imports, ({ name, type }) => {
    out.sized(latin1Bytes('host')).sized(latin1Bytes(name));
    out.op(...type);
  });
}

// Each item: | index of the function's signature |
function functionSection(functions: readonly WasmFunction[]): Emitter {
  const out = new Emitter();
  return out.list(functions, ({ signature }) => out.byte(signature));
}

// Each item: | name | kind | index of the function |
function exportSection(functions: readonly WasmFunction[], firstIndex: number): Emitter {
  const exported = functions.flatMap(({ exportedAs }, index) =>
    exportedAs ? [{ name: exportedAs, index: firstIndex + index }] : [],
  );
  const out = new Emitter();
  return out.list(exported, ({ name, index }) => out.sized(latin1Bytes(name)).byte(Import.function).unsigned(index));
}

// One item: | 0, for the first table | code that gives the first slot | vector of the functions' indices |
function elementSection(functions: readonly WasmFunction[], firstIndex: number, firstSlot: number): Emitter {
  const out = new Emitter().unsigned(1);
  out.byte(0).constant(firstSlot).byte(Wasm.end);
  return out.list(functions, (_, index) => out.unsigned(firstIndex + index));
}

// Each item: | size in bytes | 1, for one group of locals | how many | their type | instructions | end |
function codeSection(functions: readonly WasmFunction[]): Emitter {
  const out = new Emitter();
  return out.list(functions, ({ locals, code }) => {
    const declarations = [1, locals, I32];
    out.unsigned(declarations.length + code.length + 1);
    out.op(...declarations);
    out.bytes(code).byte(Wasm.end);
  });
}
