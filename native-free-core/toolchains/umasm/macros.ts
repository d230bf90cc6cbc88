// .macro NAME(A, B) ... .endm. A call is NAME(x, y), which no program without macros can contain.
import { count } from '../../common/format';
import { isIdentifier } from './parser';
import { Mistake, type Token } from './tokens';

export const MAX_MACRO_DEPTH = 32;

export interface Macro {
  name: Token;
  parameters: string[];
  body: Token[][];
}

/** The labels that a statement starts with, and the rest of it. */
export function splitLabels(tokens: readonly Token[]): { labels: Token[]; rest: Token[] } {
  let start = 0;
  while (tokens[start + 1]?.text === ':') start += 2;
  return { labels: tokens.slice(0, start).filter((_, index) => index % 2 === 0), rest: tokens.slice(start) };
}

function argumentsOf([name, open, ...rest]: readonly Token[]): Token[][] {
  if (open?.text !== '(' || rest.at(-1)?.text !== ')') throw new Mistake(open ?? name, 'a list in brackets expected');
  const list: Token[][] = rest.length > 1 ? [[]] : [];
  for (const token of rest.slice(0, -1)) void (token.text === ',' ? list.push([]) : list[list.length - 1].push(token));
  return list;
}

export function macroHeading([directive, ...heading]: readonly Token[]): Macro {
  if (!isIdentifier(heading.at(0))) throw new Mistake(heading.at(0) ?? directive, "the macro's name expected");
  const parameters: string[] = [];
  for (const [name, extra] of argumentsOf(heading)) {
    if (!isIdentifier(name) || extra) throw new Mistake(extra ?? name ?? directive, "a parameter's name expected");
    if (parameters.includes(name.text)) throw new Mistake(name, `there is already a parameter ${name.text}`);
    parameters.push(name.text);
  }
  return { name: heading[0], parameters, body: [] };
}

/** `serial` makes the body's labels this call's own. */
export function expandCall({ name, parameters, body }: Macro, call: readonly Token[], serial: number): Token[][] {
  const [at] = call;
  const given = argumentsOf(call);
  if (given.length !== parameters.length)
    throw new Mistake(at, `${name.text} takes ${count(parameters.length, 'argument')}, not ${given.length}`);
  const origins = [
    { file: at.file, line: at.line, description: `in the macro ${name.text}, called here` },
    ...(at.origins ?? []),
  ];
  const locals = new Set(body.flatMap((tokens) => splitLabels(tokens).labels.map(({ text }) => text)));
  return body.map((tokens) =>
    tokens.flatMap((token) => {
      const { file, line, column, sourceText } = token;
      const own = locals.has(token.text) ? { kind: token.kind, text: `${token.text}@${serial}` } : token;
      const parts = given[parameters.indexOf(token.text)] ?? [own];
      return parts.map(({ kind, text }) => ({ kind, text, file, line, column, sourceText, origins }));
    }),
  );
}
