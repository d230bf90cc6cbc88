// Cards that are larger than the part of them which is searched for volumes.
import { expect, test } from 'vitest';
import { formatVolume } from '@core/disks/rbf/format';
import { formatInPlace } from '@core/disks/rbf/reformat';
import { overlay } from '@core/disks/storage/image-store';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { blankImage } from '@test/disks';
import { NOW } from '@test/files';

const GIB = 1024 ** 3;

/** A gibibyte of zeros and then `tail`, without the memory for that. Any write to it throws "written". */
class LargeCard extends MemoryStore {
  override get size() {
    return GIB + this.bytes.length;
  }

  override read(offset: number, length: number) {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, this.size - offset)));
    return overlay(bytes, offset, [{ offset: GIB, bytes: this.bytes }]);
  }

  override commit(): never {
    throw new Error('written');
  }
}

test('format replaces a card whole only if the part that was not searched is blank', () => {
  const request = { volume: formatVolume({}, NOW), container: 'raw', fullLength: true } as const;
  expect(() => formatInPlace(new LargeCard('card', blankImage()), request)).toThrow('has data beyond its first 1');
  expect(() => formatInPlace(new LargeCard('card', new Uint8Array(512)), request)).toThrow('written');
});
