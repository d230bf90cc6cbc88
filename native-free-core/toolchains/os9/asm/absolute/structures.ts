// The structs of the absolute dialect. A struct emits nothing, and only defines names for a run of reservations:
//
//   point   struct
//   x       rmb    2      point.x is 0
//   y       rmb    2      point.y is 2, and sizeof{point} is 4
//           endstruct
//   cursor  point         reserves 4 bytes, and defines cursor.x, cursor.y and sizeof{cursor}
import type { AssemblyObserver } from '../names';
import type { Scanner } from '../scanner';
import type { SourceLine } from '../source-line';
import { add, constant, type Value } from '../value';

/** Structs that hold each other multiply their fields, so a few lines could otherwise define millions of names. */
const MAX_FIELDS = 10_000;

interface Field {
  name: string;
  offset: number;
  /** Only a field that is itself a struct has its size recorded. */
  size: number | undefined;
}

export interface Structure {
  name: string;
  /** The line that holds the `struct` directive. */
  line: SourceLine;
  size: number;
  /** The fields of a struct inside this one are listed too, as `outer.inner`. */
  fields: Field[];
}

/** What structs need from the assembler. */
interface StructureContext {
  readonly scanner: Scanner;
  readonly line: SourceLine;
  readonly observer: AssemblyObserver | undefined;
  requireLabel(): string;
  defineLabel(value: Value, role: 'equ', name: string): void;
}

export class Structures {
  /** The struct whose lines are being read. */
  open: Structure | undefined;
  private readonly byName = new Map<string, Structure>();

  find(name: string): Structure | undefined {
    return this.byName.get(name.toLowerCase());
  }

  begin(assembler: StructureContext): void {
    const { scanner, line } = assembler;
    if (this.open) scanner.fail('bad mnemonic: a struct cannot be defined inside another', line.mnemonicStart);
    this.open = { name: assembler.requireLabel(), line, size: 0, fields: [] };
    assembler.observer?.defineStructure();
  }

  /** Adds the current line's reservation of `size` bytes to the open struct. */
  addField(open: Structure, { line, scanner, observer }: StructureContext, size: number): void {
    const { fields } = open;
    if (line.label !== '') {
      const inner = this.find(line.mnemonic);
      observer?.defineField(open.name, inner !== undefined);
      fields.push({ name: line.label, offset: open.size, size: inner?.size });
      for (const field of inner?.fields ?? [])
        fields.push({ name: `${line.label}.${field.name}`, offset: open.size + field.offset, size: field.size });
    }
    open.size += size;
    if (fields.length <= MAX_FIELDS) return;
    fields.length = MAX_FIELDS;
    scanner.fail(`a struct may have ${MAX_FIELDS} fields at most`, 0);
  }

  end(assembler: StructureContext): void {
    const { scanner, line } = assembler;
    const structure = this.open;
    if (!structure) return scanner.fail('bad mnemonic: endstruct without struct', line.mnemonicStart);
    this.open = undefined;
    this.byName.set(structure.name.toLowerCase(), structure);
    defineFields(assembler, structure, structure.name, constant(0));
  }
}

/** Defines `sizeof{name}` and each `name.field`, for a struct that lies at `start`. */
export function defineFields(assembler: StructureContext, structure: Structure, name: string, start: Value): void {
  assembler.defineLabel(constant(structure.size), 'equ', `sizeof{${name}}`);
  for (const field of structure.fields) {
    const fullName = `${name}.${field.name}`;
    assembler.defineLabel(add(start, constant(field.offset)), 'equ', fullName);
    if (field.size !== undefined) assembler.defineLabel(constant(field.size), 'equ', `sizeof{${fullName}}`);
  }
}
