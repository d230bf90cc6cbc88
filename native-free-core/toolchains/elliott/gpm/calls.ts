// The two stacks of macro calls in the GPM's scanner (gpm.ts): one for calls whose arguments are still being collected,
// and one for calls that have been entered. A call's items are its name and its arguments. They lie end to end in an
// array of codes, each after its length. This is the collecting stack part of the way through `$ADD,12,$F,xy`:
//
//   | 3 | A D D | 2 | 1 2 | 0 |  1 | F | 0 | x y |
//     ^ start               ^    ^       ^         ^ top
//     of ADD         lastItem    start   lastItem
//                      of ADD    of F    of F
//
// The length of an unfinished item is still 0. All else that is known of a call is in its Call object.
import type { Definition } from './definitions';

/** An error that stops the GPM. `monitorMessage` is the original's message, and `detail` explains it in plain words. */
export class Fault extends Error {
  constructor(
    readonly monitorMessage: string,
    readonly detail = '',
    /** The offset of the cause in the source, if that is not where the error came to light. */
    readonly offset?: number,
  ) {
    super(monitorMessage);
  }
}

const NO_TEXT: Int32Array = new Int32Array(0);

export class Call {
  /** The index in its stack's codes at which the call's first item starts. */
  start = 0;
  /** The number of items, including the name. */
  items = 0;
  /** While the call is being collected, the index at which its unfinished item starts. */
  lastItem = 0;
  /** The depth of the other stack when the call was pushed on this one. It tells how the two stacks interleave. */
  others = 0;
  /** The offset in the source of this call, or of the outermost call that led to it. */
  offset = 0;
  /** The definitions that were made in the call's arguments, and that end with it. */
  locals: Definition[] | undefined = undefined;
  /** The macro, which is known once the call has been entered. */
  definition: Definition | undefined = undefined;
  /** The return address of an entered call: the text that made the call, the position after it, and that text's end. */
  text = NO_TEXT;
  at = 0;
  end = 0;
}

export class CallStack {
  /** The innermost call is last. Objects beyond `depth` are kept for reuse, so that a call allocates nothing. */
  readonly calls: Call[] = [];
  depth = 0;
  /** This field means nothing while the depth is 0. */
  innermost = new Call();
  readonly codes: Int32Array;
  /** The index of the first free word of `codes`. */
  top = 0;

  constructor(words: number) {
    this.codes = new Int32Array(words);
  }

  pop(): Call {
    const call = this.innermost;
    this.depth--;
    if (this.depth > 0) this.innermost = this.calls[this.depth - 1];
    return call;
  }

  /** The object may have been used before, so the caller sets the fields that are not set here. */
  push(others: number, offset: number): Call {
    if (this.depth === this.calls.length) this.calls.push(new Call());
    const call = this.calls[this.depth];
    this.depth++;
    this.innermost = call;
    call.start = this.top;
    call.others = others;
    call.offset = offset;
    return call;
  }

  /** Returns the index of an item's length, which the item's characters follow. */
  placeOf({ start }: Call, item: number): number {
    let place = start;
    for (let index = 0; index < item; index++) place += this.codes[place] + 1;
    return place;
  }

  item(call: Call, item: number): Int32Array {
    const place = this.placeOf(call, item);
    return this.codes.subarray(place + 1, place + 1 + this.codes[place]);
  }
}
