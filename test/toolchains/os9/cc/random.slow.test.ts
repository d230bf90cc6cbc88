// Differential testing: random programs are compiled and run, and compared with a model of C.
import { expect, test } from 'vitest';
import { runC } from '@test/compiling';
import { randomProgram } from '@test/random-c';

// FERRITE_C_PROGRAMS asks for a longer run.
const PROGRAMS = Number(process.env.FERRITE_C_PROGRAMS ?? 150);
const FIRST = Number(process.env.FERRITE_SEED ?? 0);

test('random programs print what an independent evaluator says, with and without the optimiser', { timeout: 0 }, () => {
  for (let seed = FIRST; seed < FIRST + PROGRAMS; seed++) {
    const { source, output } = randomProgram(seed);
    for (const optimise of [true, false]) expect(runC(source, { optimise }).output, `seed ${seed}`).toBe(output);
  }
});
