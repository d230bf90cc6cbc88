import fc from 'fast-check';
import { expect } from 'vitest';
import { seek } from '@core/debugger/rewinder';
import { mediumOfFolder } from '@core/targets/folders';
import { ConfinedFolder } from '@main/platform/confined-folder';
import { machineTypeWith, moduleSource } from '../support/coco-kernel';
import { Session } from '../support/debugging';
import { diskWith, faultsOf, treeOf } from '../support/disks';
import { bytesOf } from '../support/files';
import { test } from '../support/sandboxed';

// Each line that is typed goes to a new file, with the time, while a second process runs beside it.
const WRITER = `#include <stdio.h>
main() {
    char line[40], time[6]; FILE *file; int n;
    while (gets(line)) {
        os9fork("echo", 6, "child\\n", 1, 1, 0);
        getime(time);
        file = fopen(line, "a");
        for (n = 0; n < 150; n++) fprintf(file, "%d", n + time[5]);
        fclose(file);
        if (line[1]) unlink(line);
        wait(0); tsleep(70); puts("done");
    }
}`;
const ECHOES = {
  't.ums':
    '.temps r5, r6, r7\n.zero r0\nmore: r1 := input()\nr2 := 3000\nagain: r3 := map segment (r1 words)\nm[r3][1] := r2\nm[r0][sum] := m[r0][sum] + r3\nunmap m[r3]\nr2 := r2 - 1\nif (r2 != 0) goto again\nr4 := map segment (9 words)\noutput r1\ngoto more\nsum: .data 0',
  't.sir': 'MORE 4 +0 15 2048 15 6144 4 -3000 AGAIN 10 SUM 1 +1 9 AGAIN 8 MORE SUM +0',
};

function goTo({ debugger: { history } }: Session, position: number) {
  history.isSilent = true;
  Array.from(seek(history, position));
  history.isSilent = false;
}

test.for([['t.c', WRITER], ...Object.entries(ECHOES)])(
  'going back and forwards again gives the same state: %s',
  { timeout: 120_000 },
  ([file, source]) => {
    const lines = fc.array(fc.constantFrom('a\r', 'b\r', 'gone\r'), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(lines, fc.array(fc.nat(), { minLength: 6, maxLength: 6 }), (lines, order) => {
        const disk = diskWith({ a: 'old' });
        let ticks = 0;
        const session = new Session(file, source, { disk, stream: 'terminal', stopwatch: () => (ticks += 5) });
        const { history } = session.debugger;
        const state = () => ({
          ...history.machine.statistics(),
          screens: { ...history.screens },
          files: treeOf(disk),
          processors: history.machine
            .processors()
            .map((view) => [
              view.registers().map(({ value }) => value),
              Array.from({ length: 2500 }, (_, at) => view.read(at)).join(),
            ]),
        });
        const seen = new Map<number, ReturnType<typeof state>>();
        session.debugger.move({ kind: 'continue' });
        for (const line of lines) {
          session.debugger.input({ device: 'output', kind: 'bytes', bytes: bytesOf(line) });
          for (;;) {
            const pause = session.debugger.run();
            if (pause.reason === 'input') break;
            if (pause.reason === 'budget') seen.set(history.position, state());
            session.guest.elapsed += pause.reason === 'sleep' ? pause.milliseconds + 10 : 7;
          }
        }
        session.move('pause');
        const [end, last] = [history.position, state()];
        const positions = [...seen.keys()];
        expect(positions.length).toBeGreaterThan(0);
        for (const choice of order) {
          const position = positions[choice % positions.length];
          goTo(session, position - 1 - ((choice % 5000) % position));
          goTo(session, position);
          expect(state()).toEqual(seen.get(position));
        }
        goTo(session, end);
        expect(state()).toEqual(last);
        history.machine.shutDown();
        expect([treeOf(disk), faultsOf(disk)]).toEqual([last.files, []]);
      }),
      { numRuns: 12 },
    );
  },
);

test('a host folder gets only what has been written when the debugger stops', ({ sandbox }) => {
  sandbox.write('old', 'one');
  const source =
    'main() {\nwrite(open("old", 2), "t", 1); mknod("DIR", 0x3f); write(creat("DIR/new", 2), "x", 1);\nunlink("old");\nexit(0);\n}';
  const session = new Session(
    't.c',
    source.replace('write(open("old", 2), "t", 1);', 'int f = open("old", 2); write(f, "t", 1); close(f);'),
    {
      mounts: [{ name: 'h', medium: mediumOfFolder(new ConfinedFolder(sandbox.folder)) }],
      dataDirectory: '/h',
      at: [['exit']],
    },
  );
  expect([sandbox.has('DIR'), String(sandbox.read('old'))]).toEqual([false, 'one']);
  session.move('back');
  session.debugger.history.machine.shutDown();
  expect([String(sandbox.read('DIR/new')), String(sandbox.read('old'))]).toEqual(['x', 'tne']);
});

test('history stays within its bound, and still reaches the start', () => {
  const maxBytes = 4 * 1024 * 1024;
  const source =
    'int cells[12000]; main() { int i, n; for (n = 0; n < 60; n++) for (i = 0; i < 12000; i++) cells[i] += n;\nexit(0); }';
  let ticks = 0;
  const session = new Session('t.c', source, { maxBytes, at: [['exit']], stopwatch: () => (ticks += 7) });
  expect(session.debugger.history.bytes).toBeLessThanOrEqual(maxBytes);
  session.move('reverse');
  expect(session.debugger.view().position).toBe(0);
});

test.for([1, 2] as const)('a Color Computer goes back and forwards to the same state: Level %i', (level) => {
  // Two processes copy the keyboard's rows into their memory, between system calls and the clock's interrupts.
  const body = ' clr $FF02\nmore ldb #200\nscan lda $FF00\n adda b,u\n sta b,u\n decb\n bne scan\n os9 $89\n bra more';
  const keys = fc.array(fc.constantFrom('a', 'Q', '7'), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(keys, fc.array(fc.nat(), { minLength: 6, maxLength: 6 }), (keys, order) => {
      let ticks = 0;
      const options = { machineType: machineTypeWith({ level }), stopwatch: () => (ticks += 5) };
      const session = new Session('t.asm', moduleSource('prog', 0x11, body), { ...options, at: [['bra more']] });
      const { history } = session.debugger;
      const state = () => ({
        ...history.machine.statistics(),
        processors: history.machine
          .processors()
          .map((view) => ({
            thread: view.thread,
            registers: view.registers(),
            memory: Array.from({ length: 0x100 }, (_, at) => view.read((level === 1 ? 0x4000 : 0) + at)).join(),
          })),
      });
      const seen = new Map<number, ReturnType<typeof state>>();
      for (const text of keys) {
        session.debugger.input({ device: 'keyboard', kind: 'type', text });
        for (let stop = 0; stop < 25; stop++) {
          session.move(stop % 5 === 0 ? 'over' : 'continue');
          seen.set(history.position, state());
        }
      }
      const positions = [...seen.keys()];
      for (const choice of order) {
        const position = positions[choice % positions.length];
        goTo(session, position - 1 - ((choice % 5000) % position));
        goTo(session, position);
        expect(state()).toEqual(seen.get(position));
      }
    }),
    { numRuns: 6 },
  );
});
