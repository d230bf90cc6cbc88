// The lines that have been typed at a terminal, for the Up and Down keys to recall. A history is part of its machine's
// state, so it goes back in time with the debugger, and a replay of the same keys recalls the same lines.
import { latin1Bytes, latin1Text } from './bytes';

export const MAX_RECALLED_LINES = 200;

export class LineHistory {
  /** The oldest line is first. Each is a string of bytes, which a snapshot does not have to copy. */
  private readonly lines: string[] = [];
  /** How many lines the user has gone back. */
  private distance = 0;
  /** What had been typed before the first Up, which the last Down brings back. */
  private draft = '';

  /** Notes a line that has been entered, without its end. An empty line, or the same one again, is not kept. */
  add(line: readonly number[]): void {
    const text = latin1Text(Uint8Array.from(line));
    this.distance = 0;
    if (text.trim() === '' || text === this.lines.at(-1)) return;
    this.lines.push(text);
    if (this.lines.length > MAX_RECALLED_LINES) this.lines.shift();
  }

  /** Starts again from the newest line, as when a line has been abandoned. */
  rewind(): void {
    this.distance = 0;
  }

  /** Returns the line to show in place of the present one, or undefined if there is none further that way. */
  recall(direction: 'up' | 'down', present: readonly number[]): number[] | undefined {
    const distance = this.distance + (direction === 'up' ? 1 : -1);
    if (distance < 0 || distance > this.lines.length) return undefined;
    if (this.distance === 0) this.draft = latin1Text(Uint8Array.from(present));
    this.distance = distance;
    return [...latin1Bytes(distance === 0 ? this.draft : this.lines[this.lines.length - distance])];
  }
}
