// The debugger's profile. The machine adds up the time of each instruction by its offset in its image, in the machine's
// own unit, and this file sums those costs by function and by line. The machine also reports its calls, from which
// call-graph.ts works out who called whom.
import type { Place } from '../common/diagnostics';
import { addressText, type Notation } from '../common/notation';
import { MAIN_IMAGE, type CallLog, type CallProfile } from '../common/processor';
import { routinesIn, ThreadLog, type ProfiledRoutine } from './call-graph';
import type { DebugImage, ImageOffset } from './images';

/**
 * Every image has room for this many offsets, which covers the 6809's address space and the Elliott's largest store.
 */
const MIN_OFFSETS = 1 << 16;
const NO_ENTRIES: ReadonlySet<number> = new Set();

export interface Profile {
  total: number;
  /** Code outside any function counts to the label before it. The functions and the lines have the costliest first. */
  functions: { name: string; cost: number; place?: Place }[];
  lines: (Place & { cost: number })[];
  /** The call graph, if the machine reports its calls. */
  routines?: ProfiledRoutine[];
}

export class Profiler implements CallProfile {
  private readonly counted = new Map<string, { image: DebugImage; costs: Float64Array; entries: Set<number> }>();
  private readonly logs = new WeakMap<object, ThreadLog>();
  private readonly threads: ThreadLog[] = [];

  /** The notation is for the offsets of routines that have no name. */
  constructor(private readonly notation?: Notation) {}

  /** The arrays for the machine to add to, by the name of the image. */
  get costs(): Map<string, Float64Array> {
    return new Map([...this.counted].map(([name, { costs }]) => [name, costs]));
  }

  /** Starts counting an image. `size` matters only for an image that may be larger than 64K. */
  include(image: DebugImage, size = 0): void {
    const { functions, routines = [] } = image.info;
    const entries = new Set([...functions, ...routines].map(({ address }) => address));
    this.counted.set(image.name, { image, costs: new Float64Array(Math.max(MIN_OFFSETS, size)), entries });
  }

  entriesOf(image: string): ReadonlySet<number> {
    return this.counted.get(image)?.entries ?? NO_ENTRIES;
  }

  logOf(thread: object, image: string, offset: number): CallLog {
    const known = this.logs.get(thread);
    if (known) return known;
    const log = new ThreadLog({ image, offset }, (name) => this.entriesOf(name));
    this.logs.set(thread, log);
    this.threads.push(log);
    return log;
  }

  report(): Profile {
    const functions = new Map<string, Profile['functions'][number]>();
    const lines = new Map<string, Profile['lines'][number]>();
    let total = 0;
    for (const { image, costs } of this.counted.values()) {
      costs.forEach((cost, offset) => {
        if (cost === 0) return;
        total += cost;
        // Two images may each have a function of one name, such as `main`.
        const { name, address } = image.routineAt(offset) ?? { name: 'start', address: offset };
        addCost(functions, `${image.name} ${name}`, { name, place: placeAt(image, address), cost });
        const place = placeAt(image, offset);
        if (place) addCost(lines, `${place.file}:${place.line}`, { ...place, cost });
      });
    }
    const routines = this.threads.length > 0 ? routinesIn(this.threads, (start) => this.describe(start)) : undefined;
    return { total, functions: costliestFirst(functions), lines: costliestFirst(lines), routines };
  }

  private describe(start: ImageOffset): Pick<ProfiledRoutine, 'name' | 'place'> {
    const { offset } = start;
    const image = this.counted.get(start.image)?.image;
    const isStart = this.threads.some((thread) => thread.startsAt(start));
    const number = this.notation ? addressText(offset, this.notation) : offset;
    const unnamed = [MAIN_IMAGE, ''].includes(start.image) ? `at ${number}` : `${start.image}+${number}`;
    const name = image?.entryName(offset) ?? (isStart ? 'start' : (image?.nameAt(offset) ?? unnamed));
    return { name, place: image && placeAt(image, offset) };
  }
}

function placeAt(image: DebugImage, offset: number): Place | undefined {
  const line = image.lineAt(offset);
  return line && { file: line.file, line: line.line };
}

function addCost<Row extends { cost: number }>(rows: Map<string, Row>, key: string, row: Row): void {
  rows.set(key, { ...row, cost: row.cost + (rows.get(key)?.cost ?? 0) });
}

function costliestFirst<Row extends { cost: number }>(rows: Map<string, Row>): Row[] {
  return [...rows.values()].sort((left, right) => right.cost - left.cost);
}
