// Reads a font that is kept as text art, so that a glyph can be seen and changed in the source.
//
// The art is in bands, with an empty line between them. A band's first line names its characters, and each further line
// has a row of each of their glyphs: "#" is ink, and "." is paper.

/** For each character, the rows of its glyph from the top. The left pixel of the eight is in the top bit. */
export type BitmapFont = ReadonlyMap<string, readonly number[]>;

const GLYPH_WIDTH = 8;

/** `left` is the number of empty pixels to the left of the art. A space has no art, since it has no rows. */
export function readBitmapFont(art: string, left = 0): BitmapFont {
  const bitsOf = (row: string): number =>
    parseInt(row.replaceAll('.', '0').replaceAll('#', '1'), 2) << (GLYPH_WIDTH - left - row.length);
  const font = new Map<string, number[]>([[' ', []]]);
  for (const band of art.trim().split('\n\n')) {
    const [characters, ...rows] = band.split('\n').map((line) => line.trim().split(/ +/));
    for (const [index, character] of characters.entries())
      font.set(
        character,
        rows.map((row) => bitsOf(row[index])),
      );
  }
  return font;
}

/** Lays glyphs out as a chip's character generator holds them: `height` rows for each code, the art from row `top`. */
export function glyphTable(font: BitmapFont, characters: string, height: number, top = 0): Uint8Array {
  const table = new Uint8Array(characters.length * height);
  for (const [code, character] of [...characters].entries()) {
    const rows = font.get(character);
    if (!rows) throw new Error(`the font has no "${character}"`);
    table.set(rows, code * height + top);
  }
  return table;
}
