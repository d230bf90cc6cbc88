// The commands' standard output and standard error. Everything is written straight to the descriptors, which keeps the
// order of the two streams, and starts faster than process.stdout does.
import fs from 'node:fs';
import type { Diagnostic } from '@core/common/diagnostics';
import { report as reportTo } from '@core/common/tool';
import { printable } from '@core/common/format';
import { errorCode, onHost } from '../platform/host-errors';
import { sleep } from '../platform/host-files';

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

/** Node's module for terminals takes long to load, and a pipe or a file is known without it. */
export function isTerminal(descriptor: number): boolean {
  const mayBeOne = process.platform === 'win32' || fs.fstatSync(descriptor).isCharacterDevice();
  return mayBeOne && process.getBuiltinModule('node:tty').isatty(descriptor);
}

/** The program that reads a guest's output has ended, as `head` does, so the guest need not run on. */
export class OutputClosed extends Error {}

/**
 * Returns false if nobody reads any more. A tool then finishes its work, so that its files and its status are right.
 */
export function write(descriptor: number, data: string | Uint8Array): boolean {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  return onHost('the output', () => {
    let done = 0;
    while (done < bytes.length) {
      try {
        done += fs.writeSync(descriptor, bytes, done);
      } catch (error) {
        if (errorCode(error) === 'EPIPE') return false;
        // A descriptor that another program has made non-blocking refuses a write while it is full.
        if (errorCode(error) !== 'EAGAIN') throw error;
        sleep(1);
      }
    }
    return true;
  });
}

/** Names and text from files may hold anything, so control codes are not passed on. */
export function print(lines: string | readonly string[]): void {
  const all = typeof lines === 'string' ? lines.split('\n') : lines;
  write(STDOUT, all.map((line) => `${printable(line)}\n`).join(''));
}

export function printJson(value: unknown): void {
  write(STDOUT, `${JSON.stringify(value, undefined, 2)}\n`);
}

export function complain(message: string): void {
  write(STDERR, `ferrite: ${message.split('\n').map(printable).join('\n')}\n`);
}

/** Prints the diagnostics on standard error. Returns true if none of them is an error. */
export function report(diagnostics: readonly Diagnostic[]): boolean {
  return reportTo({ complain: (text) => write(STDERR, text) }, diagnostics);
}

/** Prints text without its control codes, but keeps the form feeds of a paged listing. */
export function printPages(text: string): void {
  write(STDOUT, text.replace(/[^\n\f]+/g, printable));
}

/** A pipe gets the bytes as they are; a terminal is spared their control codes. */
export function printText(bytes: Uint8Array): void {
  if (!isTerminal(STDOUT)) {
    write(STDOUT, bytes);
    return;
  }
  const text = Buffer.from(bytes).toString('latin1');
  write(STDOUT, text.replace(/[^\r\n]+/g, printable));
}
