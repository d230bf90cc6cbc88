// The preprocessor, the compiler's first stage. It turns a source file, and those that it includes, into one list of
// tokens, each of which knows the place that it came from.
//
// lexer.ts reads a file a line at a time. A line that starts with `#` is a directive, and is obeyed here, with
// condition.ts for `#if` and includes.ts for `#include`. Other lines go through macros.ts. The lines between `#asm` and
// `#endasm` pass through untouched, each as one token. stream.ts writes and reads the tokens as text, for when the
// preprocessor runs as a command of its own.
import type { Origin } from '../../../../common/diagnostics';
import { count } from '../../../../common/format';
import { decodeText, splitLines } from '../../../../common/text';
import { UserError } from '../../../../common/user-error';
import { conditionHolds } from './condition';
import { findInclude, type IncludeOptions } from './includes';
import { Lexer, spell } from './lexer';
import { Macros, type MacroOptions } from './macros';
import { Abandoned, Fatal, type Reporter, type Token } from './token';

const MAX_INCLUDE_DEPTH = 32;
const MAX_LINES = 1_000_000;
const MAX_1983_LINE_LENGTH = 255;
const DIRECTIVES_OF_1983 = new Set('define undef include ifdef ifndef else endif line asm endasm'.split(' '));

export interface PreprocessOptions extends MacroOptions, IncludeOptions {
  /** The macros that are defined before the file is read, as by -d. */
  defines?: Readonly<Record<string, string | number>>;
}

/** An #if, #ifdef or #ifndef that has not yet met its #endif. */
interface Condition {
  at: Token;
  /** Lines are compiled in the state `active`. In `waiting` no branch has been taken yet, and in `done` none may be. */
  state: 'active' | 'waiting' | 'done';
}

/** A file that is being read. */
interface OpenFile {
  path: string;
  lexer: Lexer;
  /** The open conditions, from the outermost in. */
  conditions: Condition[];
  /** The #include lines that led here, from the innermost out. */
  origins: Origin[];
}

const isActive = ({ conditions }: OpenFile): boolean => (conditions.at(-1)?.state ?? 'active') === 'active';

export interface Preprocessed {
  /** The tokens, of which the last has the kind `end`. */
  tokens: Token[];
  /** The text of each file that was read, by line. */
  texts: Map<string, string[]>;
}

export function preprocess(file: string, options: PreprocessOptions, reporter: Reporter): Preprocessed {
  return new Preprocessor(options, reporter).run(file);
}

class Preprocessor {
  private readonly macros: Macros;
  private readonly tokens: Token[] = [];
  private readonly texts = new Map<string, string[]>();
  private linesRead = 0;

  constructor(
    private readonly options: PreprocessOptions,
    private readonly reporter: Reporter,
  ) {
    this.macros = new Macros(reporter, options);
  }

  run(file: string): Preprocessed {
    for (const [name, value] of Object.entries(this.options.defines ?? {})) {
      const tokens = new Lexer([`${name} ${value}`], 'the command line', this.reporter, false).line();
      this.macros.define(tokens[0], tokens);
    }
    try {
      this.tokens.push(this.read(file, this.linesOf(file), []));
    } catch (error) {
      // An observer wants the names in whatever came before the error.
      const last = this.tokens.at(-1);
      if (!(error instanceof Fatal) || !this.options.observer || !last) throw error;
      this.tokens.push({ ...last, kind: 'end', text: 'the end of the file' });
    }
    return { tokens: this.tokens, texts: this.texts };
  }

  /** Returns a file's lines, reading the file only once. `builtIn` is the text of a built-in header. */
  private linesOf(file: string, builtIn?: string): string[] {
    const lines = this.texts.get(file) ?? splitLines(builtIn ?? decodeText(this.options.files.read(file), file).text);
    this.texts.set(file, lines);
    return lines;
  }

  /** Preprocesses one file, and returns the token that stands for its end. */
  private read(path: string, lines: string[], origins: Origin[]): Token {
    const { macros, reporter } = this;
    const { strict, observer } = this.options;
    const lexer = new Lexer(lines, path, reporter, strict, origins.length > 0 ? origins : undefined, observer && path);
    const file: OpenFile = { path, lexer, conditions: [], origins };
    // Lines are gathered up to the next directive, as a macro's arguments may run over several.
    let gathered: Token[] = [];
    while (!lexer.atEnd) {
      const tokens = lexer.line();
      if (tokens.length === 0) continue;
      this.checkLimits(tokens[0]);
      observer?.line(tokens);
      if (tokens[0].text === '#') {
        macros.expand(gathered, this.tokens);
        gathered = [];
        this.directive(file, tokens);
      } else if (isActive(file)) {
        for (const token of tokens) gathered.push(token);
      }
    }
    macros.expand(gathered, this.tokens);
    for (const { at } of file.conditions) reporter.error(at, `#endif expected for this #${at.text}`);
    return { ...lexer.rawLine('end'), text: 'the end of the file', sourceText: lines.at(-1) ?? '' };
  }

  /** Counts the line that starts with `first`, and checks its length. */
  private checkLimits(first: Token): void {
    this.linesRead++;
    if (this.linesRead > MAX_LINES) this.reporter.fatal(first, `more than ${count(MAX_LINES, 'line')} are included`);
    if (this.options.strict && first.sourceText.length > MAX_1983_LINE_LENGTH)
      this.reporter.anachronism(first, `lines of more than ${MAX_1983_LINE_LENGTH} characters`);
  }

  /**
   * Deals with a line that starts with `#`. Even where lines are being skipped, conditionals and #asm must be followed.
   */
  private directive(file: OpenFile, [hash, name, ...operands]: Token[]): void {
    if (!name) return;
    const active = isActive(file);
    if (active && this.options.strict) {
      if (hash.column > 1) this.reporter.anachronism(hash, 'space before #');
      if (!DIRECTIVES_OF_1983.has(name.text)) this.reporter.error(name, `#${name.text} is not in the 1983 language`);
    }
    if (name.text === 'asm') this.readAssembly(file.lexer, name, active);
    else if (/^if(n?def)?$/.test(name.text))
      file.conditions.push({ at: name, state: active ? this.test(name, operands) : 'done' });
    else if (/^(else|elif|endif)$/.test(name.text)) this.endBranch(file, name, operands);
    else if (active) this.obey(file, name, operands);
  }

  private readAssembly(lexer: Lexer, opening: Token, active: boolean): void {
    for (;;) {
      if (lexer.atEnd) this.reporter.fatal(opening, '#endasm expected for this #asm');
      const line = lexer.rawLine('assembly');
      if (/^\s*#\s*endasm/.test(line.text)) return;
      this.options.observer?.assemblyLine(line, active);
      if (active) this.tokens.push(line);
    }
  }

  /** Obeys #else, #elif or #endif. */
  private endBranch({ conditions }: OpenFile, name: Token, operands: Token[]): void {
    const open = conditions.at(-1);
    if (!open) this.reporter.error(name, `no #if for #${name.text}`);
    else if (name.text === 'endif') conditions.pop();
    else if (open.state !== 'waiting') open.state = 'done';
    else open.state = name.text === 'else' ? 'active' : this.test(name, operands);
  }

  /** Returns the state that a branch starts in. A condition with an error in it counts as false. */
  private test(name: Token, operands: Token[]): Condition['state'] {
    try {
      return this.holds(name, operands) ? 'active' : 'waiting';
    } catch (error) {
      if (error instanceof Abandoned) return 'waiting';
      throw error;
    }
  }

  private holds(name: Token, operands: Token[]): boolean {
    if (name.text === 'if' || name.text === 'elif') return conditionHolds(name, operands, this.macros, this.reporter);
    if (operands.at(0)?.kind !== 'name') this.reporter.fail(name, `identifier missing after #${name.text}`);
    const isDefined = this.macros.isDefined(operands[0]);
    return name.text === 'ifdef' ? isDefined : !isDefined;
  }

  /** Obeys any directive that is neither a conditional nor #asm. */
  private obey(file: OpenFile, name: Token, operands: Token[]): void {
    switch (name.text) {
      case 'define':
        return this.macros.define(name, operands);
      case 'undef':
        if (operands.length > 0) this.macros.undefine(operands[0]);
        return;
      case 'include':
        return this.include(file, name, operands);
      case 'line': {
        const [number, title] = this.macros.expand(operands);
        if (!/^\d+$/.test(number?.text ?? '')) return this.reporter.error(name, 'constant required after #line');
        if (title?.kind === 'string') file.lexer.file = title.text.slice(1, -1);
        return file.lexer.renumber(Number(number.text));
      }
      case 'error':
        return this.reporter.error(name, `#error ${spell(operands)}`);
      case 'warning':
        return this.reporter.warn(name, spell(operands));
      case 'pragma':
        // A pragma is meant for some other compiler, so it is no error. But what it asks for does not happen.
        return this.reporter.warn(name, `#pragma ${spell(operands)} has no effect: this compiler has no pragmas`);
      default:
        return this.reporter.error(name, `there is no directive #${name.text}`);
    }
  }

  private include({ path: from, origins }: OpenFile, at: Token, operands: Token[]): void {
    // The file's name may come from a macro.
    const written = spell(operands.at(0)?.kind === 'name' ? this.macros.expand(operands) : operands);
    const [, inQuotes, inAngles] = /^(?:"([^"]+)"|<([^>]+)>)/.exec(written) ?? [];
    const name = inQuotes ?? inAngles ?? this.reporter.fatal(at, '#include needs "file" or <file>');
    if (origins.length >= MAX_INCLUDE_DEPTH) {
      const itself = origins.some(({ file }) => file === at.file) ? `: ${at.file} includes itself` : '';
      this.reporter.fatal(operands[0], `#include nests more than ${MAX_INCLUDE_DEPTH} deep${itself}`);
    }
    const included = findInclude(name, from, inQuotes !== undefined, this.options);
    const notFound = `can't open ${name}: it was not found`;
    // A compilation would go on only to report all that the header declares, but an observer wants the other names.
    if (!included && this.options.observer) return this.reporter.error(operands[0], notFound);
    const { path, builtIn } = included ?? this.reporter.fatal(operands[0], notFound);
    let lines: string[];
    try {
      lines = this.linesOf(path, builtIn);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.reporter.fatal(operands[0], `can't open ${error.message}`);
    }
    this.read(path, lines, [{ file: at.file, line: at.line, description: 'included from here' }, ...origins]);
  }
}
