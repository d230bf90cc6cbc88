// Parses a command line of the OS-9 shell into statements, which shell.ts carries out.
//
//   line       = { statement | ";" } [ "*" comment ]
//   statement  = builtin { operand } | "ex" stage | stage { ( "!" | "|" ) stage } [ "&" ]
//   stage      = { modifier } ( name { parameter | modifier } | "(" line ")" { modifier } )
//   modifier   = "#" number [ "k" ] | arrows [ "+" | "-" ] file
//
// `!` is OS-9's sign for a pipe, and `>>` redirects standard error: it does not append. `ex` runs a program in place of
// the shell. `#` asks for memory, in pages of 256 bytes or in kilobytes. There are no wildcards and no variables.
import { UserError } from '../../../../common/user-error';
import { PAGE_SIZE } from '../../kernel/address-space';

export interface Redirection {
  /** The numbers of the standard paths that are to lead to the file. */
  paths: number[];
  file: string;
  /** What becomes of an output file that exists; by default that is an error. */
  existing: 'append' | 'overwrite' | undefined;
}

/** One program of a pipeline. */
export interface Stage {
  name: string;
  /** The text after the name, with the modifiers taken out. */
  parameters: string;
  redirections: Redirection[];
  /** How many pages of memory the program is to have at least; 0 leaves that to the program. */
  pages: number;
}

export type Statement =
  | { kind: 'job'; stages: Stage[]; background: boolean }
  | { kind: 'ex'; stage: Stage }
  | { kind: 'builtin'; name: string; operands: string[] };

export class ShellSyntaxError extends UserError {}

const REDIRECTED_PATHS: Record<string, number[] | undefined> = {
  '<': [0],
  '>': [1],
  '>>': [2],
  '<>': [0, 1],
  '<>>': [0, 2],
  '>>>': [1, 2],
  '<>>>': [0, 1, 2],
};
/** The commands that the shell carries out itself. Another command may follow one of these without a semicolon. */
const BUILTIN_OPERAND_COUNTS: Record<string, number> = {
  chd: 1,
  cd: 1,
  chx: 1,
  cx: 1,
  kill: 1,
  setpr: 2,
  w: 0,
  p: 0,
  '-p': 0,
  t: 0,
  '-t': 0,
  x: 0,
  '-x': 0,
};
const WORD = /^[^\s;&!|()<>#,]+/;
/** A stage ends at a separator or at the end of the line. */
const STAGE_END = /^([;&!|]|$)/;
const MAX_PAGES = 255;
const PAGES_PER_KILOBYTE = 1024 / PAGE_SIZE;
/** What the sign after the arrows asks for, when the output file exists. */
const EXISTING_FILE_ACTIONS: Record<string, Redirection['existing']> = { '+': 'append', '-': 'overwrite' };

/** A recursive-descent parser. `rest` is the part of the line that has not been read yet. */
class Parser {
  constructor(private rest: string) {}

  statements(): Statement[] {
    const statements: Statement[] = [];
    for (;;) {
      this.take(/^[\s;]*/);
      if (this.rest === '' || this.rest.startsWith('*')) return statements;
      statements.push(this.statement());
    }
  }

  private statement(): Statement {
    if (this.take(/^i=/i)) return { kind: 'builtin', name: 'i=', operands: [this.word('a terminal')] };
    const name = WORD.exec(this.rest)?.[0].toLowerCase() ?? '';
    if (name === 'ex') {
      this.take(WORD);
      return { kind: 'ex', stage: this.stage() };
    }
    return Object.hasOwn(BUILTIN_OPERAND_COUNTS, name) ? this.builtin(name) : this.job();
  }

  private builtin(name: string): Statement {
    this.take(WORD);
    const operands: string[] = [];
    while (operands.length < BUILTIN_OPERAND_COUNTS[name]) operands.push(this.word(`an operand of ${name}`));
    return { kind: 'builtin', name, operands };
  }

  private job(): Statement {
    const stages = [this.stage()];
    while (this.take(/^[!|]/)) stages.push(this.stage());
    const background = this.take(/^&/) !== undefined;
    return { kind: 'job', stages, background };
  }

  private stage(): Stage {
    const stage: Stage = { name: '', parameters: '', redirections: [], pages: 0 };
    this.leadingModifiers(stage);
    if (this.rest.startsWith('(')) {
      // A group is run by another shell, which gets the text in the parentheses as its parameters.
      stage.name = 'shell';
      stage.parameters = this.group();
      const extra = this.parameters(stage);
      if (extra.trim() !== '') throw new ShellSyntaxError('only modifiers may follow a group');
    } else {
      stage.name = this.word('a command');
      const text = this.parameters(stage);
      stage.parameters = text.replace(/^[\s,]+/, '').trimEnd();
    }
    return stage;
  }

  private leadingModifiers(stage: Stage): void {
    for (;;) {
      this.take(/^\s*/);
      if (!this.modifier(stage)) return;
    }
  }

  /** Reads to the end of the stage. The modifiers go into `stage`, and the other text is returned. */
  private parameters(stage: Stage): string {
    let text = '';
    while (!STAGE_END.test(this.rest)) {
      if (this.modifier(stage)) continue;
      text += this.rest.startsWith('(') ? `(${this.group()})` : this.plainText();
    }
    return text;
  }

  /** Reads a quoted string, a run of characters that mean nothing to the shell, or a `#` that starts no size. */
  private plainText(): string {
    const text = this.take(/^("[^"]*"|[^;&!|<>#()"]+|#)/)?.[0];
    if (text === undefined)
      throw new ShellSyntaxError(this.rest.startsWith('"') ? 'a closing quote is missing' : 'a ) has no (');
    return text;
  }

  /** Reads from an opening parenthesis to its match, and returns the text between. Quoted ones do not count. */
  private group(): string {
    let depth = 0;
    for (const { 0: token, index } of this.rest.matchAll(/"[^"]*"|[()]/g)) {
      if (token === '(') depth++;
      if (token === ')') depth--;
      if (depth > 0) continue;
      const inside = this.rest.slice(1, index);
      this.rest = this.rest.slice(index + 1);
      return inside;
    }
    throw new ShellSyntaxError('a ) is missing');
  }

  /** Reads a modifier into `stage`, if one comes next, and returns whether one did. */
  private modifier(stage: Stage): boolean {
    return this.memorySize(stage) || this.redirection(stage);
  }

  private memorySize(stage: Stage): boolean {
    const match = this.take(/^#(\d+)(k?)/i);
    if (!match) return false;
    const [, digits, kilobytes] = match;
    const pages = Number(digits) * (kilobytes ? PAGES_PER_KILOBYTE : 1);
    stage.pages = Math.min(MAX_PAGES, pages);
    return true;
  }

  private redirection(stage: Stage): boolean {
    const match = this.take(/^([<>]+)([+-]?)/);
    if (!match) return false;
    const [, arrows, sign] = match;
    const paths = REDIRECTED_PATHS[arrows];
    if (!paths) throw new ShellSyntaxError(`${arrows} is no redirection`);
    const alreadyRedirected = stage.redirections.flatMap((earlier) => earlier.paths);
    if (paths.some((path) => alreadyRedirected.includes(path)))
      throw new ShellSyntaxError('a path is redirected twice');
    const file = this.word('a file name');
    stage.redirections.push({ paths, file, existing: EXISTING_FILE_ACTIONS[sign] });
    return true;
  }

  /** Reads the next word. `what` describes it, for the message if there is none. */
  private word(what: string): string {
    this.take(/^[\s,]*/);
    const word = this.take(WORD)?.[0];
    if (word === undefined) throw new ShellSyntaxError(`${what} is missing`);
    return word;
  }

  /** Consumes what the pattern, which must be anchored with `^`, matches. */
  private take(pattern: RegExp): RegExpExecArray | undefined {
    const match = pattern.exec(this.rest);
    if (!match) return undefined;
    this.rest = this.rest.slice(match[0].length);
    return match;
  }
}

export function parseCommandLine(line: string): Statement[] {
  return new Parser(line).statements();
}
