// The profile's call graph: for each routine, its calls, its own and its inclusive time, and who called it.
//
// A machine tells a `CallLog` how long it has run, and where it and its shadow stack then stand. The log keeps a stack
// of routines beside that one. Time is the *own* time of the routine on top, and *inclusive* time of every routine on
// the stack. A routine that is there several times, by recursion, still counts the time once.
//
// To arrive at the start of a routine without a call is a *tail call*. It counts as a call by the routine that was
// running, and both routines end at the one return.
import type { Place } from '../common/diagnostics';
import type { CallCounts, CallLog } from '../common/processor';
import type { ImageOffset } from './images';

/** The calls from one routine to another. `routine` is the index of the one at the other end. */
export interface CallLink {
  routine: number;
  calls: number;
  /** The callee's inclusive time in these calls. */
  time: number;
}

export interface ProfiledRoutine {
  name: string;
  place?: Place;
  /** The code that a process starts in has not been called. */
  calls: number;
  own: number;
  inclusive: number;
  callers: CallLink[];
  callees: CallLink[];
}

/** Counts calls, and the time during which any of them is outstanding. */
class Tally {
  calls = 0;
  private outstanding = 0;
  private since = 0;
  private time = 0;

  begin(now: number): void {
    if (this.outstanding === 0) this.since = now;
    this.outstanding++;
  }

  end(now: number): void {
    this.outstanding--;
    if (this.outstanding === 0) this.time += now - this.since;
  }

  timeUntil(now: number): number {
    return this.outstanding > 0 ? this.time + now - this.since : this.time;
  }
}

/** A routine, as one thread has run it. */
class Node extends Tally {
  own = 0;
  readonly callees = new Map<Node, Tally>();

  constructor(readonly start: ImageOffset) {
    super();
  }
}

interface Activation {
  node: Node;
  /** The calls that this is one of. The outermost activation has no caller. */
  link: Tally | undefined;
  /** The depth of the machine's shadow stack, which a tail call shares with its caller. */
  depth: number;
}

export class ThreadLog implements CallLog {
  now = 0;
  private readonly nodesByImage = new Map<string, Map<number, Node>>();
  private readonly activations: Activation[] = [];
  private top: Activation;
  private callsSeen = 0;

  constructor(
    private readonly start: ImageOffset,
    private readonly entriesOf: (image: string) => ReadonlySet<number>,
  ) {
    this.top = { node: this.nodeAt(start.image, start.offset), link: undefined, depth: 0 };
    this.top.node.begin(0);
  }

  get nodes(): Node[] {
    return [...this.nodesByImage.values()].flatMap((nodes) => [...nodes.values()]);
  }

  startsAt({ image, offset }: ImageOffset): boolean {
    return this.start.image === image && this.start.offset === offset;
  }

  spend(time: number): void {
    this.now += time;
    this.top.node.own += time;
  }

  advance(time: number, { depth, calls }: CallCounts, image: string, offset: number): void {
    this.spend(time);
    const isCall = calls !== this.callsSeen && depth > 0;
    this.callsSeen = calls;
    const callerDepth = isCall ? depth - 1 : depth;
    while (this.top.depth > callerDepth) this.leave();
    if (isCall) this.enter(this.nodeAt(image, offset), depth);
    else if (this.entriesOf(image).has(offset)) this.tailCall(this.nodeAt(image, offset), depth);
  }

  private enter(node: Node, depth: number): void {
    const link = this.countCall(node);
    link.begin(this.now);
    node.begin(this.now);
    this.activations.push(this.top);
    this.top = { node, link, depth };
  }

  private leave(): void {
    this.top.node.end(this.now);
    this.top.link?.end(this.now);
    this.top = this.activations.pop() ?? this.top;
  }

  /**
   * Routines may jump to each other for ever, so a tail call to one that is waiting for this return goes back to it.
   */
  private tailCall(node: Node, depth: number): void {
    // A jump to the start of the routine that is running is only a loop.
    if (node === this.top.node) return;
    const { activations } = this;
    for (let index = activations.length - 1; index >= 0 && activations[index].depth === depth; index--) {
      if (activations[index].node !== node) continue;
      this.countCall(node);
      while (this.top.node !== node) this.leave();
      return;
    }
    this.enter(node, depth);
  }

  private countCall(callee: Node): Tally {
    const { callees } = this.top.node;
    let link = callees.get(callee);
    if (!link) {
      link = new Tally();
      callees.set(callee, link);
    }
    link.calls++;
    callee.calls++;
    return link;
  }

  private nodeAt(image: string, offset: number): Node {
    const known = this.nodesByImage.get(image)?.get(offset);
    if (known) return known;
    const node = new Node({ image, offset });
    const nodes = this.nodesByImage.get(image) ?? new Map<number, Node>();
    this.nodesByImage.set(image, nodes.set(offset, node));
    return node;
  }
}

/** Adds up the threads. Calls that are still outstanding count up to the present. */
export function routinesIn(
  threads: readonly ThreadLog[],
  describe: (start: ImageOffset) => Pick<ProfiledRoutine, 'name' | 'place'>,
): ProfiledRoutine[] {
  const routines: ProfiledRoutine[] = [];
  const indexes = new Map<string, number>();
  function indexOf({ start }: Node): number {
    const key = `${start.image} ${start.offset}`;
    const index = indexes.get(key) ?? routines.length;
    if (index === routines.length)
      routines.push({ ...describe(start), calls: 0, own: 0, inclusive: 0, callers: [], callees: [] });
    indexes.set(key, index);
    return index;
  }

  for (const { nodes, now } of threads) {
    for (const node of nodes) {
      const caller = indexOf(node);
      const routine = routines[caller];
      routine.calls += node.calls;
      routine.own += node.own;
      routine.inclusive += node.timeUntil(now);
      for (const [calleeNode, link] of node.callees) {
        const callee = indexOf(calleeNode);
        addLink(routine.callees, { routine: callee, calls: link.calls, time: link.timeUntil(now) });
        addLink(routines[callee].callers, { routine: caller, calls: link.calls, time: link.timeUntil(now) });
      }
    }
  }
  for (const links of routines.flatMap(({ callers, callees }) => [callers, callees]))
    links.sort((left, right) => right.time - left.time);
  return routines;
}

function addLink(links: CallLink[], added: CallLink): void {
  const known = links.find(({ routine }) => routine === added.routine);
  if (known) {
    known.calls += added.calls;
    known.time += added.time;
  } else {
    links.push(added);
  }
}
