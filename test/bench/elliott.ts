import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { NO_PROBES } from '@core/common/processor';
import { readTape } from '@core/formats/paper-tape/tapes';
import { elliottMachine } from '@core/machines/elliott/machine-type';
import { Guest, jumpAtStop, tapeInReader } from '../support/guest';
import { bareNode, best, command, ferrite, inTurns, inWork, peer, report, timed, WORK } from './measuring';

const INSTRUCTIONS = 200e6;
const DEPTH = 20;

function functionTest(file: string, emulator: string | undefined) {
  const [tape, blanks] = [readTape(fs.readFileSync(file), file), new Uint8Array(100_000)];
  fs.writeFileSync(inWork('x3'), tape);
  fs.writeFileSync(inWork('blanks'), blanks);
  // Its status says why it stopped, and is never 0 after a count.
  const emulate = (...args: string[]) => emulator && spawnSync(emulator, args, { cwd: WORK });
  const [ours, theirs] = inTurns(
    7,
    timed(() => {
      const { machine } = new Guest(
        { name: 'x3.tape', bytes: tape },
        { machineType: elliottMachine, inputs: [tapeInReader('blank.tape', blanks), jumpAtStop(8)] },
      );
      while (machine.statistics().instructions < INSTRUCTIONS)
        if (machine.runTo(INSTRUCTIONS, NO_PROBES).reason !== 'budget') throw new Error('X3 stopped');
    }),
    () =>
      best(() => emulate('-reader=blanks', '-j8', `-a${INSTRUCTIONS}`), {
        runs: 1,
        prepare: () => emulate('-reader=x3'),
      }),
  ).map((milliseconds) => INSTRUCTIONS / 1000 / milliseconds);
  report('X3', ours, emulator ? ['emu900', theirs] : undefined, 'million instructions/s');
}

export function elliott() {
  const [tape, emulator, m4] = [peer('X3_TAPE'), peer('EMU900'), peer('M4')];
  if (tape) functionTest(tape, emulator);
  const levels = Array.from({ length: DEPTH }, (_, level) => level);
  fs.writeFileSync(
    inWork('tree.gpm'),
    `$DEF,T0,x;${levels.map((n) => `$DEF,T${n + 1},<$T${n};$T${n};>;`).join('')}$T${DEPTH};`,
  );
  fs.writeFileSync(
    inWork('tree.m4'),
    `define(T0,x)${levels.map((n) => `define(T${n + 1},\`T${n}()T${n}()')`).join('')}T${DEPTH}()`,
  );
  const [ours, node, theirs] = inTurns(
    15,
    timed(() => ferrite('gpm', 'tree.gpm')),
    timed(bareNode),
    timed(() => m4 && command(m4, ['tree.m4'])),
  );
  report("GPM, 2,097,151 calls, beyond Node's start", ours - node, m4 ? ['m4', theirs] : undefined);
}
