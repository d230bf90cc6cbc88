// The messages of version 0.1, for a client of the socket that does not ask for those of wire.ts. Each is JSON text,
// with its byte arrays in base 64.

const BYTES = '$bytes';
const ERROR = '$error';
const CHUNK = 0x8000;

function toBase64(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += CHUNK)
    text += String.fromCharCode(...bytes.subarray(start, start + CHUNK));
  return btoa(text);
}

function fromBase64(base64: string): Uint8Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

export function serialize(message: unknown): string {
  return JSON.stringify(message, (_key, value: unknown) => {
    if (value instanceof Uint8Array) return { [BYTES]: toBase64(value) };
    return value instanceof Error ? { [ERROR]: value.message } : value;
  });
}

export function deserialize(text: string): unknown {
  return JSON.parse(text, (_key, value: unknown) => {
    if (typeof value !== 'object' || value === null) return value;
    if (BYTES in value && typeof value[BYTES] === 'string') return fromBase64(value[BYTES]);
    return ERROR in value && typeof value[ERROR] === 'string' ? new Error(value[ERROR]) : value;
  });
}
