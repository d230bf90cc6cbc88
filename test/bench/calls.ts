// What following calls costs: history and a profile against a plain run, on programs that do little but call.
import { NO_PROBES } from '@core/common/processor';
import { Debugger } from '@core/debugger/debugger';
import { build, Guest, machineTypeFor } from '../support/guest';
import { inTurns, report } from './measuring';

const INSTRUCTIONS = 3e7;

const SOURCES = {
  't.c': 'fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }\nmain() { for (;;) fib(20); }',
  't.ums': `.temps r6, r7\n.zero r0\nr2 := top\nagain: r3 := 20\ngoto fib linking r1\ngoto again
fib: push r1 on stack r2\npush r3 on stack r2\nif (r3 <s 2) goto done using r5
r3 := r3 - 1\ngoto fib linking r1\nr3 := r3 - 1\ngoto fib linking r1
done: pop r3 off stack r2\npop r1 off stack r2\ngoto r1\n.space 100\ntop:`,
  't.sir': `AGAIN 11 OUTER\n8 OUTER+1\n8 AGAIN\nOUTER +0\n10 N\n11 INNER\n8 INNER+1\n0 OUTER\n/8 1
INNER +0\n4 N\n6 +4095\n1 +7\n5 M\n0 INNER\n/8 1\nN +0\nM +0`,
};

/** Gives the CPU time in milliseconds. */
const timed = (work: () => unknown) => () => {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
};

export function calls() {
  for (const [file, source] of Object.entries(SOURCES)) {
    const machineType = machineTypeFor(file);
    const program = build({ [file]: source }, 't').program!;
    const guest = () => new Guest(program, { machineType });
    const plain = timed(() => {
      const { machine } = guest();
      while (machine.statistics().instructions < INSTRUCTIONS) machine.runTo(INSTRUCTIONS, NO_PROBES);
    });
    const debugged = (profile: boolean) =>
      timed(() => {
        const options = { breakpoints: [], profile, isRepeat: true, stopwatch: () => performance.now() };
        const session = new Debugger(machineType, program, guest().setup, options);
        while (session.history.position < INSTRUCTIONS) session.run();
      });
    const [without, withHistory, withProfile] = inTurns(3, plain, debugged(false), debugged(true));
    report(`${file}, 30 million instructions with history`, withHistory, ['plain', without]);
    report(`${file}, with a profile`, withProfile, ['plain', without]);
  }
}
