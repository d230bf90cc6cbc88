// The shell's command lines.
import { UserError } from '../../../../common/user-error';
import { PAGE_SIZE } from '../../kernel/address-space';

export interface Redirection {
  paths: number[];
  file: string;
  /** What becomes of an output file that exists; by default that is an error. */
  existing: 'append' | 'overwrite' | undefined;
}

export interface Stage {
  name: string;
  /** With the modifiers taken out. */
  parameters: string;
  redirections: Redirection[];
  pages: number;
}

export type Statement =
  | { kind: 'job'; stages: Stage[]; background: boolean }
  | { kind: 'ex'; stage: Stage }
  | { kind: 'own'; name: string; operands: string[] };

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
/** The shell's own commands, and how many operands each takes. Another command may follow without a semicolon. */
const OWN_COMMANDS: Record<string, number | undefined> = {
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
const MAX_PAGES = 255;

class Parser {
  constructor(private rest: string) {}

  statements(): Statement[] {
    const statements: Statement[] = [];
    while (this.take(/^[\s;]*/) && this.rest !== '' && !this.rest.startsWith('*')) statements.push(this.statement());
    return statements;
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    const match = pattern.exec(this.rest) ?? undefined;
    this.rest = this.rest.slice(match?.[0].length ?? 0);
    return match;
  }

  private word(what: string): string {
    this.take(/^[\s,]*/);
    const word = this.take(WORD)?.[0];
    if (word === undefined) throw new ShellSyntaxError(`${what} is missing`);
    return word;
  }

  private statement(): Statement {
    if (this.take(/^i=/i)) return { kind: 'own', name: 'i=', operands: [this.word('a terminal')] };
    const name = WORD.exec(this.rest)?.[0].toLowerCase() ?? '';
    const operands = Object.hasOwn(OWN_COMMANDS, name) ? OWN_COMMANDS[name] : undefined;
    if (operands !== undefined || name === 'ex') this.take(WORD);
    if (operands !== undefined)
      return {
        kind: 'own',
        name,
        operands: Array.from({ length: operands }, () => this.word(`an operand of ${name}`)),
      };
    if (name === 'ex') return { kind: 'ex', stage: this.stage() };
    const stages = [this.stage()];
    while (this.take(/^[!|]/)) stages.push(this.stage());
    return { kind: 'job', stages, background: this.take(/^&/) !== undefined };
  }

  private stage(): Stage {
    const stage: Stage = { name: '', parameters: '', redirections: [], pages: 0 };
    while (this.take(/^\s*/) && this.modifier(stage));
    const group = this.rest.startsWith('(') ? this.group() : undefined;
    stage.name = group === undefined ? this.word('a command') : 'shell';
    let text = '';
    while (!/^([;&!|]|$)/.test(this.rest)) {
      if (!this.modifier(stage)) text += this.rest.startsWith('(') ? `(${this.group()})` : this.plainText();
    }
    if (group !== undefined && text.trim() !== '') throw new ShellSyntaxError('only modifiers may follow a group');
    stage.parameters = group ?? text.replace(/^[\s,]+/, '').trimEnd();
    return stage;
  }

  private plainText(): string {
    const text = this.take(/^("[^"]*"|[^;&!|<>#()"]+|#)/)?.[0];
    if (text === undefined)
      throw new ShellSyntaxError(this.rest.startsWith('"') ? 'a closing quote is missing' : 'a ) has no (');
    return text;
  }

  /** The text between a pair of parentheses. */
  private group(): string {
    let depth = 0;
    for (const { 0: token, index } of this.rest.matchAll(/"[^"]*"|[()]/g)) {
      depth += token === '(' ? 1 : token === ')' ? -1 : 0;
      if (depth > 0) continue;
      const inside = this.rest.slice(1, index);
      this.rest = this.rest.slice(index + 1);
      return inside;
    }
    throw new ShellSyntaxError('a ) is missing');
  }

  private modifier(stage: Stage): boolean {
    const size = this.take(/^#(\d+)(k?)/i);
    if (size) stage.pages = Math.min(MAX_PAGES, Number(size[1]) * (size[2] ? 1024 / PAGE_SIZE : 1));
    const arrows = size ? undefined : this.take(/^([<>]+)([+-]?)/);
    if (!arrows) return size !== undefined;
    const paths = REDIRECTED_PATHS[arrows[1]];
    if (!paths) throw new ShellSyntaxError(`${arrows[1]} is no redirection`);
    if (stage.redirections.some((earlier) => earlier.paths.some((path) => paths.includes(path))))
      throw new ShellSyntaxError('a path is redirected twice');
    stage.redirections.push({
      paths,
      file: this.word('a file name'),
      existing: arrows[2] === '+' ? 'append' : arrows[2] === '-' ? 'overwrite' : undefined,
    });
    return true;
  }
}

export function parseCommandLine(line: string): Statement[] {
  return new Parser(line).statements();
}
