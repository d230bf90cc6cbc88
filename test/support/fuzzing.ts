import fc from 'fast-check';
import { UserError } from '@core/common/user-error';

/** Bad input may be refused, but never with anything other than a message for the user. */
export function mayRefuse<Result>(work: () => Result) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return undefined;
  }
}

/** A good file with a few of its first `span` bytes changed, and sometimes cut short. */
export function damaged(good: Uint8Array, span = good.length) {
  const byte = fc.oneof(fc.constantFrom(0, 1, 2, 0x7f, 0x80, 0xff), fc.nat(255));
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat(span - 1)), byte), { minLength: 1, maxLength: 12 });
  const length = fc.oneof({ arbitrary: fc.constant(good.length), weight: 5 }, fc.nat(good.length));
  return fc.tuple(changes, length).map(([changes, length]) => {
    const bytes = good.slice();
    for (const [offset, value] of changes) bytes[offset] = value;
    return bytes.slice(0, length);
  });
}

/** Text made of a language's own words, which gets further into a parser than random characters do. */
export const soup = (words: string[], maxLength = 60) =>
  fc.array(fc.constantFrom(...words), { maxLength, size: 'max' }).map((parts) => parts.join(''));
