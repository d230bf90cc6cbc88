import { expect } from 'vitest';
import { textOf } from '@test/files';
import { BUFFER, moduleOf, STORAGE, type Caller, type Cases } from '@test/system-calls';

const P$State = 0x0c;
const P$Path = 0x30;
const P$DATImg = 0x40;
const COPY = 0x1400;
const large = (name: string) => moduleOf(name, { code: Array.from({ length: 0x2100 }, (_, index) => index % 251) });

function descriptor(caller: Caller, id: number) {
  expect(caller.call('F$GPrDsc', { a: id, x: BUFFER })).toEqual({});
  return caller.bytes(BUFFER, 0x40);
}

export const LEVEL_TWO_CASES: Cases = {
  F$GPrDsc: {
    'copies a descriptor of 512 bytes'({ first }) {
      const child = first.fork();
      const sibling = first.fork();
      const grandchild = child.fork();
      child.become(0x0102).must('F$Icpt', { x: 0x1234, u: 0x5678 });
      child.must('F$SPrior', { a: child.id, b: 99 });
      child.cpu.s = 0x1abc;
      first.must('F$Send', { a: child.id, b: 140 });
      first.poke(BUFFER + 511, [0xee, 0xee]);
      const bytes = descriptor(first, child.id);
      expect(bytes.slice(0, 13)).toEqual([
        3,
        2,
        sibling.id,
        grandchild.id,
        0x1a,
        0xbc,
        0,
        STORAGE >> 8,
        1,
        2,
        99,
        128,
        0x80,
      ]);
      expect([bytes.slice(0x11, 0x13), bytes.slice(0x19, 0x1e)]).toEqual([
        [0xfd, 0],
        [140, 0x12, 0x34, 0x56, 0x78],
      ]);
      expect([first.bytes(BUFFER + 511, 2), descriptor(first, sibling.id).slice(2, 4)]).toEqual([
        [0, 0xee],
        [0, 0],
      ]);
    },
    'shows a shared path by one number, and a closed one by 0'({ first }) {
      const child = first.fork();
      child.must('I$Dup', { a: 1 });
      child.open('data');
      expect(descriptor(first, child.id).slice(P$Path, P$Path + 6)).toEqual([1, 2, 3, 2, 4, 0]);
    },
    'shows a timed sleep and an end, and refuses a free number'({ first }) {
      const sleeper = first.fork();
      const ended = first.fork();
      sleeper.call('F$Sleep', { x: 9 });
      ended.call('F$Exit');
      expect([descriptor(first, sleeper.id)[P$State], descriptor(first, ended.id)[P$State]]).toEqual([0xc0, 0x01]);
      expect(first.call('F$GPrDsc', { a: 9, x: BUFFER })).toEqual({ error: 224 });
    },
  },

  F$GBlkMp: {
    'marks the 8K blocks that data areas and modules take'({ first }) {
      first.must('F$Mem', { d: 0x2100 });
      first.poke(BUFFER + 63, [0xee, 0xee]);
      expect(first.call('F$GBlkMp', { x: BUFFER })).toEqual({ a: 0x20, b: 0, y: 64 });
      expect(first.bytes(BUFFER, 65)).toEqual([1, 1, 1, 1, ...Array<number>(60).fill(0), 0xee]);
    },
  },

  F$GModDr: {
    'lets a program find each module and read it, as mdir does'(system) {
      const { first } = system;
      system.install('pack', large('large'), moduleOf('small'));
      first.must('F$NMLoad', { a: 0, x: 'pack' });
      first.poke(BUFFER + 2047, [0xee, 0xee]);
      const { y: end, u: base = 0, ...others } = first.call('F$GModDr', { x: BUFFER });
      expect([end, others, first.bytes(BUFFER + 2047, 2)]).toEqual([BUFFER + 4 * 8, {}, [0, 0xee]]);
      const modules = [1, 2, 3].map((index) => {
        const [image, size, offset, links] = [0, 2, 4, 6].map((field) => first.word(BUFFER + 8 * index + field));
        first.must('F$CpyMem', { d: image - base + BUFFER, x: offset, y: size, u: COPY });
        return [first.peek(COPY, size), links];
      });
      expect(modules).toEqual([
        [textOf(moduleOf('first')), 1],
        [textOf(large('large')), 1],
        [textOf(moduleOf('small')), 0],
      ]);
    },
    'gives as many entries as fit in 2048 bytes with their lists of blocks'(system) {
      system.install('many', ...Array.from({ length: 200 }, (_, index) => moduleOf(`m${index}`)));
      system.first.must('F$NMLoad', { a: 0, x: 'many' });
      expect(system.first.must('F$GModDr', { x: BUFFER }).y).toBe(BUFFER + 8 * Math.floor(2048 / 12));
    },
  },

  F$CpyMem: {
    "reads another process's memory by the blocks in its descriptor, as procs does"({ first }) {
      first.fork();
      const child = first.fork();
      child.poke(0x1ffe, 'over');
      child.poke(0xfffe, 'wrap');
      descriptor(first, child.id);
      const copied = [0x1ffe, 0xfffe].map((x) => {
        expect(first.call('F$CpyMem', { d: BUFFER + P$DATImg, x, y: 4, u: COPY })).toEqual({});
        return first.peek(COPY, 5);
      });
      expect([copied, first.word(BUFFER + P$DATImg + 16)]).toEqual([['over\0', 'wrap\0'], 0]);
    },
    "gives zeros for a block that is nobody's"({ first }) {
      first.poke(COPY, 'xx');
      first.must('F$CpyMem', { d: BUFFER, x: 0, y: 2, u: COPY });
      expect(first.peek(COPY, 2)).toBe('\0\0');
    },
  },
};
