// The messages of version 0.1, for a client of the socket that does not ask for those of wire.ts. Each is JSON text,
// with its byte arrays in base 64.
import { latin1Bytes, latin1Text } from '@core/common/bytes';

const BYTES = '$bytes';
const ERROR = '$error';

export function serialize(message: unknown): string {
  return JSON.stringify(message, (_key, value: unknown) => {
    if (value instanceof Uint8Array) return { [BYTES]: btoa(latin1Text(value)) };
    return value instanceof Error ? { [ERROR]: value.message } : value;
  });
}

export function deserialize(text: string): unknown {
  return JSON.parse(text, (_key, value: unknown) => {
    if (typeof value !== 'object' || value === null) return value;
    if (BYTES in value && typeof value[BYTES] === 'string') return latin1Bytes(atob(value[BYTES]));
    return ERROR in value && typeof value[ERROR] === 'string' ? new Error(value[ERROR]) : value;
  });
}
