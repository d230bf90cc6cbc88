// The monitor is the part of the GPM macro processor that reports to its user. This file words its reports, in the
// original's form: a call that is being traced, and after an error the calls in progress and the macros that are
// defined.
import type { Call, CallStack } from './calls';
import type { Gpm } from './gpm';

const MAX_SHOWN_CALLS = 12;
/** This many items are the name and the arguments up to ?Z. */
const MAX_SHOWN_ITEMS = 36;
const MAX_SHOWN_MACROS = 100;
const MAX_SHOWN_CHARACTERS = 200;

function quoted({ characters }: Gpm, codes: Int32Array): string {
  const text = characters.write(codes.subarray(0, MAX_SHOWN_CHARACTERS));
  return codes.length > MAX_SHOWN_CHARACTERS ? `<${text}...>` : `<${text}>`;
}

/**
 * The item that is still being collected has no length yet. It runs up to the next call, or to the top of the stack.
 */
function unfinishedItem(stack: CallStack, call: Call): Int32Array {
  const nextCall = stack.calls.slice(0, stack.depth).find(({ start }) => start > call.start);
  return stack.codes.subarray(call.lastItem + 1, nextCall?.start ?? stack.top);
}

/** Describes a call, with a line for its name and one for each argument. */
export function callLines(gpm: Gpm, stack: CallStack, call: Call, maxItems = Infinity): string[] {
  const isEntered = stack === gpm.entered;
  const heading = isEntered ? 'ENTERED' : 'NOT ENTERED';
  const lines: string[] = [];
  for (let item = 0; item < Math.min(call.items, maxItems); item++) {
    const label = item === 0 ? heading : '  ARG';
    const isUnfinished = !isEntered && item === call.items - 1;
    if (isUnfinished) lines.push(`${label}: ${quoted(gpm, unfinishedItem(stack, call))} ...INCOMPLETE`);
    else lines.push(`${label}: ${quoted(gpm, stack.item(call, item))}`);
  }
  if (call.items > maxItems) lines.push(`  ... AND ${call.items - maxItems} MORE ARGS`);
  return lines;
}

/** Merges the two stacks into one list, from the innermost call outwards. */
function callsInProgress(gpm: Gpm): string[] {
  const { entered, collecting } = gpm;
  const lines: string[] = [];
  let enteredLeft = entered.depth;
  let collectingLeft = collecting.depth;
  for (let shown = 0; shown < MAX_SHOWN_CALLS && enteredLeft + collectingLeft > 0; shown++) {
    // The entered call is the inner one if all the remaining collected calls had begun before it.
    if (enteredLeft > 0 && entered.calls[enteredLeft - 1].others >= collectingLeft) {
      enteredLeft--;
      lines.push(...callLines(gpm, entered, entered.calls[enteredLeft], MAX_SHOWN_ITEMS));
    } else {
      collectingLeft--;
      lines.push(...callLines(gpm, collecting, collecting.calls[collectingLeft], MAX_SHOWN_ITEMS));
    }
  }
  if (enteredLeft + collectingLeft > 0) lines.push(`... AND ${enteredLeft + collectingLeft} MORE CALLS`);
  return lines;
}

/** Lists the user's macros, with the newest first. */
function currentMacros(gpm: Gpm): string[] {
  const macros = [...gpm.definitions.all].filter(({ builtIn }) => !builtIn).reverse();
  const lines = macros
    .slice(0, MAX_SHOWN_MACROS)
    .map(({ name, text, length }) => `${quoted(gpm, name)} VAL: ${quoted(gpm, text.subarray(0, length))}`);
  if (macros.length > MAX_SHOWN_MACROS) lines.push(`... AND ${macros.length - MAX_SHOWN_MACROS} MORE`);
  return lines;
}

/** Gives what the monitor prints after an error's message. */
export function traceBack(gpm: Gpm): string[] {
  return [...callsInProgress(gpm), '**MONITOR: GPM ABORTED', 'CURRENT MACROS', ...currentMacros(gpm)];
}
