// Finds what the names of macros mean in the GPM, for the editor (see common/names.ts), as far as the text shows it.
//
// The GPM binds names as it runs, and may compute them. What can be read off its codes is each call whose name is plain
// text, and the one rule of scope: a DEF among the arguments of a call lasts only as long as that call. Such a local
// macro is apart from others of its name, unless the text of some macro, which could run during the call, uses the
// name.
import { NameRecorder, type NameKey } from '../../../common/name-recorder';
import type { NameSyntax, Span } from '../../../common/names';
import { BUILT_INS } from './built-ins';
import { Characters, Mark, USUAL_CHARACTERS, type Alphabet } from './characters';
import type { TextTape } from './generate';

/** The first argument of each of these is the name of a macro that exists. */
const TAKE_A_NAME = ['UPDATE', 'VAL', 'TRACE', 'UNTRACE'];

interface Call {
  kind: 'call';
  /** The name and the arguments so far. One that is not plain text on one line is undefined. */
  items: (Span | undefined)[];
  /** The offset at which the current item starts. */
  itemStart: number;
  /** Whether the call stands in the place of another's name. */
  yieldsName: boolean;
  locals: Map<string, NameKey>;
  parent: Bracket | undefined;
}

/** A call or a quotation, with a link to the one that it is in. */
type Bracket = Call | { kind: 'quotation'; parent: Bracket | undefined };

/** Gives the calls of a tape, in the order of their ends. Those in quotations count, since they may be run later. */
function callsIn({ file, text }: TextTape, characters: Characters): Call[] {
  const calls: Call[] = [];
  let open: Bracket | undefined;
  let line = 1;
  let lineStart = 0;
  /** The offset of the last warning character or line end. */
  let lastMark = -1;
  for (const [offset, code] of characters.read(text).entries()) {
    if (open?.kind === 'call' && (code === Mark.next || code === Mark.apply)) {
      const { itemStart } = open;
      const isPlain = lastMark < itemStart && offset > itemStart;
      const span = {
        file,
        line,
        column: itemStart - lineStart + 1,
        text: isPlain ? text.slice(itemStart, offset) : '',
      };
      open.items.push(isPlain ? span : undefined);
      open.itemStart = offset + 1;
      if (code === Mark.apply) {
        calls.push(open);
        open = open.parent;
      }
    } else if (code === Mark.call) {
      const yieldsName: boolean = open?.kind === 'call' && open.items.length === 0 && open.itemStart === offset;
      open = { kind: 'call', items: [], itemStart: offset + 1, yieldsName, locals: new Map(), parent: open };
    } else if (code === Mark.open) {
      open = { kind: 'quotation', parent: open };
    } else if (code === Mark.close) {
      // A quotation may hold only the start of a call, which a macro then puts together.
      for (; open?.kind === 'call'; open = open.parent) calls.push(open);
      open = open?.parent;
    }
    if (text[offset] === '\n') {
      line++;
      lineStart = offset + 1;
    }
    if (code < 0 || text[offset] === '\n') lastMark = offset;
  }
  return calls;
}

/**
 * Gives the items of a call that name macros. In `$$COND,?1,0,STOP,GO;;` those include the texts that COND may yield.
 */
function namesUsedBy({ items, yieldsName }: Call): Span[] {
  const operation = items[0]?.text ?? '';
  const isName = (index: number): boolean => {
    if (index === 0) return true;
    if (TAKE_A_NAME.includes(operation)) return index === 1;
    if (!yieldsName || index === 1) return false;
    return operation === 'LEG' || (operation === 'COND' && (index % 2 === 1 || index === items.length - 1));
  };
  return items.flatMap((span, index) => (span && isName(index) ? [span] : []));
}

function bracketsRound({ parent }: Call): Bracket[] {
  const brackets: Bracket[] = [];
  for (let bracket = parent; bracket; bracket = bracket.parent) brackets.push(bracket);
  return brackets;
}

function syntaxFor({ characters = USUAL_CHARACTERS }: Alphabet): NameSyntax {
  return {
    whyIllegal(name) {
      const warning = [...name].find((character) => character !== ' ' && characters.includes(character));
      if (warning) return `cannot be a macro's name, since the GPM obeys the ${warning} in it`;
      return /^.+$/.test(name) ? undefined : 'is no name: write it on one line';
    },
    significantPart: (name) => name,
    // Every blank is text to the GPM.
    endOfLayout: /^/,
  };
}

/** `locate` gives the place in a file of a span of the tape's text. */
export function gpmNames(
  tapes: readonly TextTape[],
  locate: (span: Span) => Span,
  alphabet: Alphabet = {},
): NameRecorder {
  const recorder = new NameRecorder(syntaxFor(alphabet));
  const characters = new Characters(alphabet);
  const calls = tapes.flatMap((tape) => callsIn(tape, characters));
  const globalKey = (name: string): string => `macro ${name}`;
  for (const name of Object.keys(BUILT_INS)) recorder.fixed.set(globalKey(name), 'is built into the GPM');

  const locals: { name: string; key: NameKey }[] = [];
  for (const { items, parent } of calls) {
    const [operation, name] = items;
    if (operation?.text !== 'DEF' || !name) continue;
    const owner = parent?.kind === 'call' ? parent : undefined;
    const key = owner ? (owner.locals.get(name.text) ?? name) : globalKey(name.text);
    owner?.locals.set(name.text, key);
    if (owner) locals.push({ name: name.text, key });
    recorder.note(key, locate(name), 'definition', { kind: owner ? 'local macro' : 'macro' });
  }

  const usedInMacros = new Set<string>();
  for (const call of calls) {
    const brackets = bracketsRound(call);
    for (const span of namesUsedBy(call)) {
      // A call's own arguments may define the macro that it calls.
      const scopes = [call, ...brackets].filter((bracket) => bracket.kind === 'call');
      const local = scopes.find((scope) => scope.locals.has(span.text))?.locals.get(span.text);
      if (!local && brackets.some(({ kind }) => kind === 'quotation')) usedInMacros.add(span.text);
      recorder.note(local ?? globalKey(span.text), locate(span), 'use', { kind: 'macro' });
    }
    // Any other argument may be a name that the macro goes on to call.
    for (const span of call.items) if (span) recorder.mention(locate(span));
  }
  for (const { name, key } of locals) if (usedInMacros.has(name)) recorder.join(globalKey(name), key);
  return recorder;
}
