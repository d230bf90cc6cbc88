import type { Definition } from './definitions';

/** A monitor message, with what it was about in plain words. */
export class Fault extends Error {
  constructor(
    readonly monitorMessage: string,
    readonly detail = '',
    /** Where in the source its cause lies, if not where it came to light. */
    readonly offset?: number,
  ) {
    super(monitorMessage);
  }
}

const NO_TEXT: Int32Array = new Int32Array(0);

export class Call {
  /** Where its name starts on its stack. Each item there is its length and then its characters. */
  start = 0;
  /** Items, the name included. */
  items = 0;
  /** While it is being collected: where its last item starts. */
  lastItem = 0;
  /** How many calls of the other kind there were when it began, or was entered. */
  others = 0;
  /** Where in the source it was written, or the call that led to it. */
  offset = 0;
  /** The definitions that arose in its arguments, and go with it. */
  locals: Definition[] | undefined = undefined;
  /** Once it is entered: its macro, and the place in the text that called it. */
  definition: Definition | undefined = undefined;
  text = NO_TEXT;
  at = 0;
  end = 0;
}

/** Calls, the innermost last, with their arguments. The objects are used again and again. */
export class CallStack {
  readonly calls: Call[] = [];
  depth = 0;
  /** It means nothing while the depth is 0. */
  innermost = new Call();
  readonly codes: Int32Array;
  top = 0;

  constructor(words: number) {
    this.codes = new Int32Array(words);
  }

  pop(): Call {
    const call = this.innermost;
    if (--this.depth > 0) this.innermost = this.calls[this.depth - 1];
    return call;
  }

  push(others: number, offset: number): Call {
    if (this.depth === this.calls.length) this.calls.push(new Call());
    const call = (this.innermost = this.calls[this.depth++]);
    call.start = this.top;
    call.others = others;
    call.offset = offset;
    return call;
  }

  /** Where an item's length is. Its characters follow. */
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
