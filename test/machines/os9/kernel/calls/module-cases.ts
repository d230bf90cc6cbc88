import { expect } from 'vitest';
import { textOf } from '@test/files';
import { ended, ENTRY, moduleOf, STORAGE, TEXT, type Cases } from '@test/system-calls';

/** Modules are mapped a page at a time from $FE00 down, and the first program has the highest page. */
const FIRST = 0xfd00;
const SECOND = 0xfc00;
const M$Mem = 11;
const PAST_CHILD = TEXT.x + 'child'.length;

const withFlipped = (offset: number) => moduleOf('bad').map((byte, index) => (index === offset ? ~byte : byte));

export const MODULE_CASES: Cases = {
  F$Link: {
    'maps a module, counts the link and describes it'(system) {
      const { first } = system;
      first.must('F$NMLoad', { a: 0, x: 'child' });
      const linked = { a: 0x11, b: 0x81, x: PAST_CHILD + 1, y: SECOND + ENTRY, u: SECOND };
      expect(first.call('F$Link', { a: 0, x: ' CHILD rest' })).toEqual(linked);
      expect([first.peek(SECOND, 24), system.links('child')]).toEqual([textOf(moduleOf('child')), 2]);
      expect(first.must('F$Link', { a: 0, x: 'child' }).u).toBe(SECOND);
    },
    'takes a zero half of A for anything'({ first }) {
      const errors = [0x10, 0x01, 0x11, 0x20, 0x02, 0x12].map((a) => first.call('F$Link', { a, x: 'first' }).error);
      expect(errors).toEqual([undefined, undefined, undefined, 221, 221, 221]);
    },
    'finds only a name, and only in memory'({ first }) {
      const names = ['child', 'first/x', '/first', '*', `${ended('first')}/x`, 'first\xaf', ended('first')];
      const errors = names.map((x) => first.call('F$Link', { a: 0, x }).error);
      expect(errors).toEqual([221, 221, 221, 235, undefined, undefined, undefined]);
    },
    'refuses a module in use that is not re-entrant'(system) {
      system.install('one', moduleOf('one', { attributes: 0x01 }));
      system.first.must('F$Load', { a: 0, x: 'one' });
      expect([system.first.call('F$Link', { a: 0, x: 'one' }), system.links('one')]).toEqual([{ error: 209 }, 1]);
    },
    'fails, and counts nothing, if the data area leaves no room'(system) {
      const { first } = system;
      first.must('F$NMLoad', { a: 0, x: 'child' });
      first.must('F$Mem', { d: SECOND + 1 });
      expect([first.call('F$Link', { a: 0, x: 'child' }), system.links('child')]).toEqual([{ error: 207 }, 1]);
      first.must('F$Mem', { d: SECOND });
      expect(first.must('F$Link', { a: 0, x: 'child' }).u).toBe(SECOND);
    },
    'finds Init, which names the default drive'({ first }) {
      const { u } = first.must('F$Link', { a: 0xc0, x: 'init' });
      expect(first.peek(u + first.word(u + 0x10), 3)).toBe(ended('/dd'));
    },
    'finds a built-in command, unless the execution directory has a module of its name'(system) {
      const link = (x: string, a = 0) => system.first.call('F$Link', { a, x }).error;
      expect([link('echo'), link('list'), link('dump', 0x20)]).toEqual([undefined, undefined, 221]);
      system.install('echo', moduleOf('echo'));
      system.install('list', Uint8Array.of(1, 2, 3));
      expect([link('echo'), link('list')]).toEqual([221, undefined]);
      system.first.must('F$Load', { a: 0, x: 'echo' });
      expect(system.first.must('F$NMLink', { a: 0, x: 'echo' }).b).toBe(0x81);
    },
  },

  F$Load: {
    'loads every module in a file of the execution directory, and links the first'(system) {
      system.install('pack', moduleOf('one', { type: 0x21, attributes: 0x83 }), moduleOf('two'));
      const linked = { a: 0x21, b: 0x83, x: TEXT.x + 6, y: SECOND + ENTRY, u: SECOND };
      expect(system.first.call('F$Load', { a: 0, x: 'pack, next' })).toEqual(linked);
      expect([system.links('one'), system.links('two'), system.table('Open paths').length]).toEqual([1, 0, 3]);
      expect(system.first.call('I$DeletX', { a: 4, x: 'pack' }).error).toBeUndefined();
    },
    'refuses what is no sound module of the wanted type'(system) {
      system.install('sync', withFlipped(0));
      system.install('parity', withFlipped(8));
      system.install('crc', moduleOf('good'), withFlipped(ENTRY));
      const names = ['sync', 'parity', 'crc', 'text', 'data'];
      expect(names.map((x) => system.first.call('F$Load', { a: 0, x }).error)).toEqual([205, 236, 232, 214, 216]);
      expect(system.first.call('F$Load', { a: 0x40, x: 'child' })).toEqual({ error: 221 });
      expect([system.links('good'), system.links('child')]).toEqual([undefined, undefined]);
    },
    'replaces a module in memory only with a higher revision'(system) {
      const load = (attributes: number, storage: number, edition = 1) => {
        system.install('file', moduleOf('same', { attributes, storage, edition }));
        return system.first.word(system.first.must('F$Load', { a: 0, x: 'file' }).u + M$Mem);
      };
      expect([load(0x80, 1), load(0x80, 2), load(0x82, 3, 0), load(0x81, 4), load(0x82, 5)]).toEqual([1, 1, 3, 3, 3]);
    },
    'keeps apart modules of one name and two types'(system) {
      system.install('file', moduleOf('first', { type: 0x40 }));
      expect(system.first.must('F$Load', { a: 0, x: 'file' }).a).toBe(0x40);
      expect(system.first.must('F$Link', { a: 0x10, x: 'first' }).u).toBe(FIRST);
    },
    'holds 256 modules'(system) {
      system.install('many', ...Array.from({ length: 254 }, (_, index) => moduleOf(`m${index}`)));
      system.first.must('F$Load', { a: 0, x: 'many' });
      expect(system.first.call('F$Load', { a: 0, x: 'child' })).toEqual({ error: 206 });
    },
    'fills the highest gap that is large enough'(system) {
      const { first } = system;
      const load = (name: string, size: number) => {
        system.install(name, moduleOf(name, { code: Array<number>(size - 18).fill(0) }));
        return first.must('F$Load', { a: 0, x: name }).u;
      };
      expect([load('a', 257), load('b', 256)]).toEqual([0xfb00, 0xfa00]);
      first.must('F$UnLink', { u: 0xfb00 });
      expect([load('c', 513), load('d', 512)]).toEqual([0xf700, 0xfb00]);
      expect([first.call('F$Mem', { d: 0xf701 }).error, first.call('F$Mem', { d: 0xf700 }).error]).toEqual([
        207,
        undefined,
      ]);
    },
  },

  F$UnLink: {
    'takes one link away, and the module with the last'(system) {
      const { first } = system;
      first.must('F$Load', { a: 0, x: 'child' });
      first.must('F$Link', { a: 0, x: 'child' });
      expect([first.call('F$UnLink', { u: SECOND }), system.links('child')]).toEqual([{}, 1]);
      expect(first.call('F$Mem', { d: FIRST })).toEqual({ error: 207 });
      expect([first.call('F$UnLink', { u: SECOND }), system.links('child')]).toEqual([{}, undefined]);
      first.must('F$Mem', { d: FIRST });
    },
    'counts a second time after one link, as Level 1 shells need'(system) {
      const { first } = system;
      first.must('F$NMLoad', { a: 0, x: 'child' });
      first.must('F$Link', { a: 0, x: 'child' });
      first.must('F$UnLink', { u: SECOND });
      first.must('F$UnLink', { u: SECOND });
      expect([system.links('child'), system.links('first')]).toEqual([undefined, 1]);
    },
    'does nothing where no module is'(system) {
      expect([system.first.call('F$UnLink', { u: 0 }), system.links('first'), system.links('Init')]).toEqual([
        {},
        1,
        1,
      ]);
    },
  },

  F$UnLoad: {
    "unlinks by name, and a file's modules stay while any of them is linked"(system) {
      const { first } = system;
      system.install('pack', moduleOf('one'), moduleOf('two'));
      first.must('F$NMLoad', { a: 0, x: 'pack' });
      first.must('F$NMLink', { a: 0, x: 'two' });
      expect(first.call('F$UnLoad', { a: 0, x: 'one' })).toEqual({ x: TEXT.x + 3 });
      first.must('F$UnLoad', { a: 0, x: 'one' });
      expect([system.links('one'), system.links('two')]).toEqual([0, 1]);
      first.must('F$UnLoad', { a: 0, x: 'two' });
      expect([system.links('one'), first.call('F$UnLoad', { a: 0, x: 'two' })]).toEqual([undefined, { error: 221 }]);
    },
  },

  F$NMLink: {
    'counts a link and gives the data size'(system) {
      expect(system.first.call('F$NMLink', { a: 0, x: 'first' })).toEqual({
        a: 0x11,
        b: 0x81,
        x: TEXT.x + 5,
        y: STORAGE,
      });
      expect([system.links('first'), system.first.call('F$NMLink', { a: 0, x: 'child' })]).toEqual([2, { error: 221 }]);
    },
  },

  F$NMLoad: {
    'loads a module and maps nothing'(system) {
      const { first } = system;
      expect(first.call('F$NMLoad', { a: 0, x: 'child' })).toEqual({ a: 0x11, b: 0x81, x: PAST_CHILD, y: STORAGE });
      expect([system.links('child'), first.word(SECOND)]).toEqual([1, 0]);
      expect(first.call('F$NMLoad', { a: 0, x: 'absent' })).toEqual({ error: 216 });
    },
  },
};
