import { count } from '../../../../common/format';
import { Lexer, spell } from './lexer';
import { significant, SIGNIFICANT_LENGTH, type Reporter, type Token } from './token';

const MAX_TOKENS = 500_000;
const MAX_NESTING = 200;
const REST = '__VA_ARGS__';

interface Macro {
  name: Token;
  parameters?: string[];
  body: Token[];
}

export interface MacroOptions {
  strict: boolean;
  /** Names that are to mean the macro that they agree with in eight characters. */
  respelt: ReadonlySet<string>;
}

/** A word inside quotes. One after % or \ is taken with that, since replacing it can only have been a mistake. */
const QUOTED_WORD = /[%\\][\d.-]*\w+|\w+/g;

const isQuoted = ({ kind }: Token): boolean => kind === 'string' || kind === 'character';
const isOperator = ({ text }: Token): boolean => text.startsWith('#');
const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

export class Macros {
  private readonly defined = new Map<string, Macro>();
  private readonly bySignificant = new Map<string, Macro>();
  private produced = 0;

  constructor(
    private readonly reporter: Reporter,
    private readonly options: MacroOptions,
  ) {}

  find(name: string): Macro | undefined {
    const { strict, respelt } = this.options;
    return (
      this.defined.get(name) ?? (strict || respelt.has(name) ? this.bySignificant.get(significant(name)) : undefined)
    );
  }

  /** From the tokens after `#define`. */
  define(directive: Token, [name, ...rest]: Token[]): void {
    if (name?.kind !== 'name')
      return this.reporter.error(name ?? directive, 'identifier missing: a macro needs a name');
    const macro: Macro = { name, body: rest };
    if (rest.at(0)?.text === '(' && !rest[0].spaced) {
      const end = rest.findIndex(({ text }) => text === ')');
      const list = rest.slice(1, end).map(({ text }) => text);
      if (end < 0 || !/^(([A-Za-z_]\w* , )*([A-Za-z_]\w*|\.\.\.))?$/.test(list.join(' ')))
        return this.reporter.error(rest[0], `syntax error in the parameters of the macro ${name.text}`);
      macro.parameters = list.filter((text) => text !== ',').map((text) => (text === '...' ? REST : text));
      macro.body = rest.slice(end + 1);
    }
    this.check(macro);
    this.defined.set(name.text, macro);
    this.bySignificant.set(significant(name.text), macro);
  }

  undefine(name: string): void {
    this.defined.delete(this.find(name)?.name.text ?? name);
    this.bySignificant.delete(significant(name));
  }

  expand(tokens: readonly Token[], output: Token[] = [], nesting = 0): Token[] {
    if (nesting > MAX_NESTING) this.reporter.fatal(tokens[0], `macro calls nest more than ${MAX_NESTING} deep`);
    const pending = [...tokens].reverse();
    for (let token = pending.pop(); token; token = pending.pop()) {
      const macro = token.kind === 'name' ? this.find(token.text) : undefined;
      if (!macro || token.hidden?.has(macro.name.text) || (macro.parameters && pending.at(-1)?.text !== '(')) {
        output.push(macro || token.kind !== 'name' ? token : this.plainName(token));
        continue;
      }
      const { given, end } = this.takeArguments(macro, token, pending);
      // A call that ends outside another macro's expansion is no longer within that macro.
      const hidden = new Set([...(token.hidden ?? [])].filter((name) => end.hidden?.has(name)));
      const replacement = this.substitute(macro, { ...token, hidden }, given, nesting);
      if ((this.produced += replacement.length + 1) > MAX_TOKENS)
        this.reporter.fatal(token, `the macros expand to more than ${count(MAX_TOKENS, 'token')}`);
      for (const part of replacement.reverse()) pending.push(part);
    }
    return output;
  }

  private check({ name, parameters = [], body }: Macro): void {
    const operator = body.find(isOperator);
    if (operator) this.modern(operator, `${operator.text} in a macro`);
    if (parameters.includes(REST)) this.modern(name, 'macros with ...');
    // A source that is held to 1983 means it.
    if (operator || this.options.strict) return;
    for (const token of body.filter(isQuoted)) {
      const word = token.text.match(QUOTED_WORD)?.find((found) => parameters.includes(found));
      if (word)
        this.reporter.warn(
          token,
          `the parameter ${word} is replaced inside these quotes, as in 1983; rename it if that is not meant`,
        );
    }
  }

  private modern(at: Token, feature: string): void {
    if (this.options.strict) this.reporter.anachronism(at, feature);
  }

  private plainName(token: Token): Token {
    const { text } = token;
    if (text.length < SIGNIFICANT_LENGTH) return token;
    if (text === '__LINE__' || text === '__FILE__') this.modern(token, text);
    if (text === '__LINE__') return { ...token, kind: 'number', text: String(token.line) };
    if (text === '__FILE__') return { ...token, kind: 'string', text: quoted(token.file) };
    return this.bySignificant.has(significant(text)) && !this.options.respelt.has(text)
      ? { ...token, nearMacro: true }
      : token;
  }

  private takeArguments({ parameters }: Macro, call: Token, pending: Token[]): { given: Token[][]; end: Token } {
    if (!parameters) return { given: [], end: call };
    const given: Token[][] = [[]];
    pending.pop();
    let token: Token;
    for (let depth = 0; ;) {
      token = pending.pop() ?? this.reporter.fatal(call, `) expected: the call of ${call.text} does not end`);
      if (token.text === ')' && depth === 0) break;
      depth += Number(token.text === '(') - Number(token.text === ')');
      if (token.text === ',' && depth === 0 && parameters[given.length - 1] !== REST) given.push([]);
      else given[given.length - 1].push(token);
    }
    if (token.line !== call.line) this.modern(call, 'macro calls over several lines');
    const length = parameters.length === 0 && given[0].length === 0 ? 0 : given.length;
    if (length !== parameters.length && parameters[length] !== REST)
      this.reporter.error(call, `the macro ${call.text} takes ${count(parameters.length, 'argument')}, not ${length}`);
    return { given, end: token };
  }

  private substitute({ name, parameters = [], body }: Macro, call: Token, given: Token[][], nesting: number): Token[] {
    const { file, line, column, sourceText } = call;
    const origins = [{ file: name.file, line: name.line, description: `in the macro ${name.text}, defined here` }];
    origins.push(...(call.origins ?? []).slice(0, MAX_NESTING));
    const hidden = new Set(call.hidden).add(name.text);
    const argument = (text = ''): Token[] | undefined =>
      parameters.includes(text) ? (given[parameters.indexOf(text)] ?? []) : undefined;
    const isModern = body.some(isOperator);
    const expanded = new Map<Token[], Token[]>();

    const result: Token[] = [];
    /** How many tokens the last part of the body gave; an empty argument is not pasted. */
    let last = 0;
    for (let index = 0; index < body.length; index++) {
      const pastes = body[index].text === '##' && index + 1 < body.length;
      if (pastes) index++;
      const own: Token = { ...body[index], file, line, column, sourceText, origins, hidden };
      const written = argument(own.text);
      const toQuote = own.text === '#' ? argument(body[index + 1]?.text) : undefined;
      let parts = [own];
      if (toQuote) {
        parts = [{ ...own, kind: 'string', text: quoted(spell(toQuote)) }];
        index++;
      } else if (written) {
        const isRaw = pastes || body[index + 1]?.text === '##' || written.length === 0;
        if (!isRaw && !expanded.has(written)) expanded.set(written, this.expand(written, [], nesting + 1));
        parts = (isRaw ? written : (expanded.get(written) ?? [])).map((token, at) => ({
          ...token,
          spaced: at === 0 ? own.spaced : token.spaced,
          hidden: token.hidden ? new Set([...token.hidden, ...hidden]) : hidden,
        }));
      } else if (isQuoted(own) && !isModern) {
        // The original replaces parameters inside quotes too.
        own.text = own.text.replace(QUOTED_WORD, (word) => (argument(word) ? spell(argument(word) ?? []) : word));
      }
      const left = pastes && last > 0 && parts.length > 0 ? result.pop() : undefined;
      if (left) parts = [...this.paste(left, parts[0]), ...parts.slice(1)];
      last = parts.length + (pastes ? last : 0);
      if (result.length + parts.length > MAX_TOKENS) this.reporter.fatal(call, `${call.text} expands to too much`);
      for (const part of parts) result.push(part);
    }
    if (result.length > 0) result[0].spaced = call.spaced;
    return result;
  }

  private paste(left: Token, right: Token): Token[] {
    const tokens = new Lexer([left.text + right.text], left.file, this.reporter, true).line();
    return tokens.map(({ kind, text }) => ({ ...left, kind, text }));
  }
}
