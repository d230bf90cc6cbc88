// Passes the host's keyboard on to a machine. Keys are reported as they go down and up, so that a game sees them held
// and the guest does its own repeating. Text that comes in any other way, as by a paste, a dead key or an input method,
// arrives in a hidden text field and is typed.
import type { HostKey, KeyboardInput } from '@core/common/controls';
import { isMac } from '../ui/command';

const MAX_HELD_KEYS = 16;
const MODIFIERS = ['Shift', 'Control', 'Alt'];
/** These are no keys in themselves, and the text field gets what they lead to. */
const COMPOSING_KEYS = ['Dead', 'Process', 'Unidentified', 'AltGraph', 'CapsLock', 'Meta'];

/** With a selection, Ctrl-C copies; Ctrl-V pastes; and Shift-Tab is the keyboard's way out of the screen. */
function isForBrowser({ key, ctrlKey, metaKey, shiftKey }: KeyboardEvent, hasSelection: boolean): boolean {
  if (metaKey) return true;
  if (ctrlKey && !isMac && key.toLowerCase() === 'c') return hasSelection;
  if (ctrlKey && !isMac && key.toLowerCase() === 'v') return true;
  return shiftKey && (key === 'Tab' || key === 'Insert');
}

function hostKeyOf(event: KeyboardEvent): HostKey {
  const { key, code, shiftKey: shift, ctrlKey: control, altKey: alt } = event;
  // Many layouts type brackets with AltGr, which Windows reports as Ctrl and Alt, or on a Mac with Option.
  const isComposed = event.getModifierState('AltGraph') || (alt && (isMac || control));
  if (isComposed && /^[!-~]$/.test(key) && !/[a-z\d]/i.test(key)) return { key };
  // Option makes a letter a symbol, and a Cyrillic or Greek layout has its control keys where the Latin letters are.
  const isForeign = (control || alt) && /^[^ -~]$/.test(key) && code.startsWith('Key');
  return { key: isForeign ? code.slice('Key'.length).toLowerCase() : key, shift, control, alt };
}

export class HeldKeys {
  /** The keys that are down, by their place on the keyboard, since the character may differ when a key comes up. */
  private readonly held = new Map<string, HostKey>();

  constructor(private readonly send: (input: KeyboardInput) => void) {}

  /** Returns whether the key has gone to the machine. */
  down(event: KeyboardEvent, hasSelection: boolean): boolean {
    // A Mac does not report keys that come up while Command is down.
    if (event.metaKey) this.releaseAll();
    if (event.isComposing || COMPOSING_KEYS.includes(event.key) || isForBrowser(event, hasSelection)) return false;
    const isModifier = MODIFIERS.includes(event.key);
    if (!isModifier) event.preventDefault();
    if (!event.repeat && this.held.size < MAX_HELD_KEYS) {
      this.held.delete(event.code);
      this.held.set(event.code, hostKeyOf(event));
      this.report();
    }
    return !isModifier;
  }

  up({ code }: KeyboardEvent): void {
    if (this.held.delete(code)) this.report();
  }

  releaseAll(): void {
    if (this.held.size === 0) return;
    this.held.clear();
    this.report();
  }

  private report(): void {
    this.send({ kind: 'hold', keys: [...this.held.values()] });
  }
}
