// Finds the expression that a name in a line of source belongs to, for the value that a hover shows. On `y` in
// `((struct point *) p)->y` that is the whole path, on `sizeof` the size, and within a cast's type the cast's result.

const CLOSERS: Record<string, string | undefined> = { ')': '(', ']': '[' };
/** Matches the inside of brackets that may be the type of a cast. */
const TYPE_NAME = /^\s*[a-z_][\w\s*()[\]]*$/i;
/** After these words, brackets hold a condition and never a type. */
const CONTROL_WORD = /\b(if|while|for|switch)\s*$/;

/**
 * Lists the expressions that the name from `from` to `to` may be meant as, the likeliest first. The text alone cannot
 * tell a type from a variable, so the caller takes the first that has a value.
 */
export function expressionsAround(line: string, from: number, to: number): string[] {
  if (line.slice(from, to) === 'sizeof') return [line.slice(from, operandEnd(line, to, true))];
  const path = line.slice(pathStart(line, from), to);
  const open = openerBefore(line, from);
  const close = open === undefined ? undefined : bracketsEnd(line, open);
  if (open === undefined || close === undefined || !TYPE_NAME.test(line.slice(open + 1, close - 1))) return [path];

  const before = line.slice(0, open);
  if (/\bsizeof\s*$/.test(before)) return [path, `sizeof${line.slice(open, close)}`];
  const end = operandEnd(line, close, false);
  return end === close || CONTROL_WORD.test(before) ? [path] : [path, line.slice(open, end)];
}

/** Goes back over the `a[i].b->` or the `(...)->` that may lead up to the name of a member. */
function pathStart(line: string, from: number): number {
  let start = from;
  for (;;) {
    const operator = /(\.|->)$/.exec(line.slice(0, start));
    if (!operator) return start;
    start = operator.index;
    while (CLOSERS[line[start - 1]]) {
      const open = openerBefore(line, start - 1);
      if (open === undefined) return from;
      start = open;
      if (line[open] === '(') break;
    }
    start = line.slice(0, start).search(/\w*$/);
  }
}

/** Finds the innermost bracket that is open at a position. */
function openerBefore(line: string, position: number): number | undefined {
  let depth = 0;
  for (let index = position - 1; index >= 0; index--) {
    if (CLOSERS[line[index]]) depth++;
    if ('(['.includes(line[index])) depth--;
    if (depth < 0) return index;
  }
  return undefined;
}

/** Gives the position after the partner of an opening bracket. */
function bracketsEnd(line: string, open: number): number | undefined {
  let depth = 0;
  for (let index = open; index < line.length; index++) {
    if ('(['.includes(line[index])) depth++;
    if (CLOSERS[line[index]]) depth--;
    if (depth === 0) return index + 1;
  }
  return undefined;
}

/** Goes forwards over the operand of a cast or of `sizeof`. Only for a cast can further casts lead up to it. */
function operandEnd(line: string, start: number, isOfSizeof: boolean): number {
  const prefix = /^[\s*&~!-]*/.exec(line.slice(start))?.[0] ?? '';
  let end = start + prefix.length;
  const first = line[end] === '(' ? bracketsEnd(line, end) : end + line.slice(end).search(/[^\w.]|$/);
  if (first === undefined || first === end) return start;
  if (!isOfSizeof && line[end] === '(' && /^\s*[\w(]/.test(line.slice(first))) return operandEnd(line, first, false);
  end = first;
  for (;;) {
    const member = /^(\.|->)\w+/.exec(line.slice(end))?.[0] ?? '';
    const next = '(['.includes(line[end] ?? ' ') ? bracketsEnd(line, end) : end + member.length;
    if (next === undefined || next === end) return end;
    end = next;
  }
}
