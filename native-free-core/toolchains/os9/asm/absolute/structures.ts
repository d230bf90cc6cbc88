// `name struct` ... `endstruct`: a way to define `name.field` and `sizeof{name}` for a run of reservations.
import type { Scanner } from '../scanner';
import type { SourceLine } from '../source-line';
import { add, constant, type Value } from '../value';

const MAX_FIELDS = 10_000;

export interface Structure {
  name: string;
  line: SourceLine;
  size: number;
  /** With those of the structures inside it, as `outer.inner`. */
  fields: { name: string; offset: number; size: number | undefined }[];
}

interface Definer {
  readonly scanner: Scanner;
  readonly line: SourceLine;
  requireLabel(): string;
  defineLabel(value: Value, role: 'equ', name: string): void;
}

export class Structures {
  open: Structure | undefined;
  private readonly known = new Map<string, Structure>();

  find(name: string): Structure | undefined {
    return this.known.get(name.toLowerCase());
  }

  begin(assembler: Definer): void {
    if (this.open)
      assembler.scanner.fail('bad mnemonic: a struct cannot be defined inside another', assembler.line.mnemonicStart);
    this.open = { name: assembler.requireLabel(), line: assembler.line, size: 0, fields: [] };
  }

  addField(open: Structure, { line, scanner }: Definer, size: number, inner?: Structure): void {
    if (line.label !== '') {
      open.fields.push({ name: line.label, offset: open.size, size: inner?.size });
      for (const field of inner?.fields ?? [])
        open.fields.push({ ...field, name: `${line.label}.${field.name}`, offset: open.size + field.offset });
    }
    open.size += size;
    if (open.fields.splice(MAX_FIELDS).length > 0) scanner.fail(`a struct may have ${MAX_FIELDS} fields at most`, 0);
  }

  end(assembler: Definer): void {
    const structure =
      this.open ?? assembler.scanner.fail('bad mnemonic: endstruct without struct', assembler.line.mnemonicStart);
    this.open = undefined;
    this.known.set(structure.name.toLowerCase(), structure);
    defineFields(assembler, structure, structure.name, constant(0));
  }
}

export function defineFields(assembler: Definer, { fields, size }: Structure, prefix: string, start: Value): void {
  assembler.defineLabel(constant(size), 'equ', `sizeof{${prefix}}`);
  for (const field of fields) {
    assembler.defineLabel(add(start, constant(field.offset)), 'equ', `${prefix}.${field.name}`);
    if (field.size !== undefined) assembler.defineLabel(constant(field.size), 'equ', `sizeof{${prefix}.${field.name}}`);
  }
}
