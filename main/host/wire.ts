// Messages between the page and the host, over IPC and over a socket alike. A message is JSON, but its byte arrays
// travel beside that as they are, so that a picture of a screen costs one copy and no encoding.
//
//   4 bytes   the length of the JSON, big-endian
//   n bytes   the JSON in UTF-8, in which a byte array is { "$bytes": [its offset in the rest, its length] }
//   the rest  the byte arrays, end to end

/** The WebSocket subprotocol by which a page asks for these messages. */
export const BINARY_PROTOCOL = 'ferrite.binary';

const LENGTH_BYTES = 4;
const BYTES = '$bytes';
const ERROR = '$error';

export function encodeMessage(message: unknown): Uint8Array<ArrayBuffer> {
  const attachments: Uint8Array[] = [];
  let attachedBytes = 0;
  function replace(_key: string, value: unknown): unknown {
    if (value instanceof Error) return { [ERROR]: value.message };
    if (!(value instanceof Uint8Array)) return value;
    const reference = { [BYTES]: [attachedBytes, value.length] };
    attachments.push(value);
    attachedBytes += value.length;
    return reference;
  }
  const json = new TextEncoder().encode(JSON.stringify(message, replace));

  const encoded = new Uint8Array(LENGTH_BYTES + json.length + attachedBytes);
  new DataView(encoded.buffer).setUint32(0, json.length);
  let offset = LENGTH_BYTES;
  for (const part of [json, ...attachments]) {
    encoded.set(part, offset);
    offset += part.length;
  }
  return encoded;
}

/** Throws if the bytes are no message. Each byte array of the result has memory of its own. */
export function decodeMessage({ buffer, byteOffset, length }: Uint8Array): unknown {
  const encoded = new Uint8Array(buffer, byteOffset, length);
  const jsonEnd = LENGTH_BYTES + new DataView(buffer, byteOffset, length).getUint32(0);
  let attachedBytes = 0;
  function revive(_key: string, value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (ERROR in value && typeof value[ERROR] === 'string') return new Error(value[ERROR]);
    if (!(BYTES in value) || !Array.isArray(value[BYTES])) return value;
    const [offset, count] = value[BYTES] as unknown[];
    const isWithin = typeof count === 'number' && count >= 0 && jsonEnd + attachedBytes + count <= length;
    // The arrays must come in order, or a small message could name the same bytes many times over.
    if (offset !== attachedBytes || !isWithin) throw new RangeError('a message names bytes that it does not have');
    attachedBytes += count;
    return encoded.slice(jsonEnd + offset, jsonEnd + attachedBytes);
  }
  return JSON.parse(new TextDecoder().decode(encoded.subarray(LENGTH_BYTES, jsonEnd)), revive);
}
