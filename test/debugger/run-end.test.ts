// A debugger that stays with a program after its exit: the end itself, and what becomes of the program's disks.
import { describe, expect } from 'vitest';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { RecordedMedia } from '@core/debugger/recorded-media';
import { mediumOfFolder } from '@core/targets/folders';
import { ConfinedFolder } from '@main/platform/confined-folder';
import { Session, type SessionOptions } from '../support/debugging';
import { changeOutside, diskWith, faultsOf, put, stored } from '../support/disks';
import { keys } from '../support/guest';
import { test } from '../support/sandboxed';

function ended(file: string, source: string, options: SessionOptions = {}) {
  const session = new Session(file, source, { pausesAtEnd: true, stream: 'terminal', ...options });
  session.move('continue');
  return session;
}

const SUMS = [
  ['t.c', 'int total = 5;\nmain() {\ntotal += 37;\nexit(0);\n}', 'total', 'exit(0);', 'total += 37;'],
  [
    't.ums',
    '.temps r6, r7\n.zero r0\nr1 := 42\nm[r0][total] := r1\nhalt\ntotal: .data 5\n',
    'word(total)',
    'halt',
    'm[r0][total] := r1',
  ],
  ['t.sir', ' 4 TOTAL\n 1 +37\n 5 TOTAL\n 8 ;+0\nTOTAL +5\n%\n', 'word(TOTAL)', '8 ;+0', '5 TOTAL'],
];

describe.for(SUMS)('%s', ([file, source, total, lastLine, storingLine]) => {
  test('rests at its end, goes back, and comes to the same end again', () => {
    const session = ended(file, source);
    const atEnd = session.debugger.view();
    expect([atEnd.reason, atEnd.end?.exit.status, atEnd.position]).toEqual(['Ended with status 0', 0, atEnd.present]);
    expect([session.line, session.value(total)]).toEqual([lastLine, '42']);

    expect(session.move({ kind: 'lastWrite', expression: total, frame: 0 })).toBe(storingLine);
    expect([session.value(total), session.debugger.view().end]).toEqual(['5', undefined]);
    session.move('continue');
    expect(session.debugger.view()).toMatchObject({ end: atEnd.end, position: atEnd.position });
  });

  test('goes no further from its end, and takes no input there', () => {
    const session = ended(file, source);
    const before = session.debugger.timeline();
    session.debugger.input(keys('x'));
    for (const move of ['continue', 'instruction', 'over'] as const) session.move(move);
    expect([session.debugger.timeline(), session.debugger.view().reason]).toEqual([before, 'Ended with status 0']);
  });

  test('has a new future once a value is changed', () => {
    const session = ended(file, source);
    session.debugger.assign(total, 0, '7');
    expect(session.debugger.timeline().hasEnded).toBe(false);
    session.move('continue');
    expect([session.value(total), session.debugger.timeline().hasEnded]).toEqual(['7', true]);
  });
});

test('once main has returned, the caller of exit is the start-up code and not the routine after it', () => {
  const titles = ended('t.c', 'main() {}')
    .debugger.view()
    .frames.map(({ title }) => title);
  expect(titles.slice(1)).toEqual([expect.stringMatching(/^_cstart\+\d+$/)]);
});

test('a failing status is told with its meaning', () => {
  expect(ended('t.c', 'main() { exit(216); }').debugger.view().reason).toMatch(/^Ended with status 216 \(.*not found/i);
});

test('a step back from the end of a C program leaves the library', () => {
  const session = ended('t.c', 'int n;\nmain() {\nn = 1;\nn = 2;\n}');
  expect([session.move('backToSource'), session.move('back')]).toEqual(['n = 2;', 'n = 1;']);
});

test('a stack overflow is still a fault, and not an end', () => {
  const { isFault, end } = ended('t.c', 'main() { main(); }').debugger.view();
  expect([isFault, end]).toEqual([true, undefined]);
});

test.for([
  ['t.c', 'main() {\ngetchar();\n}'],
  ['t.ums', 'r1 := 1\nr1 := input()\nhalt\n'],
])('Ctrl-C ends %s, whether it is waiting or paused', ([file, source]) => {
  for (const isPaused of [false, true]) {
    const session = ended(file, source);
    if (isPaused) session.move('pause');
    session.debugger.input(keys('\x03'));
    expect(session.settle().reason).toBe('input');
    expect(session.debugger.view().end?.exit.status).toBeGreaterThan(0);
  }
});

const APPENDER = `#include <stdio.h>
int extra;
main() {
    FILE *file = fopen("log", "r");
    int first = getc(file);
    fclose(file);
    printf("read %c\\n", first);
    file = fopen("log", "a");
    putc('+', file);
    fclose(file);
    puts("done");
}`;

test('changes are stored at the exit, once, and the disk is free from then on', () => {
  const disk = diskWith({ log: 'a' });
  const session = ended('t.c', APPENDER, { disk });
  expect([stored(disk), session.debugger.view().end?.hasStoredChanges]).toEqual([{ '/log': 'a+' }, true]);
  expect(session.debugger.isHoldingDisks).toBe(false);

  put(disk, { log: 'mine', other: 'x' });
  session.move('reverse');
  session.guest.channels.output = '';
  session.move('continue');
  expect(session.guest.channels.output).toBe('read a\r\ndone\r\n');

  session.move({ kind: 'seek', position: 0 });
  session.move({ kind: 'runTo', place: session.placeOf("putc('+'") });
  session.debugger.history.machine.shutDown();
  expect([stored(disk), faultsOf(disk)]).toEqual([{ '/log': 'mine', '/other': 'x' }, []]);
});

test('a host folder is written at the exit, and a replay does not need it', ({ sandbox }) => {
  sandbox.write('log', 'a');
  const mounts = [{ name: 'h', medium: mediumOfFolder(new ConfinedFolder(sandbox.folder)) }];
  const session = ended('t.c', APPENDER, { mounts, dataDirectory: '/h' });
  expect(String(sandbox.read('log'))).toBe('a+');

  sandbox.write('log', 'z');
  session.move('reverse');
  session.move('continue');
  session.debugger.history.machine.shutDown();
  expect([session.debugger.screens.output, String(sandbox.read('log'))]).toEqual(['read a\r\ndone\r\n', 'z']);
});

test('a new future after the end stops where it would write', () => {
  const disk = diskWith({ log: 'a' });
  const session = ended('t.c', APPENDER, { disk });
  session.move('reverse');
  session.move({ kind: 'runTo', place: session.placeOf("putc('+'") });
  session.debugger.assign('extra', 0, '1');
  expect(session.move('continue')).toBe('fclose(file);');
  expect(session.debugger.view()).toMatchObject({ isFault: true, reason: expect.stringContaining('Restart') });
  session.debugger.history.machine.shutDown();
  expect(stored(disk)).toEqual({ '/log': 'a+' });
});

test('changes that cannot be stored are reported, and the history is kept', () => {
  const disk = diskWith({ log: 'a' });
  const session = new Session('t.c', APPENDER, { disk, pausesAtEnd: true, at: [['puts']] });
  changeOutside(disk, (other) => put(other, { log: 'theirs' }));
  session.move('continue');
  const { end } = session.debugger.view();
  expect([end?.problems.length, end?.hasStoredChanges, stored(disk)]).toEqual([1, false, { '/log': 'theirs' }]);
  expect(session.move('reverse')).toBe('puts("done");');
});

test.for(['at its end', 'on the way'])('a repeated run stores nothing when it is left %s', (where) => {
  const disk = diskWith({ log: 'a' });
  const at: SessionOptions['at'] = where === 'on the way' ? [['puts']] : [];
  const session = new Session('t.c', APPENDER, { disk, at, pausesAtEnd: true, isRepeat: true });
  expect(session.guest.channels.output).toContain('read a');
  session.debugger.history.machine.shutDown();
  expect([stored(disk), disk.nextStep('undo')]).toEqual([{ '/log': 'a' }, 'put']);
});

test('the record of answers is bounded, and says from where it is whole', () => {
  const real = DiskMedium.of(diskWith({ big: 'x'.repeat(10_000) }));
  let position = 0;
  const media = new RecordedMedia([{ name: 'd0', medium: real }], { position: () => position, maxBytes: 4000 });
  const [{ medium }] = media.mounts;
  const { id } = real.lookUp(real.root, 'big')!;
  for (; position < 50; position++) medium.read(id, 200 * position, 200);
  media.store();
  put(real.disk, { big: 'y'.repeat(10_000) });

  expect(media.completeFrom).toBeGreaterThanOrEqual(40);
  expect(media.completeFrom).toBeLessThan(50);
  const firstBytes = Array.from(
    { length: 50 - media.completeFrom },
    (_, back) => medium.read(id, 200 * (49 - back), 200)[0],
  );
  expect(String.fromCharCode(...firstBytes)).toMatch(/^x+$/);
});
