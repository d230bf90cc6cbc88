// Runs tests against one changed file at a time. The change is made as Vitest loads the file, so the working tree is
// never touched, and one Vitest serves every run, so unchanged files are compiled once.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { BaseSequencer, createVitest } from 'vitest/node';
import { SLOW_TESTS, testConfig } from '../../vitest.config.js';

const GENERATED_CPU = /m6809\/interpreters\.generated\.ts$/;
const REGENERATED_CPU = `
  import { generateInterpreters } from './generator/interpreter';
  export const { FLAT_INTERPRETERS, PAGED_INTERPRETERS } = generateInterpreters();`;

/**
 * A mutant has hung when one test has taken this many times as long as the slowest did with no change, plus the margin.
 */
const HANG_FACTOR = 3;
const HANG_MARGIN_MILLISECONDS = 5000;

export class Runner {
  /** The file that is changed at present, and its text. */
  mutant;
  /** Milliseconds by test file, from the run with no change. */
  durations = new Map();
  /** The watchdog makes this file when it ends a test process. */
  hangFile = path.join(os.tmpdir(), `ferrite-mutant-${process.pid}`);

  /** `testPrefixes` are paths from the project's root. With `regeneratesCpu`, each run makes the 6809 anew. */
  async start(testPrefixes, regeneratesCpu) {
    const plugin = {
      name: 'mutant',
      enforce: 'pre',
      load: (id) => {
        if (regeneratesCpu && GENERATED_CPU.test(id)) return REGENERATED_CPU;
        return this.mutant && path.resolve(id) === this.mutant.file ? this.mutant.text : undefined;
      },
    };
    const options = {
      ...testConfig.test,
      config: false,
      watch: false,
      cache: false,
      bail: 1,
      maxWorkers: 1,
      silent: true,
      reporters: [{}],
      exclude: SLOW_TESTS,
      setupFiles: [...testConfig.test.setupFiles, 'test/support/no-shrinking.ts', 'scripts/mutate/watchdog.js'],
      sequence: { sequencer: this.sequencer() },
    };
    this.vitest = await createVitest('test', options, { resolve: testConfig.resolve, plugins: [plugin] });
    await this.vitest.standalone();
    this.specifications = await this.vitest.globTestSpecifications(testPrefixes);
    if (this.specifications.length === 0) throw new Error(`no tests are named ${testPrefixes.join(' or ')}`);

    delete process.env.FERRITE_WATCHDOG;
    const { testModules, outcome } = await this.runTests();
    if (outcome !== 'survived') throw new Error('the tests fail with no change made; mend that first');
    for (const module of testModules) this.durations.set(module.moduleId, module.diagnostic().duration);
    const slowest = Math.max(...testsOf(testModules).map((test) => test.diagnostic()?.duration ?? 0));
    const limit = HANG_FACTOR * slowest + HANG_MARGIN_MILLISECONDS;
    process.env.FERRITE_WATCHDOG = JSON.stringify({ limit, hangFile: this.hangFile });
  }

  /** Returns `caught`, `hung`, `survived`, or `unloadable` when no test could even start. */
  async judge(file, text) {
    this.mutant = { file, text };
    this.vitest.invalidateFile(file);
    try {
      return (await this.runTests()).outcome;
    } finally {
      fs.rmSync(this.hangFile, { force: true });
      this.mutant = undefined;
      this.vitest.invalidateFile(file);
    }
  }

  close() {
    return this.vitest.close();
  }

  async runTests() {
    this.vitest.state.filesMap.clear();
    this.vitest.state.clearErrors();
    const { testModules, unhandledErrors } = await this.vitest.runTestSpecifications(this.specifications);
    return { testModules, outcome: outcomeOf(testModules, unhandledErrors) };
  }

  /** A run stops at its first failure, so the test file with the mutant's name goes first, and then the quickest. */
  sequencer() {
    const stem = (file) => path.basename(file).split('.')[0];
    const cost = ({ moduleId }) =>
      this.mutant && stem(moduleId) === stem(this.mutant.file) ? -1 : (this.durations.get(moduleId) ?? 0);
    return class extends BaseSequencer {
      sort(specifications) {
        return specifications.toSorted((left, right) => cost(left) - cost(right));
      }
    };
  }
}

function testsOf(testModules) {
  return testModules.flatMap((module) => [...module.children.allTests()]);
}

function outcomeOf(testModules, unhandledErrors) {
  const tests = testsOf(testModules);
  if (tests.some((test) => test.result().state === 'failed')) return 'caught';
  if (unhandledErrors.length > 0) return 'hung';
  if (testModules.every((module) => module.errors().length === 0)) return 'survived';
  return tests.length === 0 ? 'unloadable' : 'caught';
}
