// Turns what a modern terminal sends, which is UTF-8 with ANSI escape sequences, into the key codes that an OS-9
// program expects. A Terminal (terminal.ts) passes all that is typed through here.
//
// What a special key means depends on who reads it: Up recalls a line for one program, and is a code for the next. So
// such a key waits in the queue as itself, and becomes codes only when it is read.
import { latin1Bytes, latin1Text } from '../../../../common/bytes';
import { splitKeys, type KeyName, type SpecialKey } from '../../../../common/keys';
import { characterByte } from '../../../../common/text';
import type { Dialect } from '../../../../formats/os9/screen/screen-codes';
import type { LoadedModule } from '../module-directory';
import type { Process } from '../process';

export type Key = number | SpecialKey;

/** A terminal's own keyboard, or the control keys with which every Emacs moves. */
export type Keyboard = Dialect | 'emacs';

type KeyCodes = Partial<Record<KeyName, string>>;

const COCO_KEYS: KeyCodes = {
  up: '\x0c',
  down: '\x0a',
  right: '\x09',
  left: '\x08',
  pageUp: '\x1c',
  pageDown: '\x1a',
  f1: '\xb1',
  f2: '\xb2',
};
const COCO_SHIFTED_KEYS: KeyCodes = { up: '\x1c', down: '\x1a', right: '\x19', left: '\x18' };
const COCO_CONTROL_KEYS: KeyCodes = { up: '\x13', down: '\x12', right: '\x11', left: '\x10' };

/** A host's terminal may send ESC O A for Up, and a guest is always given the usual form. */
const ANSI_KEYS: KeyCodes = {
  up: '\x1b[A',
  down: '\x1b[B',
  right: '\x1b[C',
  left: '\x1b[D',
  home: '\x1b[H',
  end: '\x1b[F',
};

const VT52_KEYS: KeyCodes = {
  up: '\x1bA',
  down: '\x1bB',
  right: '\x1bC',
  left: '\x1bD',
  home: '\x1bH',
  delete: '\x7f',
  f1: '\x1bP',
  f2: '\x1bQ',
  f3: '\x1bR',
  f4: '\x1bS',
};

const EMACS_KEYS: KeyCodes = {
  up: '\x10',
  down: '\x0e',
  right: '\x06',
  left: '\x02',
  home: '\x01',
  end: '\x05',
  delete: '\x04',
  pageUp: '\x1bv',
  pageDown: '\x16',
};

const EMACS_MODULES = new WeakMap<LoadedModule, boolean>();

/**
 * The Emacs editors of the time know no arrow keys, and take each terminal's for commands that change the text: to
 * them, a VT52's Left is "delete a word". One is known by its name, or by the title that it puts in its mode line.
 */
export function isEmacs({ module }: Process): boolean {
  if (!module) return false;
  const result =
    EMACS_MODULES.get(module) ?? (/[eu]macs/i.test(module.name) || /MicroEMACS|uEMACS/.test(latin1Text(module.bytes)));
  EMACS_MODULES.set(module, result);
  return result;
}

/** Returns the keys that have been typed. Every line end becomes CR, and DEL, which Backspace sends, becomes BS. */
export function translateKeys(bytes: Uint8Array): Key[] {
  const text = new TextDecoder().decode(bytes).replace(/\r?\n/g, '\r').replaceAll('\x7f', '\b');
  return splitKeys(text).map((key) => (typeof key === 'string' ? (characterByte(key) ?? '?'.charCodeAt(0)) : key));
}

/** Returns what a keyboard sends for a special key, which is nothing if it has no such key. */
export function codesOf(key: SpecialKey, keyboard: Keyboard): number[] {
  const codes = key.name && tableFor(key, keyboard)[key.name];
  return [...latin1Bytes(codes ?? (keyboard === 'ansi' ? key.sequence : ''))];
}

function tableFor({ shift, control }: SpecialKey, keyboard: Keyboard): KeyCodes {
  switch (keyboard) {
    case 'coco':
      if (control) return COCO_CONTROL_KEYS;
      return shift ? COCO_SHIFTED_KEYS : COCO_KEYS;
    case 'ansi':
      return ANSI_KEYS;
    case 'vt52':
      return VT52_KEYS;
    case 'emacs':
      return EMACS_KEYS;
  }
}
