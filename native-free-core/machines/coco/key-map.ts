// Which of the Color Computer's keys make each character under OS-9, and which stand for each of the host's keys.
//
// The host's keys are mapped by what they type and not by where they are, so that any layout works. The keyboard has no
// brackets, and its punctuation is elsewhere than a PC's, so one of the host's keys may need SHIFT or CTRL, or lose
// them.
import type { HostKey, SpecialKey } from '../../common/controls';

/** The keys of each row of the matrix, by column. */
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
export const COLUMNS = MATRIX[0].length;
export const MODIFIERS = ['SHIFT', 'CTRL', 'ALT'];

export const SPECIAL_KEYS: SpecialKey[] = [
  { title: 'BREAK: abort', keys: ['BREAK'], shortcut: 'Esc' },
  { title: 'SHIFT-BREAK: interrupt', keys: ['SHIFT', 'BREAK'], shortcut: 'Shift+Esc' },
  { title: 'CTRL-BREAK: escape, or end of file', keys: ['CTRL', 'BREAK'], shortcut: 'Ctrl+[' },
  { title: 'CLEAR: next window', keys: ['CLEAR'], shortcut: 'Home' },
  { title: 'SHIFT-CLEAR: previous window', keys: ['SHIFT', 'CLEAR'], shortcut: 'Shift+Home' },
  { title: 'F1', keys: ['F1'], shortcut: 'F1' },
  { title: 'F2', keys: ['F2'], shortcut: 'F2' },
];

const NAMED_KEYS = new Map([
  ['Enter', 'ENTER'],
  ['Escape', 'BREAK'],
  ['Pause', 'BREAK'],
  ['Home', 'CLEAR'],
  ['Clear', 'CLEAR'],
  ['ArrowUp', 'UP'],
  ['ArrowDown', 'DOWN'],
  ['ArrowLeft', 'LEFT'],
  ['ArrowRight', 'RIGHT'],
  // OS-9 reads these two arrows as the codes of backspace and tab.
  ['Backspace', 'LEFT'],
  ['Tab', 'RIGHT'],
  ['F1', 'F1'],
  ['F2', 'F2'],
  ['Shift', 'SHIFT'],
  ['Control', 'CTRL'],
  ['Alt', 'ALT'],
]);

/** What OS-9 makes of a key with SHIFT and with CTRL. */
const SHIFTED = { keys: '123456789:;,-./@', characters: `!"#$%&'()*+<=>?\`` };
const CONTROLLED = { keys: '13789,.-/;456', characters: '|~^[]{}_\\\x7f\x1d\x1e\x1f' };
const ESCAPE = '\x1b';
const CONTROL_CODE_MASK = 0x1f;
const LETTERS_START = 0x40;

/** What a word processor puts in place of characters that the keyboard has. */
const TYPOGRAPHIC: [RegExp, string][] = [
  [/[\u2018\u2019]/g, "'"],
  [/[\u201c\u201d]/g, '"'],
  [/[\u2010-\u2015\u2212]/g, '-'],
  [/[\p{Mark}\ufeff\u200b]/gu, ''],
];

/** Keys that go down together. */
export interface Stroke {
  keys: readonly string[];
  /** The character that the keys are to make. Which they are may then depend on the guest. */
  character?: string;
}

/** How the guest's driver reads the keyboard at present. */
export interface KeyHabits {
  /** SHIFT then gives lower case, and a letter by itself upper case. */
  isCaseLocked: boolean;
  /** Level 1 has to make do without an ALT key, and uses @ for that. */
  isAtSignAlt: boolean;
}

function keysOfCharacter(character: string): string[] | undefined {
  if (character === '\r') return ['ENTER'];
  if (character === ESCAPE) return ['CTRL', 'BREAK'];
  if (/^[a-z]$/.test(character)) return [character.toUpperCase()];
  if (/^[A-Z]$/.test(character)) return ['SHIFT', character];
  if (KEY_NAMES.includes(character)) return [character];
  if (SHIFTED.characters.includes(character)) return ['SHIFT', SHIFTED.keys[SHIFTED.characters.indexOf(character)]];
  const index = CONTROLLED.characters.indexOf(character);
  if (index >= 0) return ['CTRL', CONTROLLED.keys[index]];
  const isControlLetter = character > '\0' && character < ESCAPE;
  return isControlLetter ? ['CTRL', String.fromCharCode(LETTERS_START + character.charCodeAt(0))] : undefined;
}

export function strokeOfCharacter(character: string): Stroke | undefined {
  const keys = character.length === 1 ? keysOfCharacter(character) : undefined;
  return keys && { keys, character };
}

/** Makes any line end one ENTER, and drops accents. A tab becomes a space, since OS-9's line editor would act on it. */
export function plainText(text: string): string {
  const decomposed = text.replace(/\r?\n/g, '\r').replaceAll('\t', ' ').normalize('NFKD');
  return TYPOGRAPHIC.reduce((plain, [pattern, replacement]) => plain.replace(pattern, replacement), decomposed);
}

export function strokeOfHostKey({ key, shift, control, alt }: HostKey): Stroke | undefined {
  const named = NAMED_KEYS.get(key);
  if (named !== undefined && MODIFIERS.includes(named)) return { keys: [named] };
  if (named !== undefined) return { keys: [...MODIFIERS.filter((_, index) => [shift, control, alt][index]), named] };
  if (key === 'Delete') return strokeOfCharacter('\x7f');
  const stroke = control ? strokeWithControl(key) : strokeOfCharacter(plainText(key));
  return stroke && alt ? { ...stroke, keys: ['ALT', ...stroke.keys] } : stroke;
}

/** A terminal's control codes are kept, and with any other key CTRL does whatever it does on the real keyboard. */
function strokeWithControl(key: string): Stroke | undefined {
  if (/^[a-z[\]^_]$/i.test(key)) return strokeOfCharacter(String.fromCharCode(key.charCodeAt(0) & CONTROL_CODE_MASK));
  return key.length === 1 && KEY_NAMES.includes(key) ? { keys: ['CTRL', key] } : undefined;
}

/** Gives the keys that make a stroke's character for a guest with these habits. */
export function keysFor({ keys, character = '' }: Stroke, habits: KeyHabits): readonly string[] {
  const unshifted = keys.filter((key) => key !== 'SHIFT');
  if (habits.isCaseLocked && /[a-z]/.test(character)) return ['SHIFT', ...unshifted];
  if (habits.isCaseLocked && /[A-Z]/.test(character)) return unshifted;
  if (habits.isAtSignAlt && character === '@') return ['SHIFT', ...unshifted];
  if (habits.isAtSignAlt && character === '`') return ['CTRL', ...unshifted];
  return keys;
}
