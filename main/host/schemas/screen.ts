// The schemas of the calls in api/screen.ts, and of the inputs that work a machine's keyboard, mouse and joysticks.
import { z } from 'zod';
import type { ScreenApi } from '../api';
import { count, flag, name, text, type Schemas } from './parts';

/** This much text takes a guest about ten hours of its own time to read from its keyboard. */
const MAX_TYPED_CHARACTERS = 1_000_000;
const MAX_KEYS = 16;

const keyName = text.min(1).max(32);
const hostKey = z.object({ key: keyName, shift: flag.optional(), control: flag.optional(), alt: flag.optional() });
const fraction = z.number().min(0).max(1);
const controlState = { x: fraction, y: fraction, buttons: count.max(3) };

export const controlInput = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('type'), text: text.max(MAX_TYPED_CHARACTERS, 'that is too much text to type') }),
  z.object({ kind: z.literal('press'), keys: z.array(keyName).max(MAX_KEYS) }),
  z.object({ kind: z.literal('hold'), keys: z.array(hostKey).max(MAX_KEYS) }),
  z.object({ kind: z.literal('point'), ...controlState }),
  z.object({ kind: z.literal('tilt'), stick: count, ...controlState }),
]);

export const SCREEN_SCHEMAS: Schemas<ScreenApi> = {
  boot: z.tuple([name, z.enum(['run', 'debug'])]),
  resetMachine: z.tuple([count]),
  watchScreen: z.tuple([count, z.object({ picture: flag, sound: flag })]),
  screenPicture: z.tuple([count]),
  setFlatOut: z.tuple([count, flag]),
};
