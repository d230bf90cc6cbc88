// The steps that built-in commands are made of, and how each is carried out.
//
// A built-in command does at once what cannot block, and leaves the rest as steps, which script.ts takes one at a time.
// Steps are plain data, so a process that is half way through one is as easy to stop, signal or save as one that runs
// 6809 code.
import { latin1Bytes, latin1Text, roundUp } from '../../../common/bytes';
import { hex, hexBytes } from '../../../common/format';
import { encodeText } from '../../../common/text';
import { Attribute } from '../../../formats/os9/attributes';
import { isOs9Error } from '../../../formats/os9/errors';
import { parsePathlist } from '../../../formats/os9/pathlist';
import { addPath, closePath, pathOf, readPath, StandardPath, writePath } from '../kernel/io/path-table';
import type { Kernel } from '../kernel/kernel';
import { block, BLOCKED, type Blocked, type Process } from '../kernel/process';

/** Data is copied as `lines`, which a terminal formats; as `bytes`, which go unchanged; or as a dump in `hex`. */
export type CopyFormat = 'lines' | 'bytes' | 'hex';

export type Step =
  /** Writes the bytes to a path: a line at a time if `lines` is set. */
  | { kind: 'write'; path: number; bytes: Uint8Array; lines: boolean }
  /** Opens a file, and copies it to standard output. */
  | { kind: 'printFile'; file: string; format: CopyFormat }
  /** Copies from one open path to another until the first ends. `offset` counts the bytes so far, for a dump. */
  | { kind: 'copy'; from: number; to: number; format: CopyFormat; offset: number }
  /** Sleeps for so many ticks, or until a signal comes if that is 0. */
  | { kind: 'sleep'; ticks: number }
  | { kind: 'exit'; status: number };

/** How many bytes a copy reads at a time. */
const CHUNK_BYTES = { lines: 256, bytes: 4096, hex: 16 };
/** A row of a dump shows eight words, each of four digits and a space. */
const DUMP_HEX_WIDTH = 40;
const TAB_WIDTH = 8;

/** Makes a step that prints text which may hold control codes on purpose. The text's LFs become OS-9's CRs. */
export function sayVerbatim(text: string, path: number = StandardPath.output): Step {
  const latin1 = text.replace(/[\u{100}-\u{10ffff}]/gu, '?');
  const bytes = encodeText(latin1, { encoding: 'windows-1252', byteOrderMark: false, lineEnd: '\r' }, '');
  return { kind: 'write', path, bytes, lines: true };
}

/**
 * Makes a step that prints text. Names from disks and modules may hold anything, so every control code is shown as
 * `?`, except for tabs, which are expanded, and the LFs that end lines.
 */
export function say(text: string, path?: number): Step {
  const safe = text.replace(/[^\n]+/g, (line) => withoutControls(withoutTabs(line)));
  return sayVerbatim(safe, path);
}

/** Makes a step that prints lines. Every control code within a line is shown as `?`, even a line end. */
export function sayLines(lines: readonly string[], path?: number): Step {
  return sayVerbatim(lines.map((line) => `${withoutControls(line).trimEnd()}\n`).join(''), path);
}

function withoutControls(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}

/** Expands tabs to spaces, because on OS-9's screens the code for a tab moves the cursor up. */
function withoutTabs(line: string): string {
  return line.replace(/([^\t]*)\t/gy, (_, before: string) => before.padEnd(roundUp(before.length + 1, TAB_WIDTH)));
}

/** Formats one row of a dump: the offset, the bytes as hexadecimal words, and the bytes as text. */
function dumpRow(bytes: Uint8Array, offset: number): Uint8Array {
  const words = hexBytes(bytes).replace(/.{4}/g, '$& ').padEnd(DUMP_HEX_WIDTH);
  const text = latin1Text(bytes).replace(/[^ -~]/g, '.');
  return latin1Bytes(`${hex(offset, 8)}  ${words} ${text}\r`);
}

/** Does a little of a step, and returns the steps that take its place: none, once it is done. */
export function takeStep(step: Step, process: Process, kernel: Kernel): Step[] | Blocked {
  switch (step.kind) {
    case 'write':
      return writeSome(step, process);
    case 'printFile': {
      const from = addPath(process, () => kernel.devices.open(process, parsePathlist(step.file), Attribute.read));
      return [{ kind: 'copy', from, to: StandardPath.output, format: step.format, offset: 0 }];
    }
    case 'copy':
      return copyChunk(step, process);
    case 'sleep':
      return sleep(step.ticks, process, kernel);
    case 'exit':
      kernel.processes.exit(process, step.status);
      return [];
  }
}

function writeSome(step: Step & { kind: 'write' }, process: Process): Step[] | Blocked {
  if (step.bytes.length === 0) return [];
  const written = writePath(process, pathOf(process, step.path), step.bytes, step.lines);
  if (written === BLOCKED) return BLOCKED;
  return written < step.bytes.length ? [{ ...step, bytes: step.bytes.subarray(written) }] : [];
}

/** Reads one chunk, and returns a step that writes it and another that copies the rest. */
function copyChunk(step: Step & { kind: 'copy' }, process: Process): Step[] | Blocked {
  const { from, to, format, offset } = step;
  try {
    const bytes = readPath(process, pathOf(process, from), CHUNK_BYTES[format], format === 'lines');
    if (bytes === BLOCKED) return BLOCKED;
    const output = format === 'hex' ? dumpRow(bytes, offset) : bytes;
    return [
      { kind: 'write', path: to, bytes: output, lines: format !== 'bytes' },
      { ...step, offset: offset + bytes.length },
    ];
  } catch (error) {
    if (!isOs9Error(error, 'EOF')) throw error;
    const isStandardPath = from <= StandardPath.error;
    if (!isStandardPath) closePath(process, from);
    return [];
  }
}

function sleep(ticks: number, process: Process, { clock }: Kernel): Step[] | Blocked {
  // A sleep that is being tried again keeps the deadline of its first try.
  let deadline = process.wait?.deadline;
  if (ticks !== 0) deadline ??= clock.after(ticks);
  if (deadline !== undefined && clock.ticksUntil(deadline) === 0) return [];
  return block(process, 'sleep', { deadline });
}
