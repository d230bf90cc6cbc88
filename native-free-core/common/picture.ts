// What a display shows at one moment, as plain data that is never changed once it has been made.

/** A part of a picture, in its pixels. */
export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Picture {
  width: number;
  height: number;
  /** The shape of the whole picture on a real monitor, as width over height. The pixels are seldom square. */
  aspectRatio: number;
  /** The number of each pixel's colour, row by row, with the border. Pictures with equal pixels may share the array. */
  pixels: Uint8Array;
  /** The red, green and blue of each colour in turn. */
  palette: Uint8Array;
  /** The part inside the border. */
  active: Rectangle;
  /**
   * On a text screen, the part that the display's rows of text fill, in cells of equal size. Rows that are scrolled
   * partly out of sight make it reach beyond the active part.
   */
  textArea?: Rectangle;
}
