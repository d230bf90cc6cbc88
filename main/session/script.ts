// A script: the steps that a person would take at a machine, one on each line. It works the same devices as the window.
import { DISPLAY, devicesOfKind, KEYBOARD, type DisplayDevice } from '@core/common/devices';
import { isEnding, type Machine } from '@core/common/machine';
import { UserError } from '@core/common/user-error';

/** A step that is not met in this much of the machine's own time has failed. */
const MAX_STEP_MICROSECONDS = 120_000_000;
/** The machine runs for this many cycles, which is less than a frame, between two looks at whether a step is met. */
const SLICE_CYCLES = 14_000;

export function runScript(text: string, fileName: string, machine: Machine, print: (text: string) => void): void {
  const [display] = devicesOfKind(machine.devices(), 'display') as [DisplayDevice];
  const [keyboard] = devicesOfKind(machine.devices(), 'keyboard');
  const screen = (): string =>
    (display.text() ?? [`(the ${DISPLAY} shows graphics)`]).map((row) => row.trimEnd()).join('\n');

  for (const [index, line] of text.split('\n').entries()) {
    const place = `${fileName}:${index + 1}`;
    const runUntil = (isMet: () => boolean): void => {
      const start = machine.statistics().microseconds ?? 0;
      while (!isMet()) {
        const pause = machine.run(SLICE_CYCLES);
        const hasTimedOut = (machine.statistics().microseconds ?? 0) - start > MAX_STEP_MICROSECONDS;
        if (isEnding(pause) || hasTimedOut) throw new UserError(`${place}: "${line}" was not met.\n${screen()}`);
      }
    };
    const [, step, operand] = /^\s*(\S*) ?(.*)/.exec(line) ?? ['', '', ''];
    if (step === 'wait') runUntil(() => screen().toLowerCase().includes(operand.toLowerCase()));
    else if (step === 'idle') runUntil(() => machine.activity?.() === 'idle');
    else if (step === 'screen') print(screen());
    else if (step === 'frames') {
      const last = display.frames() + Number(operand);
      runUntil(() => display.frames() >= last);
    } else if (step === 'type') {
      machine.input({ device: KEYBOARD, kind: 'type', text: operand.replaceAll('\\r', '\r') });
      runUntil(() => !keyboard.isTyping());
    } else if (step !== '') throw new UserError(`${place}: there is no step "${step}"`);
  }
}
