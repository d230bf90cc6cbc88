// Lets the host's gamepads work a machine's joysticks, the first gamepad the first joystick. A browser reports a
// gamepad's state only when asked, so that is done once a frame, and only while one is connected.
import { onBeforeUnmount, onMounted } from 'vue';
import type { ControlState, JoystickInput } from '@core/common/controls';

/** The numbers of the buttons in the Gamepad standard's layout. */
const Button = { first: 0, second: 1, up: 12, down: 13, left: 14, right: 15 } as const;
/** A stick at rest wanders by less than this. */
const DEAD_ZONE = 0.12;
/** Positions are rounded to this many steps, so that a trembling stick does not flood the debugger's history. */
const STEPS = 64;
const AT_REST: ControlState = { x: 0.5, y: 0.5, buttons: 0 };

function stateOf({ axes, buttons }: Gamepad): ControlState {
  const pressed = (button: number): number => Number(buttons.at(button)?.pressed ?? false);
  function position(axis: number, less: number, more: number): number {
    const tilt = pressed(more) - pressed(less) || (axes.at(axis) ?? 0);
    return Math.abs(tilt) < DEAD_ZONE ? 0.5 : Math.round(((tilt + 1) / 2) * STEPS) / STEPS;
  }
  return {
    x: position(0, Button.left, Button.right),
    y: position(1, Button.up, Button.down),
    buttons: pressed(Button.first) | (pressed(Button.second) << 1),
  };
}

export function useGamepads(stickCount: () => number, send: (input: JoystickInput) => void): void {
  const sent: ControlState[] = [];
  let frame = 0;

  function report(stick: number, state: ControlState): void {
    if (JSON.stringify(state) === JSON.stringify(sent.at(stick) ?? AT_REST)) return;
    sent[stick] = state;
    send({ kind: 'tilt', stick, ...state });
  }

  function poll(): void {
    cancelAnimationFrame(frame);
    const gamepads = navigator.getGamepads().filter((gamepad) => gamepad !== null);
    for (let stick = 0; stick < stickCount(); stick++)
      report(stick, stick < gamepads.length ? stateOf(gamepads[stick]) : AT_REST);
    if (gamepads.length > 0) frame = requestAnimationFrame(poll);
  }

  onMounted(() => {
    window.addEventListener('gamepadconnected', poll);
    poll();
  });
  onBeforeUnmount(() => {
    window.removeEventListener('gamepadconnected', poll);
    cancelAnimationFrame(frame);
    for (let stick = 0; stick < stickCount(); stick++) report(stick, AT_REST);
  });
}
