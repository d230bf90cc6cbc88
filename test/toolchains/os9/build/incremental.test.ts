// An incremental build must give exactly what a fresh one gives, whatever has happened to the project meanwhile.
import { deserialize, serialize } from 'node:v8';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BuildCache, type CacheStore } from '@core/common/build-cache';
import type { BuildRequest } from '@core/common/toolchain';
import { UserError } from '@core/common/user-error';
import { os9Toolchain } from '@core/toolchains/os9/toolchain';
import { bytesOf, memoryFiles, NOW } from '@test/files';

const header = (size: number) => `#define SIZE ${size}\nstruct pair { int left; char right[${size}]; };\n`;
const helper = (body: string) => ` psect helper,0,0,0,0,0\n use k.d\nhelper: ldd #K\n${body}\n rts\n endsect\n`;

/** The texts that each file can have. It starts with the first, and `undefined` is a file that is not there. */
const VERSIONS: Record<string, (string | undefined)[]> = {
  'src/main.c': [
    '#include "defs.h"\nstruct pair p;\nmain() { int i; for (i = 0; i < SIZE; i++) p.left += twice(i) + helper(); }\n',
    '#include "defs.h"\nstruct pair p;\nmain() { int i; for (i = 1; i < SIZE; i++) p.left += twice(i) + helper(); }\n',
    '\n\n#include <defs.h>\nchar *s = "text";\nmain() { return twice(SIZE); }\n',
    '#include <stdio.h>\nmain() { putchar(EOF); }\n',
    'main() { missing(); }\n',
  ],
  'src/twice.c': [
    '#include "defs.h"\nstatic int calls;\ntwice(n) {\n#ifdef FAST\n return n << FAST;\n#endif\n calls++;\n return n * SIZE;\n}\n',
    'twice(n) {\n#asm\n use k.d\n ldd #K\n#endasm\n}\n',
    '#pragma once\ntwice(n) { register int r = n; return r + r; }\n',
    'twice(n) { return n +; }\n',
    undefined,
  ],
  'src/helper.a': [
    helper(''),
    helper(' ifdef FAST\n nop\n endc'),
    helper(' lbsr nowhere'),
    helper(' bad'),
    helper(' ldw #1'),
  ],
  'src/quiet.c': ['static int unseen() { return 1; }\n', 'static int unseen() { return 300; }\n'],
  'src/defs.h': [undefined, header(2), '#include "more.h"\n'],
  'src/DEFS.H': [undefined, header(9)],
  'defs.h': [undefined, header(3)],
  'first/defs.h': [undefined, header(4)],
  'second/defs.h': [header(5), header(6), undefined],
  'second/more.h': [header(7), header(8), undefined],
  'first/stdio.h': [undefined, '#define EOF 7\n'],
  'k.d': [undefined, 'K equ 1\n'],
  'src/k.d': ['K equ 2\n', 'K equ 3\n', undefined],
};
const SOURCES = ['src/main.c', 'src/twice.c', 'src/helper.a', 'src/quiet.c'];

class Project {
  readonly texts = Object.fromEntries(Object.entries(VERSIONS).map(([file, [first]]) => [file, first]));
  settings: Partial<BuildRequest> = {};
  options: BuildRequest['options'] = { includeFolders: ['first', 'second'] };

  build(more: Partial<BuildRequest> = {}) {
    const present = Object.entries(this.texts).filter((entry): entry is [string, string] => entry[1] !== undefined);
    const files = memoryFiles(Object.fromEntries(present));
    const { options, settings } = this;
    return os9Toolchain.build({
      name: 't',
      sources: SOURCES,
      folder: '.',
      now: NOW,
      files,
      options,
      ...settings,
      ...more,
    });
  }
}

type Change =
  { file: string; text?: string } | { options: BuildRequest['options'] } | { settings: Partial<BuildRequest> };

const fileChanges = Object.entries(VERSIONS).flatMap(([file, texts]) =>
  // The first version comes more often, so that most builds get as far as a program.
  [texts[0], ...texts].map((text) => ({ file, text })),
);
const optionChanges: BuildRequest['options'][] = [
  { defines: {} },
  { defines: { FAST: 1 } },
  { defines: { FAST: 2 } },
  { includeFolders: ['first', 'second'] },
  { includeFolders: ['second', 'first'] },
  { sourceDefines: { 'src/twice.c': { FAST: 3 } } },
  { sourceDefines: { 'src/helper.a': { FAST: 3 } } },
  { pragmas: ['6309'] },
  { pragmas: [] },
  { edition: 7 },
  { extraMemory: 512 },
];
const settingChanges: Partial<BuildRequest>[] = [
  { purpose: undefined },
  { purpose: 'debug' },
  { purpose: 'check' },
  { folder: '.' },
  { folder: 'first' },
  { name: 'longer' },
  { now: new Date(2001, 1, 3) },
  { sources: SOURCES },
  { sources: SOURCES.toReversed() },
  { sources: [...SOURCES, 'src/quiet.c'] },
];
const change: fc.Arbitrary<Change> = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom(...fileChanges) },
  { weight: 1, arbitrary: fc.constantFrom(...optionChanges.map((options) => ({ options }))) },
  { weight: 1, arbitrary: fc.constantFrom(...settingChanges.map((settings) => ({ settings }))) },
);

function apply(project: Project, change: Change) {
  if ('file' in change) project.texts[change.file] = change.text;
  else if ('options' in change) project.options = { ...project.options, ...change.options };
  else project.settings = { ...project.settings, ...change.settings };
}

/** Returns a function that makes a cache with nothing in memory, as each start of the command has, on one store. */
function cachesOnOneStore() {
  const saved = new Map<string, Buffer>();
  const store: CacheStore = {
    load: (key) => saved.get(key) && deserialize(saved.get(key)!),
    save: (key, entry) => saved.set(key, serialize(entry)),
  };
  return () => Object.assign(new BuildCache(), { store });
}

test('after any changes, an incremental build equals a fresh one', () => {
  let programs = 0;
  let reused = 0;
  const property = fc.property(fc.array(change, { minLength: 10, maxLength: 16 }), (changes) => {
    const project = new Project();
    const kept = new BuildCache();
    const small = new BuildCache(60_000);
    const restarted = cachesOnOneStore();
    for (const each of changes) {
      apply(project, each);
      const fresh = project.build();
      for (const cache of [kept, small, restarted()]) expect(project.build({ cache })).toEqual(fresh);
      expect(small.bytes).toBeLessThanOrEqual(60_000);
      if (fresh.program?.debug?.functions.length) programs++;
    }
    reused += kept.counts.reused;
  });
  fc.assert(property, { numRuns: Number(process.env.FERRITE_RUNS ?? 40) });
  expect(programs).toBeGreaterThan(100);
  expect(reused).toBeGreaterThan(500);
});

describe('the sources that are built again', () => {
  function stepsAfter(...changes: Change[]) {
    const project = new Project();
    const cache = new BuildCache();
    expect(project.build({ cache }).program).toBeDefined();
    const before = cache.counts.run;
    for (const each of changes) apply(project, each);
    project.build({ cache });
    return cache.counts.run - before;
  }

  test.each<[string, Change, number]>([
    ['the date', { settings: { now: new Date(2001, 1, 3) } }, 0],
    ['the order of linking', { settings: { sources: SOURCES.toReversed() } }, 0],
    ['a header that nothing includes', { file: 'second/more.h', text: header(1) }, 0],
    ['one source', { file: 'src/quiet.c', text: '' }, 1],
    ['a header', { file: 'second/defs.h', text: header(1) }, 2],
    ['a header that appears earlier on the path', { file: 'first/defs.h', text: header(5) }, 2],
    ['a header that vanishes', { file: 'second/defs.h' }, 2],
    ["an assembly source's include", { file: 'k.d', text: 'K equ 9\n' }, 1],
    ['debugging, which only C heeds', { settings: { purpose: 'debug' } }, 3],
    ["one source's define", { options: { sourceDefines: { 'src/twice.c': { FAST: 1 } } } }, 1],
    ['a define', { options: { defines: { FAST: 1 } } }, 4],
  ])('after a change of %s', (_, change, steps) => {
    expect(stepsAfter(change)).toBe(steps);
  });
});

test('a build that is abandoned keeps the sources that it had finished', () => {
  const project = new Project();
  const cache = new BuildCache();
  const onProgress = (done: number) => {
    if (done === 3) throw new UserError('stopped');
  };
  expect(() => project.build({ cache, onProgress })).toThrow('stopped');
  expect(project.build({ cache })).toEqual(project.build());
  expect(cache.counts).toEqual({ run: 4, reused: 3 });
});

test('bytes that their owner changes in place are a change', () => {
  const source = bytesOf('main() { return 1; }');
  const files = memoryFiles({ 't.c': source });
  const request = { name: 't', sources: ['t.c'], folder: '.', now: NOW, files };
  const cache = new BuildCache();
  os9Toolchain.build({ ...request, cache });
  source.set(bytesOf('2'), source.indexOf('1'.charCodeAt(0)));
  expect(os9Toolchain.build({ ...request, cache })).toEqual(os9Toolchain.build(request));
});

test('a header that could not be read is tried again', () => {
  const files = memoryFiles({ 't.c': '#include "t.h"\n', 't.h': 'main() {}\n' });
  const locked = (path: string) => {
    if (path === 't.h') throw new UserError('t.h is locked');
    return files.read(path);
  };
  const request = { name: 't', sources: ['t.c'], folder: '.', now: NOW, cache: new BuildCache() };
  expect(os9Toolchain.build({ ...request, files: { ...files, read: locked } }).program).toBeUndefined();
  expect(os9Toolchain.build({ ...request, files }).program).toBeDefined();
});

test('a full cache drops the result that has gone unused for longest', () => {
  const cache = new BuildCache(250);
  const made: string[] = [];
  const use = (key: string, bytes = 100) =>
    cache.resultOf({ key, run: () => made.push(key), bytesOf: () => bytes }, memoryFiles({}));
  for (const key of 'abacab') use(key);
  use('huge', 300);
  use('a');
  expect(made).toEqual(['a', 'b', 'c', 'b', 'huge']);
  expect(cache.bytes).toBe(200);
});
