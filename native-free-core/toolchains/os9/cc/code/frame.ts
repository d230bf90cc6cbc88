// Gives the slots their places, and the function its entry and exits.
import { SAVED_U_SIZE } from '../front/statements';
import { isParameter, type Storage } from '../ir/ir';
import { X } from './effects';
import {
  growthOf,
  immediate,
  indexed,
  isCall,
  label,
  labelOf,
  on,
  op,
  toLabel,
  type Code,
  type Instruction,
} from './instruction';
import { pushedBytes } from './paths';

/** What the stack check adds for library routines and interrupts. */
const STACK_MARGIN = 64;
/** A function that calls nothing may use this much of its caller's margin unchecked. */
const UNCHECKED_BYTES = 32;

/** More could wrap past address 0. */
const MOST_CHECKED_IN_LINE = 128;

export interface FrameOptions {
  /** The register variables in use, in the order of stacking. */
  saved: string[];
  /** Locals lie where the original compiler puts them, and this many bytes are theirs. */
  plainLocals: number | undefined;
  checksStack: boolean;
  /** With one, the check's usual case is done in line: quicker, and longer. */
  checkedLabel?: string;
}

/** The slots that are used most for their size lie nearest to S, where offsets are shortest. */
function placeSlots(code: Code, { saved, plainLocals }: FrameOptions): number {
  const uses = new Map<Storage, number>();
  for (const { operand } of code) {
    const slot = operand?.slot;
    const isPlaced = slot && (isParameter(slot) || (plainLocals !== undefined && slot.position !== undefined));
    if (slot && !isPlaced) uses.set(slot, (uses.get(slot) ?? 0) + 1 / slot.size);
  }
  let size = plainLocals ?? 0;
  for (const [slot] of [...uses].sort((left, right) => left[1] - right[1]))
    slot.position = -SAVED_U_SIZE * saved.length - (size += slot.size);
  return size;
}

function exit({ passes = 0 }: Instruction, bytes: number, saved: string[]): Code {
  // A register that is not wanted takes two bytes off the stack for nothing.
  if (bytes === 2) return [on('puls', passes & X ? 'd' : 'x', ...saved, 'pc')];
  return [
    ...(bytes > 0 ? [op('leas', indexed('s', bytes))] : []),
    saved.length > 0 ? on('puls', ...saved, 'pc') : op('rts'),
  ];
}

function stackCheck(bytes: number, checked: string | undefined): Code {
  const call = [op('ldd', immediate(-bytes)), toLabel('bsr', '_stkcheck')];
  if (checked === undefined || bytes > MOST_CHECKED_IN_LINE) return call;
  return [
    op('leax', indexed('s', -bytes)),
    op('cmpx', { ...indexed('y'), symbol: '_stbot' }),
    toLabel('bcc', checked),
    ...call,
    label(checked),
  ];
}

export function addFrame(body: Code, options: FrameOptions): { code: Code; stackBytes: number } {
  const { saved, checksStack, plainLocals } = options;
  const locals = placeSlots(body, options);
  const frameSize = locals + SAVED_U_SIZE * saved.length;
  const pushed = pushedBytes(body);
  const deepest = frameSize + pushed.reduce((most, bytes) => Math.max(most, bytes), 0);
  const needsCheck =
    checksStack &&
    (deepest > UNCHECKED_BYTES ||
      plainLocals !== undefined ||
      body.some((step) => isCall(step) && !labelOf(step).startsWith('cc')));
  const fillers = locals === 2 ? ['d'] : locals === 4 ? ['d', 'x'] : [];
  const entry: Code = [
    ...(needsCheck ? stackCheck(STACK_MARGIN + deepest, options.checkedLabel) : []),
    ...(saved.length > 0 ? [on('pshs', ...fillers, ...saved)] : []),
    ...(locals > 0 && (saved.length === 0 || fillers.length === 0) ? [op('leas', indexed('s', -locals))] : []),
  ];

  const rest = body.flatMap((instruction, index): Code => {
    const { mnemonic, operand, place, hot } = instruction;
    const depth = frameSize + pushed[index];
    if (mnemonic === 'return')
      return withDepths(exit(instruction, locals + pushed[index], saved), depth).map((step) => ({
        ...step,
        place,
        hot,
      }));
    if (mnemonic === 'raw') {
      // The user's code sees only the locals that the original would have made room for.
      const spare = locals - (instruction.depth ?? 0);
      const move = (by: number): Code => (by === 0 ? [] : [{ ...op('leas', indexed('s', by)), place }]);
      const [opens, closes] = [body[index - 1], body[index + 1]].map(
        (other) => other?.mnemonic !== 'raw' || other.depth !== instruction.depth,
      );
      return [...move(opens ? spare : 0), { ...instruction, depth: depth - spare }, ...move(closes ? -spare : 0)];
    }
    const offset = operand?.slot && operand.offset + (operand.slot.position ?? 0) + depth;
    return [
      {
        ...instruction,
        depth,
        operand: offset === undefined ? operand : { ...operand, mode: 'indexed', slot: undefined, offset },
      },
    ];
  });
  return { code: [...withDepths(entry, 0), ...rest], stackBytes: deepest };
}

function withDepths(code: Code, start: number): Code {
  let depth = start;
  return code.map((instruction) => ({
    ...instruction,
    depth: (depth += growthOf(instruction)) - growthOf(instruction),
  }));
}
