// What the sockets and the serial ports have in common: a peer sends bytes, and some of them get an answer at once.
import type { Duplex } from 'node:stream';

/** The end of a link that answers. */
export interface Answerer {
  /** `silence` is for how many milliseconds a serial line was quiet before these bytes. Other links give none. */
  receive(bytes: Uint8Array, silence?: number): Uint8Array;
  disconnect(): void;
}

/** A link that is open, or a port that is being listened on. */
export interface Link {
  /** What the user would call it, such as "127.0.0.1:65504". */
  readonly address: string;
  close(): void;
}

/** Sends each answer in one write. A peer that does not read its answers is not listened to until it has done so. */
export function answerOn(
  stream: Duplex,
  answer: (bytes: Uint8Array) => Uint8Array,
  onFailure: (error: unknown) => void,
): void {
  stream.on('drain', () => stream.resume());
  stream.on('data', (bytes: Buffer) => {
    try {
      const reply = answer(bytes);
      if (reply.length > 0 && !stream.write(reply)) stream.pause();
    } catch (error) {
      onFailure(error);
    }
  });
}
