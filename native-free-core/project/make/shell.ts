// Reads the lines of a script or of a recipe into commands, for a Unix shell and OS-9's alike. It follows variables,
// patterns, `cd` and the redirection of output. It runs nothing and judges no condition, so every command counts.
import { isPattern, normalPath } from '../paths';
import type { Tree } from '../tree';
import type { Budget } from './limits';

export interface ShellCommand {
  /** The program and its arguments. */
  words: string[];
  /** The file that standard output goes to. */
  output?: string;
  /** The current folder, within the tree. */
  folder: string;
}

/** Matches an operator, or a word with its quotes. `!` is OS-9's pipe, and `>-` and `>+` are its ways to overwrite. */
const TOKEN = /\d?>>?[-+&]?|[<;&|!()]|(?:\\.|"(?:[^"\\]|\\.)*"|'[^']*'|`[^`]*`|\$\([^()]*\)|[^\s<>;&|()])+/g;
/** Matches one piece of a word: an escape, a text in either kind of quotes, or a run without those. */
const PIECE = /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"|[^\\'"]+/g;
const REFERENCE = /\$(?:(\w+)|\{(\w+)(?::?[-=]([^}]*))?\})/g;
/** Matches a word that is one variable and nothing else, as "$file" and "${files[@]}" are. */
const LONE_REFERENCE = /^"?\$\{?(\w+)(?:\[[@*]\])?\}?"?$/;
const ARRAY_ASSIGNMENT = /^\s*(\w+)(\+?)=\(([^()]*)\)/;
/** OS-9's shell leaves the quotes in a word, so this option of Microware's cc defines a string. */
const STRING_DEFINE = /^-d\w+="[^"\\]*"$/;
const SEPARATORS = [';', '&', '|', '!', '(', ')'];
/** These words come before a command without being it. */
const PREFIXES = new Set(['if', 'then', 'else', 'elif', 'do', '{', 'exec', 'ex', 'time', 'env', 'export', 'command']);
/** On OS-9, a word such as #32k asks for memory, and is no comment. */
const MEMORY_SIZE = /^#\d+k?$/i;

/** Rewrites a script so that each array is on one line, and a batch file of DOS or Windows reads as a shell's would. */
export function plainScript(file: string, text: string): string {
  if (!/\.(bat|cmd)$/i.test(file)) {
    return text.replace(/^[ \t]*\w+\+?=\([^()]*\)/gm, (array) => array.replace(/[ \t]#.*|[\r\n]/g, ' '));
  }
  return text
    .replace(/\\(?!")/g, '/')
    .replace(/\^$/gm, '\\')
    .replace(/%(\w+)%/g, (_, name: string) => `\${${name}}`)
    .replace(/^[ \t]*@/gm, '')
    .replace(/^[ \t]*set[ \t]+"?(\w+)=([^"\r\n]*)"?$/gim, '$1="$2"');
}

export class Shell {
  private readonly variables = new Map<string, string>();
  /** The values of arrays and of loops' variables, which stay separate words even in quotes. */
  private readonly lists = new Map<string, string[]>();
  private folder = '';

  constructor(
    private readonly tree: Tree,
    private readonly budget: Budget,
  ) {}

  commandsIn(line: string): ShellCommand[] {
    this.budget.spend(line.length);
    // This is a comment on OS-9, unless it is the last pattern of a `case`.
    if (/^\s*\*(?!\))/.test(line)) return [];
    const array = ARRAY_ASSIGNMENT.exec(line);
    if (array) {
      const [, name, plus, items] = array;
      const before = plus ? (this.lists.get(name) ?? []) : [];
      this.setList(name, [...before, ...(items.match(TOKEN) ?? []).flatMap((token) => this.expand(token))]);
      return [];
    }
    const pieces: string[][] = [[]];
    for (const [token] of line.matchAll(TOKEN)) {
      if (MEMORY_SIZE.test(token)) continue;
      if (token.startsWith('#')) break;
      if (SEPARATORS.includes(token)) pieces.push([]);
      else pieces[pieces.length - 1].push(token);
    }
    return pieces.flatMap((tokens) => this.commandOf(tokens) ?? []);
  }

  private commandOf(tokens: readonly string[]): ShellCommand | undefined {
    const words: string[] = [];
    let output: string | undefined;
    let redirection: string | undefined;
    for (const token of tokens) {
      const assignment = words.length === 0 ? /^(\w+)(\+?)=(.*)$/.exec(token) : null;
      if (/^\d?[<>]/.test(token)) {
        redirection = token;
      } else if (redirection !== undefined) {
        if (/^1?>[-+]?$/.test(redirection)) output = this.expand(token).join(' ');
        redirection = undefined;
      } else if (assignment) {
        const [, name, plus, value] = assignment;
        const before = plus ? (this.variables.get(name) ?? '') : '';
        this.variables.set(name, before + this.expand(value).join(' '));
        this.lists.delete(name);
      } else if (words.length > 0 || !PREFIXES.has(token)) {
        for (const word of this.expand(token)) words.push(word);
      }
    }

    const [program, operand = ''] = words;
    if (program === undefined) return undefined;
    // The body of a loop is read once, with all the values at once.
    if (program === 'for') this.setList(operand, words.slice(words.indexOf('in') + 1));
    if (/^(cd|chd)$/i.test(program)) this.folder = this.tree.written(operand, this.folder, true) ?? this.folder;
    return { words, output, folder: this.folder };
  }

  private setList(name: string, words: string[]): void {
    const text = words.join(' ');
    this.budget.spend(text.length);
    this.lists.set(name, words);
    this.variables.set(name, text);
  }

  /** Removes the quotes, and puts in the variables. A word without quotes may become several. */
  private expand(token: string): string[] {
    const list = this.lists.get(LONE_REFERENCE.exec(token)?.[1] ?? '');
    if (list) {
      this.budget.spend(list.join(' ').length);
      return list;
    }
    if (STRING_DEFINE.test(token)) return [this.withVariables(token)];
    const text = token.replace(PIECE, (piece, escaped?: string, literal?: string, quoted?: string) => {
      return escaped ?? literal ?? this.withVariables(quoted?.replace(/\\(["\\$])/g, '$1') ?? piece);
    });
    if (/['"\\]/.test(token)) return [text];
    const words = text.split(/\s+/).filter((word) => word !== '');
    return words.flatMap((word) => {
      this.budget.spend();
      const matches = isPattern(word) ? this.tree.matching(normalPath(this.folder, word)) : [];
      const prefixLength = this.folder === '' ? 0 : this.folder.length + 1;
      // A pattern for objects matches nothing before they are built, so it is kept.
      return matches.length > 0 && !/\.[ro]$/i.test(word) ? matches.map((file) => file.slice(prefixLength)) : word;
    });
  }

  private withVariables(text: string): string {
    return text.replace(REFERENCE, (_, plain?: string, braced?: string, fallback?: string) => {
      const value = this.variables.get(plain ?? braced ?? '') ?? fallback ?? '';
      this.budget.spend(value.length);
      return value;
    });
  }
}
