// Whole commands: how soon they start, and how they grow with their input.
import fs from 'node:fs';
import { psect } from '../support/assembling';
import { times } from '../support/text';
import { source } from './assembler';
import { bareNode, ferrite, ferriteUsage, inTurns, inWork, report, timed } from './measuring';

export function start() {
  fs.writeFileSync(inWork('small.a'), psect(source(50)));
  fs.writeFileSync(inWork('hello.c'), '#include <stdio.h>\nmain() { printf("hello, world\\n"); }\n');
  ferrite('disk', 'format', 'small.dsk');
  for (const args of [
    ['--version'],
    ['disk', 'dir', 'small.dsk,'],
    ['rma', 'small.a', '-o=small.r'],
    ['run', 'hello.c'],
  ]) {
    const [ours, node] = inTurns(
      20,
      timed(() => ferrite(...args)),
      timed(bareNode),
    );
    report(`ferrite ${args.join(' ')}`, ours, ['node -e 0', node]);
  }
}

/** The usual size, the command, and an input of a size. */
const INPUTS: Record<string, [size: number, args: string[], text: (size: number) => string]> = {
  'lines of RMA': [2500, ['rma', '-o=out'], (size) => psect(source(size))],
  'lines of mod/emod': [25_000, ['asm', '--format=raw', '-oout'], source],
  'lines of C': [
    500,
    ['cc', '-a'],
    (size) => times(size / 5, (n) => `f${n}(a, b) char *b; {\n int i;\n for (i = 0; i < a; i++)\n  b[i] += ${n};\n}\n`),
  ],
  'lines of UMASM': [
    2000,
    ['umasm', '-o', 'out'],
    (size) =>
      `.temps r5, r6, r7\n${times(size / 2, (n) => `l${n}: r1 := m[r0][r2 + 1]\nif (r1 <s ${n}) goto l${n}\n`)}`,
  ],
  'lines of SIR': [800, ['sir', '-q', '-o', 'out'], (size) => times(size / 2, (n) => `L${n} 4 +1\n 8 L${n}\n`)],
  'LOWL statements': [
    400,
    ['lowl', '-o', 'out'],
    (size) => ` DCL V\n[BEGIN]\n${times(size / 2, (n) => `[L${n}] SAV V\n GO L${n},0,X,X\n`)}`,
  ],
  'GPM calls': [20_000, ['gpm', '-o', 'out'], (size) => `$DEF,A,<(?1)>;${times(size, (n) => `$A,${n};\n`)}`],
};

export function scaling() {
  for (const [what, [size, args, text]] of Object.entries(INPUTS)) {
    const [usual, tenfold] = [size, 10 * size].map((size) => {
      const file = args[0] === 'cc' ? 'input.c' : 'input';
      fs.writeFileSync(inWork(file), text(size));
      return ferriteUsage([...args, file]);
    });
    report(`${10 * size} ${what}`, tenfold.milliseconds, [String(size), usual.milliseconds]);
    report(`${10 * size} ${what}`, tenfold.megabytes, [String(size), usual.megabytes], 'MB');
  }
}
