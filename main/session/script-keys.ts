// The text of a script's `type` step. A backslash starts an escape, such as \r for Enter. A key's name in angle brackets
// presses that key, as in <BREAK> or <CTRL-C>. Other angle brackets are plain text, as in "list <file >copy".
import { KEYBOARD, MAIN_TERMINAL, type MachineInput } from '@core/common/devices';
import { UserError } from '@core/common/user-error';

const ESCAPES = new Map([
  ['r', '\r'],
  ['n', '\r'],
  ['t', '\t'],
  ['e', '\x1b'],
  ['\\', '\\'],
  ['<', '<'],
]);
const MODIFIERS = ['SHIFT', 'CTRL', 'ALT'];
/** Each named key, with what a terminal sends for it if it has such a key. */
const NAMED_KEYS = new Map([
  ['ENTER', '\r'],
  ['SPACE', ' '],
  ['BREAK', '\x05'],
  ['ESC', '\x1b'],
  ['CLEAR', undefined],
  ['UP', '\x1b[A'],
  ['DOWN', '\x1b[B'],
  ['RIGHT', '\x1b[C'],
  ['LEFT', '\x1b[D'],
  ['F1', '\x1bOP'],
  ['F2', '\x1bOQ'],
]);
/** OS-9 makes these codes of BREAK with a modifier. */
const TERMINAL_CHORDS = new Map([
  ['SHIFT-BREAK', '\x03'],
  ['CTRL-BREAK', '\x1b'],
]);
/** These names stand for other keys on a machine's own keyboard. */
const OWN_KEYS = new Map([
  ['SPACE', [' ']],
  ['ESC', ['CTRL', 'BREAK']],
]);
const CONTROL_CODE_MASK = 0x1f;
const TOKEN = /\\x[\da-f]{2}|\\.?|<(?:(?:shift|ctrl|alt)[-+])*(?:\w+|[^\s<>])>|[^\\<]+|</gis;

/** Either characters, or keys that are pressed together. */
type Piece = string | string[];

function pieceOf(token: string): Piece {
  if (/^\\x../is.test(token)) return String.fromCharCode(parseInt(token.slice(2), 16));
  if (token.startsWith('\\')) {
    const character = ESCAPES.get(token.slice(1));
    if (character !== undefined) return character;
    throw new UserError(`there is no escape "${token}"; write \\r for Enter, and \\\\ for a backslash`);
  }
  if (!/^<.+>$/s.test(token)) return token;
  const keys = token
    .slice(1, -1)
    .toUpperCase()
    .split(/(?<=SHIFT|CTRL|ALT)[-+]/);
  const last = keys[keys.length - 1];
  if (NAMED_KEYS.has(last) || MODIFIERS.includes(last) || (keys.length > 1 && /^[\dA-Z@:;,./-]$/.test(last)))
    return keys;
  // A word in capitals is more likely a misspelt key than a redirection.
  if (keys.length === 1 && !/^<[A-Z][A-Z\d]+>$/.test(token)) return token;
  const names = [...NAMED_KEYS.keys()].map((name) => `<${name}>`).join(' ');
  throw new UserError(`there is no key ${token}; there are ${names}. Write \\< for a plain bracket`);
}

function terminalCodes(keys: readonly string[]): string {
  const chord = keys.join('-');
  if (/^CTRL-[A-Z]$/.test(chord)) return String.fromCharCode(keys[1].charCodeAt(0) & CONTROL_CODE_MASK);
  const codes = TERMINAL_CHORDS.get(chord) ?? NAMED_KEYS.get(chord);
  if (codes === undefined) throw new UserError(`a terminal has no key <${chord}>`);
  return codes;
}

/** Gives the inputs for a machine's own keyboard if it has one, and otherwise those for its main terminal. */
export function inputsFor(text: string, hasKeyboard: boolean): MachineInput[] {
  const pieces = Array.from(text.matchAll(TOKEN), ([token]) => pieceOf(token));
  if (!hasKeyboard) {
    const texts = pieces.map((piece) => (typeof piece === 'string' ? piece : terminalCodes(piece)));
    return texts.map((codes) => ({ device: MAIN_TERMINAL, kind: 'bytes', bytes: new TextEncoder().encode(codes) }));
  }
  return pieces.map((piece) => {
    if (typeof piece === 'string') return { device: KEYBOARD, kind: 'type', text: piece };
    return { device: KEYBOARD, kind: 'press', keys: piece.flatMap((key) => OWN_KEYS.get(key) ?? key) };
  });
}
