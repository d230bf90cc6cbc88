// The steps of a script. To add one, add a row to the table: its name, the kind of device that it needs, and a function
// that checks its operand and gives its action.
import { devicesOfKind, KEYBOARD, type DeviceKind, type DisplayDevice, type MachineInput } from '@core/common/devices';
import type { Machine, MachineProfile } from '@core/common/machine';
import { UserError } from '@core/common/user-error';
import { encodePng } from '../platform/png';
import { inputsFor } from './script-keys';

const FRAMES_PER_SECOND = 60;
const MAX_FRAMES = 24 * 60 * 60 * FRAMES_PER_SECOND;
/** A program on a terminal has this long to deal with what has been typed, before the script goes on regardless. */
const TYPING_SECONDS = 1;

/** What a step can see and do. */
export interface Operator {
  readonly machine: Machine;
  readonly display: DisplayDevice | undefined;
  /** The machine's own time. */
  readonly seconds: number;
  /** Whether the guest is only waiting, or has ended. */
  readonly isIdle: boolean;
  /** The latest of what the main terminal has shown. */
  readonly transcript: string;
  /** The rows of the display or, if there is none, of the terminal. */
  screen(): string[];
  input(event: MachineInput): void;
  print(lines: readonly string[]): void;
  save(file: string, bytes: Uint8Array): void;
}

/** The machine runs until `isMet` holds. A goal that `takesItsTime` is not held to the limit for a step. */
export interface Goal {
  isMet(): boolean;
  takesItsTime?: boolean;
}

/** An action does what it can at once, and returns what is left to wait for. */
export type Action = (operator: Operator) => Goal | undefined;

interface StepKind {
  name: string;
  /** What the help calls the operand, if there is one. */
  operand?: string;
  isOperandOptional?: boolean;
  help: string;
  needs?: DeviceKind;
  /** Throws a UserError if the operand is wrong. A step that writes a file adds it to `outputs`. */
  parse(operand: string, script: { machine: MachineProfile; outputs: string[] }): Action;
}

/** A screen pads its rows and breaks long lines anywhere, so spaces count only as one, and case not at all. */
const squeezed = (text: string): string => text.toLowerCase().replace(/[^\S\n]+/g, ' ');

function wait(operand: string): Action {
  const wanted = squeezed(operand.trim());
  return (operator) => ({
    isMet: () =>
      [operator.display?.text()?.join('') ?? '', operator.transcript].some((shown) => squeezed(shown).includes(wanted)),
  });
}

function graphics(operand: string): Action {
  const wanted = operand.trim().toLowerCase().replaceAll('×', 'x');
  if (!/^(\d+x\d+x\d+)?$/.test(wanted))
    throw new UserError(`"${operand.trim()}" is no mode; give width, height and colours, as in 320x192x16`);
  return ({ display }) => ({ isMet: () => (wanted === '' ? !display?.text() : display?.mode() === wanted) });
}

function frames(operand: string): Action {
  const count = Number(operand);
  if (!/^\d+$/.test(operand.trim()) || count > MAX_FRAMES)
    throw new UserError(`"${operand.trim()}" is no number of frames from 0 to ${MAX_FRAMES}`);
  return (operator) => {
    const { display } = operator;
    const now = (): number => display?.frames() ?? operator.seconds * FRAMES_PER_SECOND;
    const last = now() + count;
    // Time stands still for a terminal's program while it waits for a key.
    return { isMet: () => now() >= last || (!display && operator.isIdle), takesItsTime: true };
  };
}

function type(operand: string, { machine }: { machine: MachineProfile }): Action {
  const inputs = inputsFor(operand, machine.deviceKinds.includes('keyboard'));
  return (operator) => {
    const keyboard = devicesOfKind(operator.machine.devices(), 'keyboard').at(0);
    const untypable = inputs.flatMap((input) => (input.kind === 'type' ? (keyboard?.untypable(input.text) ?? []) : []));
    if (untypable.length > 0) throw new UserError(`the keyboard has no keys for "${untypable.join('')}"`);
    for (const input of inputs) operator.input(input);
    const deadline = operator.seconds + TYPING_SECONDS;
    return { isMet: () => (keyboard ? !keyboard.isTyping() : operator.isIdle || operator.seconds >= deadline) };
  };
}

function picture(operand: string, { outputs }: { outputs: string[] }): Action {
  const file = operand.trim();
  if (!/\.png$/i.test(file)) throw new UserError(`a picture is saved as PNG, so "${file}" must end in .png`);
  outputs.push(file);
  return (operator) => {
    if (operator.display) operator.save(file, encodePng(operator.display.picture()));
    return undefined;
  };
}

const idle: Action = (operator) => ({ isMet: () => operator.isIdle });

const reset: Action = (operator) => {
  operator.input({ device: KEYBOARD, kind: 'reset' });
  return undefined;
};

const screen: Action = (operator) => {
  operator.print(operator.screen());
  return undefined;
};

export const STEPS: readonly StepKind[] = [
  { name: 'wait', operand: 'TEXT', help: 'run until the screen or the terminal shows it, in any case', parse: wait },
  {
    name: 'graphics',
    operand: '320x192x16',
    isOperandOptional: true,
    help: 'run until the display is in that mode',
    needs: 'display',
    parse: graphics,
  },
  { name: 'idle', help: 'run until the guest is only waiting', parse: () => idle },
  { name: 'frames', operand: 'N', help: 'run for so many frames, of which there are 60 a second', parse: frames },
  {
    name: 'type',
    operand: 'TEXT',
    help: '\\r is Enter; <CLEAR>, <BREAK>, <CTRL-C> and the like are keys',
    parse: type,
  },
  { name: 'reset', help: 'press the reset button, and so boot again', needs: 'keyboard', parse: () => reset },
  { name: 'screen', help: 'print the text screen', parse: () => screen },
  { name: 'picture', operand: 'FILE.png', help: 'save the display', needs: 'display', parse: picture },
];
