// Defines and expands macros. Expansion follows Prosser's algorithm: a replacement is put back in front of the
// remaining tokens and scanned again, and each token carries a hide set, the names of the macros that it came out of. A
// macro is not expanded from a token that hides it, which is what stops `#define a a` from looping.
//
// Two habits of Microware's preprocessor are kept for old sources. Parameters are replaced inside quotes too, and a
// name may mean a macro that it equals only in its first eight characters.
import { count } from '../../../../common/format';
import type { CObserver } from '../names';
import { Lexer, spell } from './lexer';
import { significant, SIGNIFICANT_LENGTH, type Reporter, type Token } from './token';

/** A few lines of macros can expand to billions of tokens, so the total for a file is limited. */
const MAX_TOKENS = 500_000;
const MAX_NESTING = 200;
/** The name by which a macro's body knows the arguments for `...`. */
const VARIADIC = '__VA_ARGS__';

export interface Macro {
  name: Token;
  /** A macro without brackets has no parameters, not even an empty list. */
  parameters?: string[];
  body: Token[];
}

export interface MacroOptions {
  /** Holds the source to the language of 1983, in which only eight characters of a macro's name count. */
  strict: boolean;
  /** Names that are to mean the macro that they agree with in eight characters. */
  respelt: ReadonlySet<string>;
  observer?: CObserver;
}

/**
 * This matches a word inside quotes. One after % or \ is taken with that sign, so `%d` never matches a parameter `d`.
 */
const QUOTED_WORD = /[%\\][\d.-]*\w+|\w+/g;
/** This matches a valid list of parameters, when its tokens are joined by spaces. */
const PARAMETER_LIST = /^(([A-Za-z_]\w* , )*([A-Za-z_]\w*|\.\.\.))?$/;

const isQuoted = ({ kind }: Token): boolean => kind === 'string' || kind === 'character';
/** Whether a token is `#` or `##`. */
const isOperator = ({ text }: Token): boolean => text.startsWith('#');
const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

/** One call of a macro, while its body is being filled in. */
interface Expansion {
  macro: Macro;
  /** The arguments as they are written. */
  given: Token[][];
  /** The arguments that have had their own macros expanded, which is done at most once for each. */
  expanded: Map<Token[], Token[]>;
  /** The hide set for the tokens of the result. */
  hidden: ReadonlySet<string>;
  nesting: number;
}

/** Returns the argument for the parameter `name`, or undefined if the macro has no such parameter. */
function argumentFor({ macro, given }: Expansion, name = ''): Token[] | undefined {
  const index = macro.parameters?.indexOf(name) ?? -1;
  return index < 0 ? undefined : (given[index] ?? []);
}

/** Finds the parameters that stand inside quotes. A macro with # or ## is modern, and its quotes are left alone. */
export function quotedParameters({ parameters = [], body }: Macro): { token: Token; word: string; index: number }[] {
  if (parameters.length === 0 || body.some(isOperator)) return [];
  return body
    .filter(isQuoted)
    .flatMap((token) => Array.from(token.text.matchAll(QUOTED_WORD), ({ 0: word, index }) => ({ token, word, index })))
    .filter(({ word }) => parameters.includes(word));
}

function replaceInsideQuotes(expansion: Expansion, text: string, observer?: CObserver): string {
  return text.replace(QUOTED_WORD, (word) => {
    const argument = argumentFor(expansion, word);
    if (argument) observer?.quote(argument);
    return argument ? spell(argument) : word;
  });
}

export class Macros {
  private readonly defined = new Map<string, Macro>();
  /** The macros by the first eight characters of their names. */
  private readonly bySignificant = new Map<string, Macro>();
  /** How many tokens all expansions have made so far. */
  private produced = 0;

  constructor(
    private readonly reporter: Reporter,
    private readonly options: MacroOptions,
  ) {}

  find(name: string): Macro | undefined {
    const exact = this.defined.get(name);
    if (exact) return exact;
    const { strict, respelt } = this.options;
    return strict || respelt.has(name) ? this.bySignificant.get(significant(name)) : undefined;
  }

  /** Whether a name that a directive asks about, as #ifdef does, is a macro's. */
  isDefined(name: Token): boolean {
    const macro = this.find(name.text);
    if (name.kind === 'name') this.options.observer?.useMacro(name, macro?.name.text ?? name.text);
    return macro !== undefined;
  }

  /** Defines a macro from the tokens that follow `#define`. */
  define(directive: Token, [name, ...rest]: Token[]): void {
    if (name?.kind !== 'name')
      return this.reporter.error(name ?? directive, 'identifier missing: a macro needs a name');
    const macro: Macro = { name, body: rest };
    // A bracket starts a list of parameters only if it touches the name.
    if (rest.at(0)?.text === '(' && !rest[0].spaced) {
      const end = rest.findIndex(({ text }) => text === ')');
      const list = rest.slice(1, end).map(({ text }) => text);
      if (end < 0 || !PARAMETER_LIST.test(list.join(' ')))
        return this.reporter.error(rest[0], `syntax error in the parameters of the macro ${name.text}`);
      macro.parameters = list.filter((text) => text !== ',').map((text) => (text === '...' ? VARIADIC : text));
      macro.body = rest.slice(end + 1);
    }
    this.check(macro);
    const { observer } = this.options;
    observer?.defineMacro(macro, rest.slice(0, rest.length - macro.body.length));
    observer?.checkLikeness(name.text, this.bySignificant.get(significant(name.text))?.name.text);
    this.defined.set(name.text, macro);
    this.bySignificant.set(significant(name.text), macro);
  }

  undefine(token: Token): void {
    const name = token.text;
    this.options.observer?.useMacro(token, this.find(name)?.name.text ?? name);
    this.defined.delete(this.find(name)?.name.text ?? name);
    this.bySignificant.delete(significant(name));
  }

  /** Expands every macro in `tokens`, and appends the result to `output`. */
  expand(tokens: readonly Token[], output: Token[] = [], nesting = 0): Token[] {
    if (nesting > MAX_NESTING) this.reporter.fatal(tokens[0], `macro calls nest more than ${MAX_NESTING} deep`);
    // The tokens to come are kept in reverse, so that a replacement can be put in front of them cheaply.
    const pending = [...tokens].reverse();
    while (pending.length > 0) {
      const token = pending.pop()!;
      const macro = token.kind === 'name' ? this.find(token.text) : undefined;
      if (!macro) {
        output.push(token.kind === 'name' ? this.ordinaryName(token) : token);
        continue;
      }
      const lacksArguments = macro.parameters !== undefined && pending.at(-1)?.text !== '(';
      if (lacksArguments || token.hidden?.has(macro.name.text)) {
        output.push(token);
        continue;
      }

      this.options.observer?.useMacro(token, macro.name.text);
      const { given, end } = this.takeArguments(macro, token, pending);
      // A call that ends outside another macro's expansion is no longer within that macro.
      const enclosing = [...(token.hidden ?? [])].filter((name) => end.hidden?.has(name));
      const hidden = new Set([...enclosing, macro.name.text]);
      const replacement = this.substitute({ macro, given, expanded: new Map(), hidden, nesting }, token);
      this.produced += replacement.length + 1;
      if (this.produced > MAX_TOKENS)
        this.reporter.fatal(token, `the macros expand to more than ${count(MAX_TOKENS, 'token')}`);
      for (const part of replacement.reverse()) pending.push(part);
    }
    return output;
  }

  /** Notes what a definition has that is newer than 1983, and warns of a parameter that stands inside quotes. */
  private check(macro: Macro): void {
    const { name, parameters = [], body } = macro;
    const operator = body.find(isOperator);
    if (operator) this.noteExtension(operator, `${operator.text} in a macro`);
    if (parameters.includes(VARIADIC)) this.noteExtension(name, 'macros with ...');
    // With --strict, the old meaning is intended.
    if (this.options.strict) return;
    for (const { token, word } of quotedParameters(macro)) {
      const message = `the parameter ${word} is replaced inside these quotes, as in 1983; rename it if that is not meant`;
      this.reporter.warn(token, message);
    }
  }

  private noteExtension(at: Token, feature: string): void {
    if (this.options.strict) this.reporter.anachronism(at, feature);
  }

  /**
   * Replaces `__LINE__` and `__FILE__`, and marks a name that is nearly a macro's, in case the parser finds it
   * undeclared.
   */
  private ordinaryName(token: Token): Token {
    const { text } = token;
    if (text.length < SIGNIFICANT_LENGTH) return token;
    if (text === '__LINE__' || text === '__FILE__') this.noteExtension(token, text);
    if (text === '__LINE__') return { ...token, kind: 'number', text: String(token.line) };
    if (text === '__FILE__') return { ...token, kind: 'string', text: quoted(token.file) };
    this.options.observer?.checkLikeness(text, this.bySignificant.get(significant(text))?.name.text);
    return this.bySignificant.has(significant(text)) && !this.options.respelt.has(text)
      ? { ...token, nearMacro: true }
      : token;
  }

  /** Takes a call's brackets and arguments from `pending`. `end` is the last token of the call. */
  private takeArguments({ parameters }: Macro, call: Token, pending: Token[]): { given: Token[][]; end: Token } {
    if (!parameters) return { given: [], end: call };
    const take = (): Token =>
      pending.pop() ?? this.reporter.fatal(call, `) expected: the call of ${call.text} does not end`);
    // The first token is the opening bracket.
    take();
    const given: Token[][] = [[]];
    let depth = 0;
    let token = take();
    while (token.text !== ')' || depth > 0) {
      if (token.text === '(') depth++;
      if (token.text === ')') depth--;
      const endsArgument = token.text === ',' && depth === 0 && parameters[given.length - 1] !== VARIADIC;
      if (endsArgument) given.push([]);
      else given[given.length - 1].push(token);
      token = take();
    }

    if (token.line !== call.line) this.noteExtension(call, 'macro calls over several lines');
    // `f()` has one empty argument, unless the macro takes none.
    const length = parameters.length === 0 && given[0].length === 0 ? 0 : given.length;
    if (length !== parameters.length && parameters[length] !== VARIADIC)
      this.reporter.error(call, `the macro ${call.text} takes ${count(parameters.length, 'argument')}, not ${length}`);
    return { given, end: token };
  }

  /** Fills in a macro's body. Its tokens take the place of the call, so that diagnostics point at the user's line. */
  private substitute(expansion: Expansion, call: Token): Token[] {
    const { macro, hidden } = expansion;
    const { name, body } = macro;
    const { file, line, column, sourceText } = call;
    const definition = { file: name.file, line: name.line, description: `in the macro ${name.text}, defined here` };
    const origins = [definition, ...(call.origins ?? []).slice(0, MAX_NESTING)];
    const replacesInQuotes = !body.some(isOperator);

    const result: Token[] = [];
    // There is nothing for ## to paste to if the operands on its left were all empty arguments.
    let hasLeftOperand = false;
    for (let index = 0; index < body.length; index++) {
      const pastes = body[index].text === '##' && index + 1 < body.length;
      if (pastes) index++;
      const own: Token = { ...body[index], file, line, column, sourceText, origins, hidden };
      const following = body.at(index + 1)?.text;
      const toQuote = own.text === '#' ? argumentFor(expansion, following) : undefined;
      const argument = argumentFor(expansion, own.text);

      let parts = [own];
      if (toQuote) {
        this.options.observer?.quote(toQuote);
        parts = [{ ...own, kind: 'string', text: quoted(spell(toQuote)) }];
        index++;
      } else if (argument) {
        parts = this.argumentTokens(expansion, argument, own, pastes || following === '##');
      } else if (replacesInQuotes && isQuoted(own)) {
        own.text = replaceInsideQuotes(expansion, own.text, this.options.observer);
      }

      if (!pastes) hasLeftOperand = false;
      const left = hasLeftOperand && parts.length > 0 ? result.pop() : undefined;
      if (left) parts = [...this.paste(left, parts[0]), ...parts.slice(1)];
      if (parts.length > 0) hasLeftOperand = true;
      if (result.length + parts.length > MAX_TOKENS) this.reporter.fatal(call, `${call.text} expands to too much`);
      for (const part of parts) result.push(part);
    }
    if (result.length > 0) result[0].spaced = call.spaced;
    return result;
  }

  /**
   * Returns the tokens that replace `parameter`. An argument has its macros expanded first, unless it is to be pasted.
   */
  private argumentTokens(expansion: Expansion, argument: Token[], parameter: Token, isPasted: boolean): Token[] {
    const { expanded, hidden, nesting } = expansion;
    let tokens = argument;
    if (!isPasted && argument.length > 0) {
      tokens = expanded.get(argument) ?? this.expand(argument, [], nesting + 1);
      expanded.set(argument, tokens);
    }
    return tokens.map((token, index) => ({
      ...token,
      spaced: index === 0 ? parameter.spaced : token.spaced,
      hidden: token.hidden ? new Set([...token.hidden, ...hidden]) : hidden,
    }));
  }

  /** Joins two tokens as `##` does. If their text makes no single token, they stay apart. */
  private paste(left: Token, right: Token): Token[] {
    const tokens = new Lexer([left.text + right.text], left.file, this.reporter, true).line();
    return tokens.map(({ kind, text }) => ({ ...left, kind, text }));
  }
}
