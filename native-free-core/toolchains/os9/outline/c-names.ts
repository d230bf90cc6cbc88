// Finds the names that a C file defines for others and those that it needs from them. It goes by the shape of the
// preprocessed tokens, and knows nothing of types, so it is quick and a syntax error does not stop it:
//
//   int count, *next();      count is defined, and next is declared
//   extern int limit;        limit is declared
//   show(n) int n; { ... }   show is defined. Its body needs what it calls, and the declared names that it uses
import { parseLine } from '../asm/source-line';
import { labelOf } from '../cc/front/linkage';
import type { Token } from '../cc/preprocess/token';

const wordsOf = (text: string): Set<string> => new Set(text.split(' '));
const STORAGE_CLASSES = wordsOf('extern static typedef');
const TAGGED = wordsOf('struct union enum');
const TYPE_WORDS = wordsOf('auto char const direct double float int long register short signed unsigned void volatile');
const STATEMENT_WORDS = wordsOf('break case continue default do else for goto if return sizeof switch while');
const OPENING = wordsOf('( [ {');
const CLOSING = wordsOf(') ] }');

/** Matches the name that a line of #asm calls, or takes the address of. */
const ASSEMBLY_REFERENCE = /\b(?:l?bsr|lbra|jsr|jmp)\s+([A-Za-z_][\w$.]*)|([A-Za-z_][\w$.]+),(?:y|pcr)\b/i;

const startsDeclaration = (word: string): boolean =>
  TYPE_WORDS.has(word) || TAGGED.has(word) || STORAGE_CLASSES.has(word);
const isIdentifier = ({ kind, text }: Token): boolean =>
  kind === 'name' && !startsDeclaration(text) && !STATEMENT_WORDS.has(text);

/** The last token must have the kind `end`. The names are given as labels. */
export function linkedNamesIn(tokens: readonly Token[]): { defines: string[]; needs: string[] } {
  return new NameScanner(tokens).scan();
}

class NameScanner {
  private position = 0;
  private readonly exported = new Set<string>();
  private readonly defined = new Set<string>();
  /** The names that are declared as external or are called, and so may lie in another file. */
  private readonly declared = new Set<string>();
  private readonly used = new Set<string>();

  constructor(private readonly tokens: readonly Token[]) {}

  scan(): { defines: string[]; needs: string[] } {
    while (!this.atEnd) this.declaration();
    const needs = [...this.used].filter((label) => this.declared.has(label) && !this.defined.has(label));
    return { defines: [...this.exported], needs };
  }

  private get atEnd(): boolean {
    return this.position >= this.tokens.length - 1;
  }

  private sees(...texts: string[]): boolean {
    return texts.includes(this.tokens[this.position].text);
  }

  /** Lines of #asm are dealt with here, wherever they stand. */
  private take(): Token {
    const token = this.tokens[this.position];
    if (!this.atEnd) this.position++;
    if (token.kind === 'assembly') this.assemblyLine(token);
    return token;
  }

  /** Reads one declaration at the level of the file, or one function. */
  private declaration(): void {
    let storage = '';
    let name: string | undefined;
    let isFunction = false;
    while (!this.atEnd) {
      const hasBody = isFunction && !this.sees(';', ',', ')', '(', '[');
      if (hasBody && name !== undefined) return this.functionBody(name, storage);
      const token = this.take();
      const { text } = token;
      if (text === ';' || text === ',') {
        if (name !== undefined) this.note(name, storage, !isFunction && storage !== 'extern');
        if (text === ';') return;
        name = undefined;
        isFunction = false;
      } else if (STORAGE_CLASSES.has(text)) {
        storage = text;
      } else if (TAGGED.has(text)) {
        if (!this.sees('{')) this.take();
      } else if (text === '=') {
        this.initialiser();
      } else if (isIdentifier(token)) {
        // Of several names, as in `FILE *input`, all but the last are types.
        name = labelOf(text);
      } else if (text === '(' && (name === undefined || this.sees('*'))) {
        // The bracket only groups, as in `int (*handler)()`.
        name = undefined;
      } else if (text === '(' && name !== undefined) {
        isFunction ||= this.followsName();
        this.skipBracketed();
      } else if (OPENING.has(text)) {
        this.skipBracketed();
      }
    }
  }

  /** Whether the bracket that has just been taken comes after `name` or `(name)`, and not after `(*name)`. */
  private followsName(): boolean {
    const before = (count: number): Token | undefined => this.tokens[this.position - 1 - count];
    return before(1)?.kind === 'name' || (before(1)?.text === ')' && before(3)?.text === '(');
  }

  private note(label: string, storage: string, isDefinition: boolean): void {
    if (storage === 'typedef') return;
    if (!isDefinition) {
      this.declared.add(label);
      return;
    }
    this.defined.add(label);
    if (storage !== 'static') this.exported.add(label);
  }

  /** The opening bracket has been taken. */
  private skipBracketed(): void {
    let depth = 1;
    while (depth > 0 && !this.atEnd) depth += nestingOf(this.take());
  }

  private initialiser(): void {
    let depth = 0;
    while (!this.atEnd && !this.sees(';') && (depth > 0 || !this.sees(','))) {
      const token = this.take();
      depth += nestingOf(token);
      this.noteUse(token);
    }
  }

  private functionBody(label: string, storage: string): void {
    this.note(label, storage, true);
    while (!this.atEnd && !this.sees('{')) this.take();
    let depth = 0;
    let previous = '';
    do {
      const token = this.take();
      const isStatementStart = ['{', '}', ';'].includes(previous);
      if (isStatementStart && startsDeclaration(token.text)) this.localDeclaration(token.text === 'extern');
      else this.noteUse(token);
      if (token.text === '{' || token.text === '}') depth += nestingOf(token);
      previous = token.text;
    } while (depth > 0 && !this.atEnd);
  }

  /** Reads as far as the first initialiser, since only from there on can a declaration use a name. */
  private localDeclaration(isExternal: boolean): void {
    while (!this.atEnd && !this.sees(';', '=', '{', '}')) {
      const token = this.take();
      if (isIdentifier(token) && (isExternal || this.sees('('))) this.declared.add(labelOf(token.text));
    }
  }

  /** The token is the one that has just been taken. */
  private noteUse(token: Token): void {
    const isMember = ['.', '->'].includes(this.tokens[this.position - 2]?.text);
    if (!isIdentifier(token) || isMember) return;
    const label = labelOf(token.text);
    this.used.add(label);
    if (this.sees('(')) this.declared.add(label);
  }

  private assemblyLine({ text, file, line }: Token): void {
    const { kind, label, global } = parseLine(text, file, line);
    if (kind !== 'statement') return;
    if (label !== '') this.note(label, global ? '' : 'static', true);
    const [, called, addressed] = ASSEMBLY_REFERENCE.exec(text) ?? [];
    const reference: string | undefined = called ?? addressed;
    if (reference === undefined) return;
    this.used.add(reference);
    this.declared.add(reference);
  }
}

function nestingOf({ text }: Token): number {
  return Number(OPENING.has(text)) - Number(CLOSING.has(text));
}
