import fc from 'fast-check';
import { expect } from 'vitest';
import { BUFFER, ended, Mode, moduleOf, TEXT, type Caller, type Cases } from '@test/system-calls';

const SPACE = 0x20;

const bitsOf = (bytes: Iterable<number>) => Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join('');
const bitmap = fc.array(fc.constantFrom(0, 0xff, 0x81, 0x3c, 0x55, 0x07), { minLength: 4, maxLength: 4 });

function checkBitChanges(caller: Caller, request: 'F$AllBit' | 'F$DelBit', bit: string) {
  fc.assert(
    fc.property(bitmap, fc.nat(16), fc.nat(15), (map, d, y) => {
      caller.poke(BUFFER, map);
      expect(caller.call(request, { d, x: BUFFER, y })).toEqual({});
      expect(bitsOf(caller.bytes(BUFFER, 4))).toBe(bitsOf(map).slice(0, d) + bit.repeat(y) + bitsOf(map).slice(d + y));
    }),
    { numRuns: 30 },
  );
}

export const UTILITY_CASES: Cases = {
  F$PErr: {
    'writes the number in three digits to path 2'(system) {
      expect([system.first.call('F$PErr', { b: 7 }), system.first.call('F$PErr', { b: 216 })]).toEqual([{}, {}]);
      expect(system.channels).toEqual({ output: '', error: 'ERROR #007\nERROR #216\n' });
    },
    'waits for room in a pipe'({ first }) {
      first.must('I$Close', { a: 2 });
      first.write(first.open('/pipe', Mode.update), 'x'.repeat(250));
      const child = first.fork();
      expect(first.call('F$PErr', { b: 1 })).toEqual({ blocked: true });
      child.read(2, 250);
      expect([first.retry(), child.read(2, 11)]).toEqual([{}, 'ERROR #001\r']);
    },
  },

  F$PrsNam: {
    'finds a name after one slash'({ first }) {
      expect(first.call('F$PrsNam', { x: '/d0/file' })).toEqual({ x: TEXT.x + 1, y: TEXT.x + 3, a: 0x2f, b: 2 });
      expect(first.call('F$PrsNam', { x: 'aZ9_.$-b c' })).toEqual({ y: TEXT.x + 8, a: SPACE, b: 8 });
    },
    'ends a name at a character with bit 7, or after 255'({ first }) {
      expect(first.call('F$PrsNam', { x: `${ended('ab')}cd` })).toMatchObject({ y: TEXT.x + 2, b: 2 });
      expect(first.must('F$PrsNam', { x: 'a'.repeat(300) }).b).toBe(255);
    },
    'skips a comma and spaces if there is no name'({ first }) {
      expect(first.call('F$PrsNam', { x: ',  next' })).toEqual({ error: 235, y: TEXT.x + 3, a: 'n'.charCodeAt(0) });
      expect(['//a', '-a', ',,a'].map((x) => first.call('F$PrsNam', { x }))).toMatchObject([
        { error: 235, y: TEXT.x + 1 },
        { error: 235, y: TEXT.x },
        { error: 235, y: TEXT.x + 1 },
      ]);
    },
  },

  F$CmpNam: {
    'compares B characters with a whole name, in any case, and a mismatch sets only carry'({ first }) {
      const compare = (x: string, y: string) => first.call('F$CmpNam', { b: 3, x, y: ended(y) });
      expect([compare('abcd', 'ABC'), compare(ended('ABC'), 'abc')]).toEqual([{}, {}]);
      expect([compare('abc', 'abd'), compare('abc', 'ab'), compare('abcd', 'abcd')]).toEqual(
        Array(3).fill({ error: 3 }),
      );
    },
  },

  F$SchBit: {
    'finds the first clear run of Y bits from bit D on, or else sets carry and gives the longest'({ first }) {
      fc.assert(
        fc.property(bitmap, fc.nat(23), fc.integer({ min: 1, max: 12 }), (map, d, y) => {
          first.poke(BUFFER, map);
          const { error } = first.call('F$SchBit', { d, x: BUFFER, y, u: BUFFER + 3 });
          const bits = bitsOf(map.slice(0, 3));
          let length = y;
          while (!bits.includes('0'.repeat(length), d)) length--;
          expect([error === undefined, first.d, first.cpu.y]).toEqual([
            length === y,
            bits.indexOf('0'.repeat(length), d),
            length,
          ]);
        }),
        { numRuns: 60 },
      );
    },
  },

  F$AllBit: { 'sets Y bits from bit D on, the top bit first': ({ first }) => checkBitChanges(first, 'F$AllBit', '1') },
  F$DelBit: { 'clears Y bits from bit D on': ({ first }) => checkBitChanges(first, 'F$DelBit', '0') },

  F$CRC: {
    // The catalogued check value of CRC-24/OS-9 is $200FA5, which is the accumulator inverted.
    'accumulates over several calls'({ first }) {
      first.poke(BUFFER, [0xff, 0xff, 0xff, 0xee]);
      expect([
        first.call('F$CRC', { x: '1234', y: 4, u: BUFFER }),
        first.call('F$CRC', { x: '56789', y: 5, u: BUFFER }),
      ]).toEqual([{}, {}]);
      expect(first.bytes(BUFFER, 4)).toEqual([0xdf, 0xf0, 0x5a, 0xee]);
    },
    'leaves $800FE3 after a whole module'({ first }) {
      first.poke(BUFFER, [0xff, 0xff, 0xff]);
      first.must('F$CRC', { x: 0xfd00, y: moduleOf('first').length, u: BUFFER });
      expect(first.bytes(BUFFER, 3)).toEqual([0x80, 0x0f, 0xe3]);
    },
  },
};
