// A program for the Universal Machine, as a .um or .umz file: the words of segment 0, each as four big-endian bytes.
// There is no header.
import { count } from '../common/format';
import type { Program } from '../common/toolchain';
import { UserError } from '../common/user-error';

const WORD_BYTES = 4;

export function programWords({ name, bytes }: Program): Int32Array {
  if (bytes.length % WORD_BYTES !== 0) {
    const size = count(bytes.length, 'byte');
    throw new UserError(`${name} is no program for the Universal Machine: its ${size} are not whole words`);
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const words = new Int32Array(bytes.length / WORD_BYTES);
  for (let index = 0; index < words.length; index++) words[index] = view.getInt32(WORD_BYTES * index);
  return words;
}
