// Records what each name in an assembly means, for the editor (see common/names.ts). The assembler calls an observer
// with the same keys that it gives its symbol table, so case, length and local scopes are as each dialect has them. An
// ordinary assembly has no observer.
import { NameRecorder } from '../../../common/name-recorder';
import type { NameFacts, NameSyntax, Occurrence, Span } from '../../../common/names';
import {
  argumentOrigins,
  expandedOrigins,
  originsAsWritten,
  writtenRuns,
  type CharacterOrigin,
} from './expansion-places';
import { NAME_LENGTH, significantPart } from './rma/names';
import { isName } from './scanner';
import { parseLine, skipBlanks, type SourceLine } from './source-line';
import type { Expansion } from './source-reader';
import { StructureNames } from './structure-names';
import type { SymbolRole } from './symbol-table';

/** The operand of each of these directives is text, and not an expression. */
const TEXT_DIRECTIVES = String.raw`fc[cnsz]\w*|\.asci[isz]|\.str[sz]?|nam|ttl|use|include\w*|fail|error|warning`;
const TEXT_DIRECTIVE = new RegExp(`^(${TEXT_DIRECTIVES})$`, 'i');
/** Matches a name that is neither the digits of a number nor joined to a parameter of a macro. */
const WHOLE_NAME = /(?<![\w.$@?\\'}])[A-Za-z_.@?][\w.$@?]*(?![\w.$@?\\{])/g;
const REGISTER = /^([abdefsuwxy]|cc|dp|pcr?)$/i;

const COMMON_SYNTAX = {
  whyIllegal: (name: string) =>
    isName(name) ? undefined : 'is no name in assembly: use letters, digits and _ . $ @, and start with a letter or _',
  endOfLayout: new RegExp(String.raw`['"\\;]|(?<=[\s:](${TEXT_DIRECTIVES})\s+)\S`, 'i'),
};
const SYNTAXES = {
  relocating: { ...COMMON_SYNTAX, significantPart, likeness: `RMA looks at only ${NAME_LENGTH} characters of a name.` },
  absolute: {
    ...COMMON_SYNTAX,
    significantPart: (name) => name.toLowerCase(),
    likeness: 'Letter case does not tell names apart here.',
  },
} satisfies Record<string, NameSyntax>;

const KINDS: Record<SymbolRole, string> = { label: 'label', equ: 'constant', set: 'constant', common: 'common block' };

interface Use {
  key: string;
  name: string;
  origins: CharacterOrigin[];
}

export class AssemblyObserver {
  recorder: NameRecorder;
  /** The keys of the symbols that a written label defines. */
  defined = new Set<string>();
  /** The keys of the symbols that expressions use, each with a spelling. It is filled in by `finish`. */
  readonly used = new Map<string, string>();
  /** What a name in an expression means is known only at the end, since it may be a field of a later struct. */
  private uses: Use[] = [];
  private structures = new StructureNames();
  private line = parseLine('', '', 0);
  /** The origin of each character of the current line, if that comes from a macro. */
  private origins: CharacterOrigin[] | undefined;
  private readonly argumentsOf = new WeakMap<Expansion, CharacterOrigin[][]>();

  /** `locate` gives the true place of a span, where the assembler reads a text that was put together for it. */
  constructor(
    private readonly unit: string,
    private readonly dialect: keyof typeof SYNTAXES,
    private readonly locate: (span: Span) => Span = (span) => span,
  ) {
    this.recorder = new NameRecorder(SYNTAXES[dialect]);
  }

  /** The key under which the recorder knows a symbol of this assembly. */
  symbolKey(key: string): string {
    return `${this.unit} symbol ${key}`;
  }

  /** Only the last pass counts, except in RMA, where the lines under `ifp1` are read by the first alone. */
  beginPass(): void {
    if (this.dialect === 'relocating') return;
    this.recorder = new NameRecorder(SYNTAXES[this.dialect]);
    this.defined = new Set();
    this.uses = [];
    this.structures = new StructureNames();
  }

  beginLine(written: SourceLine, line: SourceLine, expansion: Expansion | undefined): void {
    // The line before the first of an expansion is the call.
    if (expansion && !this.argumentsOf.has(expansion))
      this.argumentsOf.set(expansion, argumentOrigins(this.line, this.originsOf(0), expansion.values));
    const args = expansion && line !== written ? this.argumentsOf.get(expansion) : undefined;
    this.origins = expansion && args && expandedOrigins(written, expansion, args);
    this.line = line;
  }

  /** Is told of a line that is not assembled. For a line of a macro's body, `keyOf` says what its names would mean. */
  passOver(keyOf?: (name: string) => string): void {
    const { text, kind, mnemonic, operandStart } = this.line;
    if (kind !== 'statement') return;
    const operandLength = TEXT_DIRECTIVE.test(mnemonic) ? 0 : text.slice(operandStart).search(/[\s;"]|$/);
    for (const { 0: name, index } of text.slice(0, operandStart + operandLength).matchAll(WHOLE_NAME)) {
      const [span, ...others] = this.spansOf(this.originsOf(index, name.length));
      if (!span || others.length > 0 || REGISTER.test(name)) continue;
      this.recorder.mention(span);
      // A local name in a macro belongs to the scope of a call.
      if (keyOf && index >= operandStart && !/[@?]/.test(name)) this.recorder.guess(this.symbolKey(keyOf(name)), span);
    }
  }

  defineLabel(key: string, role: SymbolRole): void {
    this.defined.add(key);
    this.noteLabel(this.symbolKey(key), { kind: KINDS[role], hasValue: role === 'label' || role === 'common' });
  }

  /** Is told of a name in an operand, which ends at the position `end`. */
  use(key: string, name: string, end: number): void {
    this.uses.push({ key, name, origins: this.originsOf(end - name.length, name.length) });
  }

  defineMacro(key: string): void {
    this.noteLabel(`${this.unit} macro ${key}`, { kind: 'macro' });
  }

  /** The arguments count as mentions, since the macro may use one only in lines that it skips. */
  callMacro(key: string): void {
    this.noteMnemonic(`${this.unit} macro ${key}`);
    this.passOver();
  }

  defineStructure(): void {
    const key = this.structureKey(this.line.label);
    this.noteLabel(key, { kind: 'struct' });
    this.structures.add('', this.line.label, { key, structure: key });
  }

  /** `isStructure` says that the field is itself a struct, which the mnemonic names. */
  defineField(owner: string, isStructure: boolean): void {
    const { label, mnemonic } = this.line;
    const key = `${this.structureKey(owner)} ${label.toLowerCase()}`;
    this.noteLabel(key, { kind: 'field', owner });
    const structure = isStructure ? this.structureKey(mnemonic) : undefined;
    this.structures.add(this.structureKey(owner), label, { key, structure });
  }

  /** Is told of a line that reserves a struct. `variable` is the key of the label, outside another struct. */
  useStructure(variable: string | undefined): void {
    const structure = this.structureKey(this.line.mnemonic);
    this.noteMnemonic(structure);
    if (variable) this.structures.add('', this.line.label, { key: this.symbolKey(variable), structure });
  }

  finish(): void {
    for (const { key, name, origins } of this.uses) {
      const parts = this.defined.has(key) ? undefined : this.structures.partsOf(name);
      for (const part of parts ?? []) this.note(part.key, origins.slice(part.offset, part.offset + part.length), 'use');
      if (parts) continue;
      this.used.set(key, name);
      this.note(this.symbolKey(key), origins, 'use');
    }
  }

  private structureKey(name: string): string {
    return `${this.unit} struct ${name.toLowerCase()}`;
  }

  private originsOf(start: number, length = this.line.text.length): CharacterOrigin[] {
    return this.origins?.slice(start, start + length) ?? originsAsWritten(this.line, start, length);
  }

  private spansOf(origins: readonly CharacterOrigin[]): Span[] {
    return writtenRuns(origins).map(({ line: { file, number, text }, position, length }) =>
      this.locate({ file, line: number, column: position + 1, text: text.slice(position, position + length) }),
    );
  }

  private noteLabel(key: string, facts: NameFacts): void {
    const { text, label } = this.line;
    const detail = text.trim().replace(/\s+/g, ' ');
    this.note(key, this.originsOf(skipBlanks(text, 0), label.length), 'definition', { ...facts, detail });
  }

  private noteMnemonic(key: string): void {
    const { mnemonic, mnemonicStart } = this.line;
    this.note(key, this.originsOf(mnemonicStart, mnemonic.length), 'use');
  }

  /** A name that a macro makes of several pieces is noted at its first, and cannot be renamed. `\@` is no piece. */
  private note(key: string, origins: readonly CharacterOrigin[], role: Occurrence['role'], facts?: NameFacts): void {
    const spans = this.spansOf(origins);
    const isWhole = spans.length === 1 && !origins.includes('made');
    if (!isWhole) this.recorder.fixed.set(key, 'is put together by a macro');
    if (spans.length > 0) this.recorder.note(key, spans[0], role, facts);
  }
}
