import type { Origin } from '../../../../common/diagnostics';
import { count } from '../../../../common/format';
import { baseName, type SourceFiles } from '../../../../common/source-files';
import { decodeText, splitLines } from '../../../../common/text';
import { UserError } from '../../../../common/user-error';
import { headerText } from '../../sdk/headers';
import { conditionHolds } from './condition';
import { Lexer, spell } from './lexer';
import { Macros, type MacroOptions } from './macros';
import { Abandoned, type Reporter, type Token } from './token';

const MAX_INCLUDE_DEPTH = 32;
const MAX_LINES = 1_000_000;
const LONGEST_OLD_LINE = 255;
const OLD_DIRECTIVES = new Set('define undef include ifdef ifndef else endif line asm endasm'.split(' '));

export interface PreprocessOptions extends MacroOptions {
  files: SourceFiles;
  folder: string;
  includeFolders?: readonly string[];
  defines?: Readonly<Record<string, string | number>>;
}

interface Condition {
  at: Token;
  /** `waiting`: no branch has been taken yet. `done`: none may be. */
  state: 'active' | 'waiting' | 'done';
}

export interface Preprocessed {
  /** The last is of the kind `end`. */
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
    const end = this.read(file, this.linesOf(file), []);
    this.tokens.push(end);
    return { tokens: this.tokens, texts: this.texts };
  }

  private linesOf(file: string, builtIn?: string): string[] {
    const lines = this.texts.get(file) ?? splitLines(builtIn ?? decodeText(this.options.files.read(file), file).text);
    this.texts.set(file, lines);
    return lines;
  }

  /** Returns the file's end. */
  private read(file: string, lines: string[], origins: Origin[]): Token {
    const lexer = new Lexer(lines, file, this.reporter, this.options.strict, origins.length > 0 ? origins : undefined);
    const conditions: Condition[] = [];
    // Lines are gathered up to the next directive, as a macro's arguments may run over several.
    let gathered: Token[] = [];
    while (!lexer.atEnd) {
      const tokens = lexer.line();
      if (tokens.length === 0) continue;
      if (++this.linesRead > MAX_LINES)
        this.reporter.fatal(tokens[0], `more than ${count(MAX_LINES, 'line')} are included`);
      const active = (conditions.at(-1)?.state ?? 'active') === 'active';
      if (this.options.strict && tokens[0].sourceText.length > LONGEST_OLD_LINE)
        this.reporter.anachronism(tokens[0], `lines of more than ${LONGEST_OLD_LINE} characters`);
      if (tokens[0].text !== '#') {
        if (active) for (const token of tokens) gathered.push(token);
        continue;
      }
      this.macros.expand(gathered, this.tokens);
      gathered = [];
      const [, name, ...operands] = tokens;
      if (!name) continue;
      if (active && this.options.strict && tokens[0].column > 1) this.reporter.anachronism(tokens[0], 'space before #');
      if (active && this.options.strict && !OLD_DIRECTIVES.has(name.text))
        this.reporter.error(name, `#${name.text} is not in the 1983 language`);
      if (name.text === 'asm') this.readAssembly(lexer, name, active);
      else if (!this.steer(conditions, name, operands) && active) this.obey(lexer, file, name, operands, origins);
    }
    this.macros.expand(gathered, this.tokens);
    for (const { at } of conditions) this.reporter.error(at, `#endif expected for this #${at.text}`);
    return { ...lexer.rawLine('end'), text: 'the end of the file', sourceText: lines.at(-1) ?? '' };
  }

  private readAssembly(lexer: Lexer, opening: Token, active: boolean): void {
    for (;;) {
      if (lexer.atEnd) this.reporter.fatal(opening, '#endasm expected for this #asm');
      const line = lexer.rawLine('assembly');
      if (/^\s*#\s*endasm/.test(line.text)) return;
      if (active) this.tokens.push(line);
    }
  }

  /** Returns whether the directive was a conditional one. */
  private steer(conditions: Condition[], name: Token, operands: Token[]): boolean {
    const open = conditions.at(-1);
    const judge = (): Condition['state'] => (this.holds(name, operands) ? 'active' : 'waiting');
    if (/^if(n?def)?$/.test(name.text))
      conditions.push({ at: name, state: open && open.state !== 'active' ? 'done' : judge() });
    else if (!/^(else|elif|endif)$/.test(name.text)) return false;
    else if (!open) this.reporter.error(name, `no #if for #${name.text}`);
    else if (name.text === 'endif') conditions.pop();
    else open.state = open.state !== 'waiting' ? 'done' : name.text === 'else' ? 'active' : judge();
    return true;
  }

  private holds(name: Token, operands: Token[]): boolean {
    try {
      if (!name.text.endsWith('def')) return conditionHolds(name, operands, this.macros, this.reporter);
      if (operands.at(0)?.kind !== 'name') this.reporter.fail(name, `identifier missing after #${name.text}`);
      return (this.macros.find(operands[0].text) !== undefined) === (name.text === 'ifdef');
    } catch (error) {
      if (error instanceof Abandoned) return false;
      throw error;
    }
  }

  private obey(lexer: Lexer, file: string, name: Token, operands: Token[], origins: Origin[]): void {
    switch (name.text) {
      case 'define':
        return this.macros.define(name, operands);
      case 'undef':
        return this.macros.undefine(operands.at(0)?.text ?? '');
      case 'include':
        return this.include(file, name, operands, origins);
      case 'line': {
        const [number, title] = this.macros.expand(operands);
        if (!/^\d+$/.test(number?.text ?? '')) return this.reporter.error(name, 'constant required after #line');
        if (title?.kind === 'string') lexer.file = title.text.slice(1, -1);
        return lexer.renumber(Number(number.text));
      }
      case 'error':
        return this.reporter.error(name, `#error ${spell(operands)}`);
      case 'warning':
        return this.reporter.warn(name, spell(operands));
      case 'pragma':
        return;
      default:
        return this.reporter.error(name, `there is no directive #${name.text}`);
    }
  }

  private include(from: string, at: Token, operands: Token[], origins: Origin[]): void {
    const written = spell(operands.at(0)?.kind === 'name' ? this.macros.expand(operands) : operands);
    const [, inQuotes, inAngles] = /^(?:"([^"]+)"|<([^>]+)>)/.exec(written) ?? [];
    const name = inQuotes ?? inAngles ?? this.reporter.fatal(at, '#include needs "file" or <file>');
    if (origins.length >= MAX_INCLUDE_DEPTH) {
      const itself = origins.some(({ file }) => file === at.file) ? `: ${at.file} includes itself` : '';
      this.reporter.fatal(operands[0], `#include nests more than ${MAX_INCLUDE_DEPTH} deep${itself}`);
    }
    const { path, builtIn } =
      this.search(name, from, inQuotes !== undefined) ??
      this.reporter.fatal(operands[0], `can't open ${name}: it was not found`);
    let lines: string[];
    try {
      lines = this.linesOf(path, builtIn);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.reporter.fatal(operands[0], `can't open ${error.message}`);
    }
    this.read(path, lines, [{ file: at.file, line: at.line, description: 'included from here' }, ...origins]);
  }

  /** The built-in headers come before a DEFS beside the source, since they are the ones that match the library. */
  private search(name: string, from: string, quoted: boolean): { path: string; builtIn?: string } | undefined {
    const { files, folder, includeFolders = [] } = this.options;
    const near = [files.folderOf(from), folder];
    const look = (folders: readonly string[], wanted: string): { path: string } | undefined => {
      const path = folders.map((start) => files.find(start, wanted)).find((found) => found !== undefined);
      return path === undefined ? undefined : { path };
    };
    const bare = baseName(name);
    const builtIn = name === bare || /\bdefs\/[^/]+$/i.test(name) ? headerText(bare) : undefined;
    return (
      look([...(quoted ? near : []), ...includeFolders], name) ??
      (builtIn === undefined ? undefined : { path: `<${bare.toLowerCase()}>`, builtIn }) ??
      [
        name,
        `defs/${bare}`,
        `../defs/${bare}`,
        ...(/defs\//i.test(name) ? [bare] : []),
        ...(from.includes(',') ? [`/defs/${bare}`] : []),
      ]
        .map((guess) => look(near, guess))
        .find((found) => found && found.path !== from)
    );
  }
}
