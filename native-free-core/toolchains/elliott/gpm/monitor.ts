// What the monitor prints of the calls and the macros.
import type { Call, CallStack } from './calls';
import type { Gpm } from './gpm';

const MOST_SHOWN_CALLS = 12;
/** The name, and the arguments up to ?Z. */
const MOST_SHOWN_ITEMS = 36;
const MOST_SHOWN_MACROS = 100;
const MOST_SHOWN_CHARACTERS = 200;

function quoted({ characters }: Gpm, codes: Int32Array): string {
  return `<${characters.write(codes.subarray(0, MOST_SHOWN_CHARACTERS))}${codes.length > MOST_SHOWN_CHARACTERS ? '...' : ''}>`;
}

export function callLines(gpm: Gpm, stack: CallStack, call: Call, mostItems = Infinity): string[] {
  const isEntered = stack === gpm.entered;
  const unfinishedItem = (): Int32Array => {
    const end = stack.calls.slice(0, stack.depth).find(({ start }) => start > call.start)?.start ?? stack.top;
    return stack.codes.subarray(call.lastItem + 1, end);
  };
  const lines = Array.from({ length: Math.min(call.items, mostItems) }, (_, item) => {
    const isIncomplete = !isEntered && item === call.items - 1;
    const text = isIncomplete ? `${quoted(gpm, unfinishedItem())} ...INCOMPLETE` : quoted(gpm, stack.item(call, item));
    return `${item > 0 ? '  ARG' : isEntered ? 'ENTERED' : 'NOT ENTERED'}: ${text}`;
  });
  return call.items > mostItems ? [...lines, `  ... AND ${call.items - mostItems} MORE ARGS`] : lines;
}

/** The calls from the innermost outwards, and the macros from the newest back. */
export function traceBack(gpm: Gpm): string[] {
  const { entered, collecting, definitions } = gpm;
  const lines: string[] = [];
  let [inEntered, inCollecting] = [entered.depth, collecting.depth];
  for (let shown = 0; inEntered + inCollecting > 0 && shown < MOST_SHOWN_CALLS; shown++) {
    const isEntered = inEntered > 0 && entered.calls[inEntered - 1].others >= inCollecting;
    lines.push(
      ...(isEntered
        ? callLines(gpm, entered, entered.calls[--inEntered], MOST_SHOWN_ITEMS)
        : callLines(gpm, collecting, collecting.calls[--inCollecting], MOST_SHOWN_ITEMS)),
    );
  }
  if (inEntered + inCollecting > 0) lines.push(`... AND ${inEntered + inCollecting} MORE CALLS`);
  const macros = [...definitions.all].filter(({ builtIn }) => !builtIn).reverse();
  return [
    ...lines,
    '**MONITOR: GPM ABORTED',
    'CURRENT MACROS',
    ...macros
      .slice(0, MOST_SHOWN_MACROS)
      .map(({ name, text, length }) => `${quoted(gpm, name)} VAL: ${quoted(gpm, text.subarray(0, length))}`),
    ...(macros.length > MOST_SHOWN_MACROS ? [`... AND ${macros.length - MOST_SHOWN_MACROS} MORE`] : []),
  ];
}
