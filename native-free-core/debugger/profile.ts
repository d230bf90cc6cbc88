// The debugger's profile. The machine adds up the time of each instruction by its offset in its image, in the machine's
// own unit, and this file sums those costs by function and by line.
import type { Place } from '../common/diagnostics';
import type { DebugImage } from './images';

/**
 * Every image has room for this many offsets, which covers the 6809's address space and the Elliott's largest store.
 */
const MIN_OFFSETS = 1 << 16;

/** Both lists have the costliest first. */
export interface Profile {
  total: number;
  functions: { name: string; cost: number; place?: Place }[];
  lines: (Place & { cost: number })[];
}

export class Profiler {
  private readonly counted = new Map<string, { image: DebugImage; costs: Float64Array }>();

  /** The arrays for the machine to add to, by the name of the image. */
  get costs(): Map<string, Float64Array> {
    return new Map([...this.counted].map(([name, { costs }]) => [name, costs]));
  }

  /** Starts counting an image. `size` matters only for an image that may be larger than 64K. */
  include(image: DebugImage, size = 0): void {
    this.counted.set(image.name, { image, costs: new Float64Array(Math.max(MIN_OFFSETS, size)) });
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
    return { total, functions: costliestFirst(functions), lines: costliestFirst(lines) };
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
