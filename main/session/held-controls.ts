// What the user is holding down, as the host knows it.
//
// A key may be down when the debugger pauses, and be let go while the program is paused, or after it has gone back in
// time. Input in the past would discard the future, so the machine is told only when it runs on from the present.
import type { HostKey, PointerInput } from '@core/common/controls';
import { devicesOfKind, type Device, type MachineInput } from '@core/common/devices';

const MODIFIERS = ['Shift', 'Control', 'Alt'];

export class HeldControls {
  private keys: readonly HostKey[] = [];
  private pointer: PointerInput = { kind: 'point', x: 0.5, y: 0.5, buttons: 0 };
  /** The last input for each joystick that the machine has not had. */
  private readonly missedTilts = new Map<number, MachineInput>();

  get isHolding(): boolean {
    return this.keys.length > 0 || this.pointer.buttons !== 0;
  }

  /**
   * Whether an input may have come about by the way, as when the pointer crosses the screen, a key is let go, or a key
   * is pressed that the machine does not have.
   */
  isIncidental(input: MachineInput, devices: readonly Device[]): boolean {
    if (input.kind !== 'hold') return input.kind === 'point' || input.kind === 'tilt';
    const keyboards = devicesOfKind(devices, 'keyboard');
    const pressed = input.keys.filter(
      ({ key }) => !MODIFIERS.includes(key) && !this.keys.some((old) => old.key === key),
    );
    return !pressed.some((key) => keyboards.some((keyboard) => keyboard.hasKey(key)));
  }

  note(input: MachineInput, isDelivered: boolean): void {
    if (input.kind === 'hold') this.keys = input.keys;
    if (input.kind === 'point') this.pointer = input;
    if (input.kind !== 'tilt') return;
    if (isDelivered) this.missedTilts.delete(input.stick);
    else this.missedTilts.set(input.stick, input);
  }

  /** Returns the inputs that make a machine let go of whatever the user has let go of. */
  takeCorrections(devices: readonly Device[]): MachineInput[] {
    const corrections = [...this.missedTilts.values()];
    this.missedTilts.clear();
    for (const device of devices) {
      if (device.kind === 'keyboard' && device.isHeld() && this.keys.length === 0)
        corrections.push({ device: device.id, kind: 'hold', keys: [] });
      if (device.kind === 'pointer' && device.isHeld() && this.pointer.buttons === 0)
        corrections.push({ ...this.pointer, device: device.id });
    }
    return corrections;
  }
}
