// Turns what a host's terminal sends into inputs for a machine that has a keyboard of its own.
import { KEYBOARD, type MachineInput } from './devices';
import { splitKeys, type KeyName, type SpecialKey } from './keys';

/** A terminal has no CLEAR key, so Home stands for that, as it does in the workbench. */
const MACHINE_KEYS: Partial<Record<KeyName, string>> = {
  up: 'UP',
  down: 'DOWN',
  left: 'LEFT',
  right: 'RIGHT',
  home: 'CLEAR',
  f1: 'F1',
  f2: 'F2',
};

function keysOf({ name, shift, control }: SpecialKey): string[] | undefined {
  const key = name && MACHINE_KEYS[name];
  return key === undefined ? undefined : [...(shift ? ['SHIFT'] : []), ...(control ? ['CTRL'] : []), key];
}

/** Every line end becomes CR, and DEL, which Backspace sends, becomes BS. */
export function keyboardInputs(bytes: Uint8Array): MachineInput[] {
  const text = new TextDecoder().decode(bytes).replace(/\r?\n/g, '\r').replaceAll('\x7f', '\b');
  const inputs: MachineInput[] = [];
  for (const key of splitKeys(text)) {
    const last = inputs.at(-1);
    if (typeof key !== 'string') {
      const keys = keysOf(key);
      if (keys) inputs.push({ device: KEYBOARD, kind: 'press', keys });
    } else if (last?.kind === 'type') last.text += key;
    else inputs.push({ device: KEYBOARD, kind: 'type', text: key });
  }
  return inputs;
}
