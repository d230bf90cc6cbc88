import type { Notation } from '@core/common/notation';

export function addressText(address: number, { radix, prefix, addressDigits }: Notation): string {
  return prefix + address.toString(radix).toUpperCase().padStart(addressDigits, '0');
}

export const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

export const character = (byte: number): string => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·');
