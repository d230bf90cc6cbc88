// Macros for UMASM, which are Ferrite's addition to the language. They work on tokens, before a statement is parsed:
//
//   .macro double(register)          double(r1)
//     register := register * 2
//   .endm
//
// No statement of plain UMASM starts with a name and a bracket, so no program without macros changes its meaning.
import { count } from '../../common/format';
import { isIdentifier } from './parser';
import { StatementError, type Token } from './tokens';

export const MAX_MACRO_DEPTH = 32;

export interface Macro {
  name: Token;
  parameters: Token[];
  /** The tokens of each statement. */
  body: Token[][];
}

/** Separates the labels that a statement starts with, each a token and a colon, from the rest of it. */
export function splitLabels(tokens: readonly Token[]): { labels: Token[]; rest: Token[] } {
  let start = 0;
  while (tokens[start + 1]?.text === ':') start += 2;
  return { labels: tokens.slice(0, start).filter((_, index) => index % 2 === 0), rest: tokens.slice(start) };
}

/** Splits `name(a, b c)` at its commas. An argument is any run of tokens, even an empty one. */
function argumentsOf([name, open, ...rest]: readonly Token[]): Token[][] {
  if (open?.text !== '(' || rest.at(-1)?.text !== ')')
    throw new StatementError(open ?? name, 'a list in brackets expected');
  const list: Token[][] = rest.length > 1 ? [[]] : [];
  for (const token of rest.slice(0, -1)) {
    if (token.text === ',') list.push([]);
    else list[list.length - 1].push(token);
  }
  return list;
}

/** Parses a `.macro` line, and returns the macro with its body still empty. */
export function macroHeading([directive, ...heading]: readonly Token[]): Macro {
  if (!isIdentifier(heading.at(0))) throw new StatementError(heading.at(0) ?? directive, "the macro's name expected");
  const parameters: Token[] = [];
  for (const [name, extra] of argumentsOf(heading)) {
    if (!isIdentifier(name) || extra)
      throw new StatementError(extra ?? name ?? directive, "a parameter's name expected");
    if (parameters.some(({ text }) => text === name.text))
      throw new StatementError(name, `there is already a parameter ${name.text}`);
    parameters.push(name);
  }
  return { name: heading[0], parameters, body: [] };
}

/**
 * Gives the statements of a call. `serial` is unique to the call, and turns each label of the body into `label@serial`.
 */
export function expandCall({ name, parameters, body }: Macro, call: readonly Token[], serial: number): Token[][] {
  const [at] = call;
  const given = argumentsOf(call);
  if (given.length !== parameters.length)
    throw new StatementError(at, `${name.text} takes ${count(parameters.length, 'argument')}, not ${given.length}`);
  const origins = [
    { file: at.file, line: at.line, description: `in the macro ${name.text}, called here` },
    ...(at.origins ?? []),
  ];
  const locals = new Set(body.flatMap((tokens) => splitLabels(tokens).labels.map(({ text }) => text)));

  function replacementOf(token: Token): Token[] {
    const parameter = parameters.findIndex(({ text }) => text === token.text);
    if (parameter >= 0) return given[parameter];
    if (locals.has(token.text)) return [{ ...token, text: `${token.text}@${serial}`, written: token }];
    return [token];
  }

  // An argument's tokens take the place of the parameter, so that an error points into the body and then to the call.
  return body.map((tokens) =>
    tokens.flatMap((token) => {
      const { file, line, column, sourceText } = token;
      return replacementOf(token).map((part) => {
        const { kind, text, written = part } = part;
        return { kind, text, file, line, column, sourceText, origins, written };
      });
    }),
  );
}
