// A built-in command does at once what cannot block, and leaves the rest as steps. Steps are plain data, so a
// process that is half way through one is as easy to stop, signal or save as one that runs 6809 code.
import { latin1Bytes, latin1Text, roundUp } from '../../../common/bytes';
import { hex, hexBytes } from '../../../common/format';
import { encodeText } from '../../../common/text';
import { Attribute } from '../../../formats/os9/attributes';
import { isOs9Error } from '../../../formats/os9/errors';
import { addPath, closePath, pathOf, readPath, StandardPath, writePath } from '../kernel/io/path-table';
import { parsePathlist } from '../kernel/io/pathlist';
import type { Kernel } from '../kernel/kernel';
import { block, BLOCKED, type Blocked, type Process } from '../kernel/process';

/** `lines` are edited for a terminal; `bytes` go as they are; `hex` is a dump. */
export type Form = 'lines' | 'bytes' | 'hex';

export type Step =
  | { kind: 'write'; path: number; bytes: Uint8Array; lines: boolean }
  | { kind: 'send'; file: string; form: Form }
  | { kind: 'pump'; from: number; to: number; form: Form; offset: number }
  | { kind: 'sleep'; ticks: number }
  | { kind: 'exit'; status: number };

const CHUNK = { lines: 256, bytes: 4096, hex: 16 };
const TAB_WIDTH = 8;

/** For text that may hold control codes on purpose. It has LF line ends. */
export function sayVerbatim(text: string, path: number = StandardPath.output): Step {
  const safe = text.replace(/[\u{100}-\u{10ffff}]/gu, '?');
  return {
    kind: 'write',
    path,
    bytes: encodeText(safe, { encoding: 'windows-1252', byteOrderMark: false, lineEnd: '\r' }, ''),
    lines: true,
  };
}

/** Names from disks and modules may hold anything, so every control code is shown as `?`, but for the LFs that end lines. */
export function say(text: string, path?: number): Step {
  return sayVerbatim(
    text.replace(/[^\n]+/g, (line) => withoutControls(withoutTabs(line))),
    path,
  );
}

/** As `say`, but a line end within a line is a control code like any other. */
export function sayLines(lines: readonly string[], path?: number): Step {
  return sayVerbatim(lines.map((line) => `${withoutControls(line).trimEnd()}\n`).join(''), path);
}

function withoutControls(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}

/** On OS-9's screens, the code for a tab moves the cursor up. */
function withoutTabs(line: string): string {
  return line.replace(/([^\t]*)\t/gy, (_, before: string) => before.padEnd(roundUp(before.length + 1, TAB_WIDTH)));
}

function dumpRow(bytes: Uint8Array, offset: number): Uint8Array {
  const words = hexBytes(bytes)
    .replace(/.{4}/g, '$& ')
    .padEnd(2.5 * CHUNK.hex);
  return latin1Bytes(`${hex(offset, 8)}  ${words} ${latin1Text(bytes).replace(/[^ -~]/g, '.')}\r`);
}

/** Does a little of a step, and returns what is to be done in its place. */
export function takeStep(step: Step, process: Process, kernel: Kernel): Step[] | Blocked {
  switch (step.kind) {
    case 'write': {
      if (step.bytes.length === 0) return [];
      const written = writePath(process, pathOf(process, step.path), step.bytes, step.lines);
      return written === BLOCKED
        ? BLOCKED
        : written < step.bytes.length
          ? [{ ...step, bytes: step.bytes.subarray(written) }]
          : [];
    }
    case 'send': {
      const from = addPath(process, () => kernel.devices.open(process, parsePathlist(step.file), Attribute.read));
      return [{ kind: 'pump', from, to: StandardPath.output, form: step.form, offset: 0 }];
    }
    case 'pump':
      return pump(step, process);
    case 'sleep': {
      const deadline = process.wait?.deadline ?? (step.ticks === 0 ? undefined : kernel.clock.after(step.ticks));
      return deadline !== undefined && kernel.clock.ticksUntil(deadline) === 0
        ? []
        : block(process, 'sleep', { deadline });
    }
    case 'exit':
      kernel.processes.exit(process, step.status);
      return [];
  }
}

function pump(step: Step & { kind: 'pump' }, process: Process): Step[] | Blocked {
  const { from, to, form, offset } = step;
  try {
    const bytes = readPath(process, pathOf(process, from), CHUNK[form], form === 'lines');
    if (bytes === BLOCKED) return BLOCKED;
    return [
      { kind: 'write', path: to, bytes: form === 'hex' ? dumpRow(bytes, offset) : bytes, lines: form !== 'bytes' },
      { ...step, offset: offset + bytes.length },
    ];
  } catch (error) {
    if (!isOs9Error(error, 'EOF')) throw error;
    if (from > StandardPath.error) closePath(process, from);
    return [];
  }
}
