// The keyboard: a matrix of seven rows and eight columns, and a typist who turns the host's characters into its keys.

/** The keys of each row, by column. */
const MATRIX = [
  ['@', 'A', 'B', 'C', 'D', 'E', 'F', 'G'],
  ['H', 'I', 'J', 'K', 'L', 'M', 'N', 'O'],
  ['P', 'Q', 'R', 'S', 'T', 'U', 'V', 'W'],
  ['X', 'Y', 'Z', 'UP', 'DOWN', 'LEFT', 'RIGHT', ' '],
  ['0', '1', '2', '3', '4', '5', '6', '7'],
  ['8', '9', ':', ';', ',', '-', '.', '/'],
  ['ENTER', 'CLEAR', 'BREAK', 'ALT', 'CTRL', 'F1', 'F2', 'SHIFT'],
];
export const KEY_NAMES = MATRIX.flat();
const COLUMNS = 8;

/** What OS-9 makes of a key with SHIFT and with CTRL. */
const SHIFTED = { keys: '123456789:;,-./', characters: `!"#$%&'()*+<=>?` };
const CONTROLLED = { keys: '13789,.-/', characters: '|~^[]{}_\\' };

/** Gives the keys to press together for a character, if there are any. */
function keysFor(character: string): string[] | undefined {
  if (character === '\r' || character === '\n') return ['ENTER'];
  if (/[a-z]/.test(character)) return [character.toUpperCase()];
  if (/[A-Z]/.test(character)) return ['SHIFT', character];
  if (KEY_NAMES.includes(character)) return [character];
  if (SHIFTED.characters.includes(character)) return ['SHIFT', SHIFTED.keys[SHIFTED.characters.indexOf(character)]];
  const index = CONTROLLED.characters.indexOf(character);
  return index < 0 ? undefined : ['CTRL', CONTROLLED.keys[index]];
}

export class Keyboard {
  /** For each column, a bit for each row whose key is down. */
  private readonly down = new Uint8Array(COLUMNS);
  /** The keys that are to be down in each of the coming frames. */
  private readonly frames: string[][] = [];

  get isTyping(): boolean {
    return this.frames.length > 0;
  }

  /** A 0 in `columns` selects that column, and a key that is down in any of them gives a 0 in its row. */
  rowsFor(columns: number): number {
    let rows = 0;
    for (let column = 0; column < COLUMNS; column++) if ((columns & (1 << column)) === 0) rows |= this.down[column];
    return ~rows & 0xff;
  }

  type(text: string): void {
    for (const character of text) this.press(keysFor(character) ?? []);
  }

  /** OS-9 scans the keyboard once a frame, so keys are down for one frame and up for the next. */
  press(keys: readonly string[]): void {
    this.frames.push([...keys], []);
  }

  onFrame(): void {
    const keys = this.frames.shift();
    if (!keys) return;
    this.down.fill(0);
    for (const index of keys.map((key) => KEY_NAMES.indexOf(key)))
      this.down[index % COLUMNS] |= 1 << Math.floor(index / COLUMNS);
  }
}
