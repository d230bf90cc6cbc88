// Asks the user before a command does something that cannot be undone.
import fs from 'node:fs';
import { printable } from '@core/common/format';
import { errorCode } from '../platform/host-errors';
import { sleep } from '../platform/host-files';
import { isTerminal, complain, STDERR, STDIN, write } from './output';

const POLL_MILLISECONDS = 20;
const MAX_ANSWER_LENGTH = 80;

/** Any answer but a yes, or none at all, counts as a no. `flag` is the option that says yes in advance. */
export function confirm(question: string, flag: string): boolean {
  write(STDERR, `${printable(question)} [y/N] `);
  // ToolShed's scripts answer d, for delete.
  const agreed = /^(y|yes|d)$/i.test(readLine().trim());
  if (!isTerminal(STDIN)) write(STDERR, '\n');
  if (!agreed) complain(`nothing was changed; ${flag} goes ahead without asking`);
  return agreed;
}

/** Reads byte by byte, so that the input after this line is left for the next question. */
function readLine(): string {
  const byte = new Uint8Array(1);
  let line = '';
  while (!line.endsWith('\n') && line.length < MAX_ANSWER_LENGTH) {
    try {
      if (fs.readSync(STDIN, byte) === 0) break;
      line += String.fromCharCode(byte[0]);
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') break;
      sleep(POLL_MILLISECONDS);
    }
  }
  return line;
}
