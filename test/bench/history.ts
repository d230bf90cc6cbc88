import fs from 'node:fs';
import { NO_PROBES } from '@core/common/processor';
import { Debugger, type Move } from '@core/debugger/debugger';
import { build, Guest, machineTypeFor } from '../support/guest';
import { PROGRAMS } from './compiler';
import { inTurns, report, timed } from './measuring';

const INSTRUCTIONS = 1e9;

export function history() {
  const work = fs
    .readFileSync(`${PROGRAMS}/matrix.c`, 'utf8')
    .replace('main()', 'work()')
    .replace(/printf.*/, '');
  const sources = {
    't.c': `${work}\nmain() { for (;;) work(); }\nnever() {}`,
    't.ums':
      '.temps r6, r7\n.zero r0\nagain: r1 := r1 + 1\nr2 := r1 & 0xFFFF\nr2 := r2 + cells\nm[r0][r2] := r1\ngoto again\ncells: .space 65536\nhalt',
    't.sir': 'AGAIN 10 N\n4 N\n6 +4095\n5 1\n/5 100\n8 AGAIN\nN +0\n8 ;+0',
  };
  for (const [file, source] of Object.entries(sources)) {
    const [machineType, program] = [machineTypeFor(file), build({ [file]: source }, 't', 'debug').program!];
    const guest = () => new Guest(program, { machineType });
    const plain = timed(() => {
      for (const { machine } = guest(); machine.statistics().instructions < INSTRUCTIONS;)
        machine.runTo(Math.min(INSTRUCTIONS, machine.statistics().instructions + 2e6), NO_PROBES);
    });
    let session!: Debugger;
    const move = (kind: Exclude<Move['kind'], 'runTo' | 'lastWrite'>, limit = Infinity) => {
      session.move({ kind });
      while (!session.isPaused && session.history.position < limit) session.run();
    };
    const recorded = (lines: number[]) =>
      timed(() => {
        const { setup } = guest();
        session = new Debugger(
          machineType,
          program,
          { ...setup, port: { ...setup.port, now: () => new Date() } },
          { breakpoints: lines.map((line) => ({ file, line })), stopwatch: () => performance.now(), pausesAtEnd: true },
        );
        move('continue', INSTRUCTIONS);
        move('continue', INSTRUCTIONS);
      });
    const [without, withHistory, withBoth] = inTurns(3, plain, recorded([]), recorded([source.split('\n').length]));
    report(`${file}, a billion instructions with history`, withHistory, ['without', without]);
    report(`${file}, with a breakpoint too`, withBoth, ['without either', without]);
    move('pause');
    report(
      `${file}, the slowest of ten steps back`,
      Math.max(
        ...Array.from(
          { length: 10 },
          timed(() => move('back')),
        ),
      ),
    );
    report(`${file}, the history`, session.history.bytes / 1e6, undefined, 'MB');
  }
}
