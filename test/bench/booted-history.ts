// What the debugger costs on a booted Color Computer. BOOT_DISK names a Level 2 disk that boots to a shell.
import fs from 'node:fs';
import type { Snapshot } from '@core/common/snapshots';
import { Debugger } from '@core/debugger/debugger';
import { CocoMachine } from '@core/machines/coco/coco-machine';
import { cocoMachine } from '@core/machines/coco/machine-type';
import { cocoSetup } from '../support/coco';
import { open } from '../support/disks';
import { build } from '../support/guest';
import { best, inTurns, peer, report, timed } from './measuring';

const SOURCE = `#include <stdio.h>
main() {
  int n, sum = 0;
  for (n = 0; n < 100; n++) {
    sum += n;
    printf("%d\\n", sum);
    fflush(stdout);
  }
  exit(0);
}`;
const EXIT_LINE = 9;
const SLICE_CYCLES = 100_000;

function bootTime(image: Uint8Array, prepare: (machine: CocoMachine) => void) {
  return () => {
    const machine = new CocoMachine(cocoSetup([open(image)], { machine: 'auto' }));
    prepare(machine);
    return timed(() => {
      while (machine.activity() !== 'idle') machine.run(SLICE_CYCLES);
    })();
  };
}

function goingBack(image: Uint8Array, ram: string) {
  const program = build({ 't.c': SOURCE }, 'sums', 'debug').program!;
  const session = new Debugger(cocoMachine, program, cocoSetup([open(image)], { machine: 'auto', ram }), {
    breakpoints: [{ file: 't.c', line: EXIT_LINE }],
    stopwatch: () => performance.now(),
  });
  const { machine } = session.history;
  const settle = () => {
    while (!session.isPaused) session.run();
  };
  settle();

  const stepBack = timed(() => {
    session.move({ kind: 'back' });
    settle();
  });
  const times = Array.from({ length: 41 }, stepBack).sort((left, right) => left - right);
  report(`${ram}, the median of 41 steps back`, times[20]);
  report(`${ram}, the slowest of them`, times[40]);
  let snapshot: Snapshot = machine.snapshot();
  report(
    `${ram}, a snapshot`,
    best(() => (snapshot = machine.snapshot(snapshot)), { runs: 30 }),
  );
  report(
    `${ram}, restoring one`,
    best(() => snapshot.restore(), { runs: 30 }),
  );
}

export function bootedHistory() {
  const disk = peer('BOOT_DISK');
  if (!disk) return;
  const image = new Uint8Array(fs.readFileSync(disk));
  const [plain, followed, traced] = inTurns(
    7,
    bootTime(image, () => undefined),
    bootTime(image, ({ kernel }) => kernel.followThreads()),
    bootTime(image, (machine) =>
      machine
        .devices()
        .find((device) => device.kind === 'trace')
        ?.listen(() => undefined),
    ),
  );
  report('a boot with its threads followed, as under the debugger', followed, ['without', plain]);
  report('a boot with the trace on', traced, ['without', plain]);
  for (const ram of ['512K', '2M']) goingBack(image, ram);
}
