// Seeking along a run, the marks of its timeline, and going to the moment that printed a character.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Machine } from '@core/common/machine';
import { NO_PROBES } from '@core/common/processor';
import { Screens } from '@core/debugger/screens';
import { Marks, MAX_MARKS } from '@core/debugger/timeline';
import { made } from '../support/assembling';
import { Session, type SessionOptions } from '../support/debugging';
import { diskWith, put } from '../support/disks';
import { build, Guest, keys, machineTypeFor } from '../support/guest';

/** Runs a program to its end under the debugger, and types each line when the program waits for it. */
function ended(file: string, source: string, lines: string[] = [], options: SessionOptions = {}) {
  const session = new Session(file, source, { pausesAtEnd: true, stream: 'terminal', ...options });
  session.move('continue');
  for (const line of lines) {
    session.debugger.input(keys(line));
    session.settle();
  }
  return session;
}

/** Goes to the first character of a text on a terminal, as a click on it at the end of the run does. */
function click(session: Session, text: string, channel = 'output') {
  session.move({ kind: 'seek', position: Infinity });
  const screen = session.debugger.screens[channel];
  expect(screen).toContain(text);
  return session.move({ kind: 'output', channel, fromEnd: screen.length - screen.indexOf(text) });
}

// Each takes two lines, and works and prints after each.
const WORKERS = {
  't.c': `#include <stdio.h>
main() {
    char line[20]; FILE *file; int turn, n;
    for (turn = 0; turn < 2; turn++) {
        gets(line);
        file = fopen("log", "a");
        for (n = 0; n < 9; n++) fprintf(file, "%s%d", line, n);
        fclose(file);
        file = fopen("log", "r");
        while ((n = getc(file)) != EOF) putchar(n);
        fclose(file);
    }
}`,
  't.ums':
    '.temps r5, r6, r7\n.zero r0\nr4 := 4\nmore: r1 := input()\nr2 := 300\nagain: m[r0][sum] := m[r0][sum] + r2\nr2 := r2 - 1\nif (r2 != 0) goto again\noutput r1\nr4 := r4 - 1\nif (r4 != 0) goto more\nhalt\nsum: .data 0',
  't.sir': 'MORE 4 +0 15 2048 15 6144 4 -300 AGAIN 10 SUM 1 +1 9 AGAIN 10 LEFT 4 LEFT 9 MORE 8 ;+0 SUM +0 LEFT -4',
};

function stateOf(machine: Machine, screen = '') {
  const processors = machine
    .processors()
    .map((view) => [view.registers(), Array.from({ length: 2500 }, (_, at) => view.read(at)).join()]);
  return { ...machine.statistics(), screen, processors };
}

test.for(Object.entries(WORKERS))(
  'any series of seeks agrees with a straight run: %s',
  { timeout: 60_000 },
  ([file, source]) => {
    const program = made(build({ [file]: source }, 't', 'debug'), 'program');

    /** A machine that has no history, and goes only forwards. */
    function straightTo(position: number, lines: string[]) {
      const options = {
        machineType: machineTypeFor(file),
        stream: 'terminal',
        disk: diskWith({ log: 'old' }),
      } as const;
      const { machine, channels } = new Guest(program, options);
      const waiting = [...lines];
      // A machine finds that it must wait only on trying its next instruction, so a twin looks one ahead.
      const twin = new Guest(program, { ...options, disk: diskWith({ log: 'old' }) }).machine;
      for (;;) {
        const isWaiting = twin.runTo(position + 1, NO_PROBES).reason === 'input';
        machine.runTo(position, NO_PROBES);
        if (!isWaiting || twin.statistics().instructions > position) return stateOf(machine, channels.output);
        const line = waiting.shift()!;
        for (const each of [machine, twin]) each.input(keys(line));
      }
    }

    const lines = fc.array(fc.constantFrom('a\r', 'b\r', '7\r'), { minLength: 2, maxLength: 2 });
    const shares = fc.array(fc.integer({ min: 0, max: 10_000 }), { minLength: 4, maxLength: 4 });
    fc.assert(
      fc.property(lines, shares, fc.constantFrom(0.01, 0.25, 5), (typed, goals, tick) => {
        const disk = diskWith({ log: 'old' });
        let ticks = 0;
        const session = ended(file, source, typed, { disk, stopwatch: () => (ticks += tick) });
        const { present, hasEnded } = session.debugger.timeline();
        expect(hasEnded).toBe(true);
        put(disk, { log: 'changed since' });
        for (const goal of goals) {
          const position = Math.round((present * goal) / 10_000);
          session.move({ kind: 'seek', position });
          const { history, screens } = session.debugger;
          expect(stateOf(history.machine, screens.output)).toEqual(straightTo(position, typed));
        }
      }),
      { numRuns: 6 },
    );
  },
);

test('a seek takes over from a program that is running', () => {
  const session = new Session('t.ums', 'r1 := 1\nr2 := input()\nhalt\n', { pausesAtEnd: true });
  session.move('continue');
  expect(session.debugger.isPaused).toBe(false);
  expect(session.move({ kind: 'seek', position: 0 })).toBe('r1 := 1');
});

test('the timeline marks output, input and breakpoints where they fell, and forgets a future that is left', () => {
  const source = 'r1 := 65\noutput r1\nr2 := 0\nr2 := input()\nr3 := 0\nr3 := 1\noutput r1\nr3 := 2\nhalt\n';
  const session = new Session('t.ums', source, { pausesAtEnd: true, at: [['r3 := 1']] });
  session.debugger.input(keys('x'));
  session.settle();
  session.move('continue');
  const marks = { output: [2, 7], input: [3], breakpoint: [5] };
  expect(session.debugger.timeline()).toEqual({ earliest: 0, position: 8, present: 8, hasEnded: true, marks });

  session.move({ kind: 'seek', position: 4 });
  session.debugger.assign('r1', 0, '66');
  expect(session.debugger.timeline()).toMatchObject({ present: 4, marks: { output: [2], breakpoint: [] } });
});

test('marks stay bounded, and one that stands alone is kept', () => {
  const marks = new Marks();
  for (let position = 0; position < 100_000; position++) marks.add('output', position);
  marks.add('output', 150_000);
  for (let position = 200_000; position < 300_000; position++) marks.add('output', position);
  const { output } = marks.upTo(Infinity);
  expect(output.length).toBeLessThanOrEqual(MAX_MARKS);
  expect(output.filter((position) => position >= 100_000 && position < 200_000)).toEqual([150_000]);
});

test('endless output takes bounded memory', () => {
  const maxBytes = 4 * 1024 * 1024;
  const port = {
    streams: { input: 'raw', output: 'raw', error: 'raw', others: 'raw' } as const,
    write() {},
    now: () => new Date(0),
    screenSize: () => ({ columns: 80, rows: 24 }),
  };
  const source = '.temps r6, r7\n.zero r0\nr1 := 65\nagain: output r1\ngoto again\n';
  const session = new Session('t.ums', source, { pausesAtEnd: true, maxBytes, port });
  const { history } = session.debugger;
  session.debugger.move({ kind: 'continue' });
  while (history.printed('output') < 5 * maxBytes) session.debugger.run();
  expect(history.bytes).toBeLessThanOrEqual(maxBytes);
  expect(history.screens.output.length).toBeLessThanOrEqual(64 * 1024);
  expect(session.debugger.timeline().marks.output.length).toBeLessThanOrEqual(MAX_MARKS);
  expect(session.move({ kind: 'output', channel: 'output', fromEnd: 1_000_000 })).toBe('again: output r1');
  expect(history.printed('output')).toBeGreaterThan(4 * maxBytes);
});

test('a screen has the same text however its bytes are divided', () => {
  const byte = fc.constantFrom(0x41, 0x80, 0xa9, 0xbf, 0xc3, 0xe2, 0xe0, 0xf0, 0x9f, 0xff);
  fc.assert(
    fc.property(fc.array(fc.array(byte, { maxLength: 4 })), (writes) => {
      const screens = new Screens();
      for (const bytes of [...writes, [0x2e]]) screens.write('output', Uint8Array.from(bytes));
      const whole = Buffer.from([...writes.flat(), 0x2e]).toString();
      expect([screens.texts.output, screens.lengthOf('output')]).toEqual([whole, whole.length]);
    }),
  );
});

const REPORT = `#include <stdio.h>
char name[20];
show(n) int n; {
    printf("<%d>", n * n);
}
main() {
    int i;
    printf("Squares: ");
    for (i = 2; i < 5; i++) show(i);
    puts(" end");
    fprintf(stderr, "warning\\n");
    gets(name);
    sprintf(name, "made\\n");
    writeln(1, name, 5);
    write(open("/w1", 2), "window", 6);
    printf("unflushed");
}`;

test('a character of C output leads to the call that printed it, though it waited in a buffer', () => {
  const session = ended('t.c', REPORT, ['Zed\r']);
  const lines = ['Squares', 'end', 'arning', 'Zed', 'made', 'flushed'].map((text) => click(session, text));
  expect(lines).toEqual([
    'printf("Squares: ");',
    'puts(" end");',
    'fprintf(stderr, "warning\\n");',
    'gets(name);',
    'writeln(1, name, 5);',
    'printf("unflushed");',
  ]);
  expect(click(session, 'dow', 'w1')).toContain('"window"');

  expect([click(session, '9>'), session.value('n')]).toEqual(['printf("<%d>", n * n);', '3']);
  const { reason, frames } = session.debugger.view();
  expect([reason, frames[0].title]).toEqual(['This prints the “9”', 'show']);
});

test.for([
  [
    't.a',
    ' use os9defs\n psect t,$11,$81,0,100,go\none fcc /AB/\ntwo fcc /C/\ngo lda #1\n ldy #2\n leax one,pcr\n os9 I$Write first\n ldy #1\n leax two,pcr\n os9 I$Write second\n clrb\n os9 F$Exit\n endsect\n',
    ['os9 I$Write first', 'os9 I$Write first', 'os9 I$Write second'],
  ],
  [
    't.ums',
    'r1 := 65\nr2 := 66\nr3 := 67\noutput r1\noutput r2\noutput r3\nr4 := 0\nhalt\n',
    ['output r1', 'output r2', 'output r3'],
  ],
  [
    't.sir',
    ' 4 +65\nA 15 6144\n 4 +66\nB 15 6144\n 4 +195\nC 15 6144\n 8 ;+0\n%\n',
    ['A 15 6144', 'B 15 6144', 'C 15 6144'],
  ],
] as const)('each character leads to its instruction: %s', ([file, source, lines]) => {
  const session = ended(file, source);
  expect(['A', 'B', 'C'].map((character) => click(session, character))).toEqual(lines);
});

test('a prompt and the echo that follows it at once are told apart', () => {
  const session = ended('t.ums', 'r1 := 62\noutput r1\nr2 := input()\nhalt\n', ['q\r']);
  expect([click(session, '>'), click(session, 'q')]).toEqual(['output r1', 'r2 := input()']);
  expect(session.debugger.view().reason).toBe('This reads the “q”');
});

test('any character of a long run is found exactly', () => {
  const source =
    '.temps r5, r6, r7\n.zero r0\nr1 := 0\nnext: r2 := 900\nspin: r2 := r2 - 1\nif (r2 != 0) goto spin\nr3 := 46\noutput r3\nr1 := r1 + 1\nif (r1 != 200) goto next using r4\nhalt\n';
  const session = ended('t.ums', source);
  fc.assert(
    fc.property(fc.nat(199), (index) => {
      session.move({ kind: 'seek', position: Infinity });
      const line = session.move({ kind: 'output', channel: 'output', fromEnd: 200 - index });
      expect([line, session.value('r1')]).toEqual(['output r3', String(index)]);
    }),
    { numRuns: 15 },
  );
});

test('a character that was never printed is refused', () => {
  const session = ended('t.ums', 'r1 := 65\noutput r1\nhalt\n');
  expect(() => session.move({ kind: 'output', channel: 'output', fromEnd: 2 })).toThrow('has not printed');
});

test('a program that has waited for input sees the time at which that came', () => {
  const source =
    'char before[6], after[6], key;\nmain() {\ngetime(before); read(0, &key, 1); getime(after);\nexit(0);\n}';
  const session = ended('t.c', source);
  session.guest.elapsed += 120_000;
  session.debugger.input(keys('x'));
  session.settle();
  expect(session.value('(after[4] - before[4] + 60) % 60')).toBe('2');
});
